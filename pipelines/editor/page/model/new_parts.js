// What each tool adds to the case. A plate is drawn at a round share of the member's size, and its row is shown.
// A force, a profile or a region's depth is left blank, so that there is no design until it is typed.

import { onAFace, sizeOf } from "./moves.js";
import { nearestFace, presentParts } from "./parts.js";
import { append, listAt, put, remove, valueAt } from "./paths.js";
import { state } from "./state.js";
import { between, distance, edgesOf, roundUp, tidy } from "./vectors.js";

/** Each adds to `data`, and returns the path of the value that the user is likeliest to type next, or of the part.
 * @typedef {(data: Data, points: Point[]) => Path} Adder */

const plateWidth = () => roundUp(sizeOf(presentParts()) / 25 || 1);
const BLANK = "";
const levels = () => presentParts()[0]?.levels ?? [0, 0];

/** @type {Adder} */
export function outline(data, points) {
  put(data, ["geometry", "outline"], points);
  for (const key of ["dxf", "layer", "body", "gap", "dxf_unit"]) remove(data, ["geometry", key]);
  return ["geometry", "outline"];
}

/** @type {Adder} */
export const opening = (data, points) => append(data, ["geometry", "openings"], points);

/** @type {Adder} */
export function circle(data, [at, rim]) {
  return append(data, ["geometry", "circles"], { at, diameter: Number((2 * distance(at, rim)).toPrecision(3)) });
}

/** @type {Adder} */
export function region(data, points) {
  if (state.review.inSpace) return [...append(data, ["regions"], { outline: points, z: [levels()[0], BLANK] }), "z", 1];
  return [...append(data, ["regions"], { outline: points }), "thickness"];
}

/** In the plane, or in the plan. @param {Part} plate @param {Point} point */
function covers({ at = [], points }, point) {
  const reach = Math.min(...edgesOf(points).map(([a, b]) => distance(at, between(a, b))));
  return distance(point, at) < (state.review.inSpace ? reach : distance(at, points[0]));
}

/** The first holds both ways, and later ones only across their faces. A click on one adds no other. @type {Adder} */
export function support(data, [point]) {
  const spot = state.review.inSpace ? point : onAFace(presentParts(), point, 0);
  const there = presentParts().find((part) => part.kind === "support" && covers(part, spot));
  if (there) return there.path;
  const last = listAt(data, ["supports"]).at(-1);
  if (state.review.inSpace) {
    const pile = last?.size
      ? { size: last.size }
      : { diameter: last?.diameter ?? roundUp(sizeOf(presentParts()) / 12) };
    return append(data, ["supports"], { at: [...point, levels()[0]], ...structuredClone(pile), fix: "z" });
  }
  const width = typeof last?.width === "number" && last.fix !== "clamped" ? last.width : plateWidth();
  const [x, y] = nearestFace(presentParts(), point)?.inward ?? [0, 1];
  const fix = last ? (Math.abs(x) > Math.abs(y) ? "x" : "y") : "xy";
  return append(data, ["supports"], { at: onAFace(presentParts(), point, width), width, fix });
}

/** @param {Point} point */
function column(point) {
  const side = roundUp(sizeOf(presentParts()) / 12);
  return { at: [...point, levels()[1]], size: [side, side], force: [0, 0, BLANK] };
}

/** @type {Adder} */
export function load(data, [point]) {
  if (state.review.inSpace) return [...append(data, ["loads"], column(point)), "force", 2];
  const row = { at: onAFace(presentParts(), point, plateWidth()), width: plateWidth(), force: [0, BLANK] };
  return [...append(data, ["loads"], row), "force", 1];
}

/** In the plane it is the whole of its face. @type {Adder} */
export function cut(data, [point]) {
  if (state.review.inSpace) return [...append(data, ["cuts"], { ...column(point), moment: [0, 0, 0] }), "force", 2];
  const [a, b] = nearestFace(presentParts(), point)?.ends ?? [point, point];
  const row = { at: between(a, b).map(tidy), width: tidy(distance(a, b)), force: [0, 0], moment: 0 };
  return [...append(data, ["cuts"], row), "force", 0];
}

/** @type {Adder} */
export function section(data, [at]) {
  const profile = valueAt(listAt(data, ["sections"]).at(-1), ["profile"]);
  const row = append(data, ["sections"], { ...(profile && { profile }), at, force: [0, BLANK] });
  return profile ? [...row, "force", 1] : [...row, "profile"];
}

/** @type {Adder} */
export const tendon = (data, points) => [...append(data, ["tendons"], { points }), "force"];
