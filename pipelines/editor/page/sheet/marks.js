// Arrows and labels, in pixels.

import { h } from "../dom.js";
import { add, left, minus, unit } from "../model/vectors.js";
import { pixelPath } from "./camera.js";

const [LETTER, LINE] = [6.2, 11]; // px that a label takes

/** @param {Point} tail @param {Point} tip */
export function arrow(tail, tip) {
  const way = unit(minus(tip, tail));
  const barbs = [1, -1].map((side) => add(add(tip, way, -9), left(way), 3.5 * side));
  return h("path.arrow", {
    d: pixelPath([
      [tail, tip],
      [barbs[0], tip, barbs[1], barbs[0]],
    ]),
  });
}

/** Sets labels in the first of their places that is free. One that has none is left out, unless it must be seen. */
export class Labeller {
  /** What is taken, as discs of a line's height. @type {Point[]} */
  taken = [];

  /** @param {Point} at */
  reserve(at) {
    this.taken.push(at);
  }

  /** It runs along `way`. @param {string} text @param {Point[]} places */
  label(text, places, { kind = "", must = false, way = [1, 0] } = {}) {
    const reach = Math.max(widthOf(text) - LINE, 0) / 2;
    const count = Math.ceil(reach / 5);
    const discs = (/** @type {Point} */ at) =>
      Array.from({ length: 2 * count + 1 }, (_, k) => add(at, way, (reach * (k - count)) / (count || 1)));
    const isFree = (/** @type {Point} */ [x, y]) =>
      this.taken.every(([u, v]) => (u - x) ** 2 + (v - y) ** 2 > LINE ** 2);
    const at = places.find((place) => discs(place).every(isFree)) ?? (must ? places[0] : undefined);
    if (!at) return null;
    this.taken.push(...discs(at));
    const turn = (Math.atan2(way[1], way[0]) * 180) / Math.PI;
    return h(
      "text.label",
      { y: 4, transform: `translate(${at[0].toFixed(1)} ${at[1].toFixed(1)}) rotate(${turn.toFixed(1)})`, class: kind },
      text,
    );
  }
}

/** @param {string} text */
export const widthOf = (text) => LETTER * text.length;

/** The middle of a label that lies just clear of a point, in one direction.
 * @param {Point} at @param {Point} way @param {string} text */
export function beside(at, way, text, gap = 5) {
  return add(at, way, gap + (Math.abs(way[0]) * widthOf(text) + Math.abs(way[1]) * LINE) / 2);
}
