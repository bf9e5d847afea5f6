// What each tool adds to the case. Sizes start as round shares of the member's, to be typed over.

import { onAFace, sizeOf } from "./moves.js";
import { nearestFace, presentParts } from "./parts.js";
import { append, listAt, put, remove, valueAt } from "./paths.js";
import { state } from "./state.js";
import { between, distance, roundUp, tidy } from "./vectors.js";

/** Each adds to `data`, and returns the path of the value that the user is likeliest to type next, or of the part.
 * @typedef {(data: Data, points: Point[]) => Path} Adder */

const plateWidth = () => roundUp(sizeOf(presentParts()) / 25 || 1);
const usualLoad = () => roundUp(1e5 / state.review.units.force.size);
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
  if (state.review.inSpace) return [...append(data, ["regions"], { outline: points, z: levels() }), "z", 1];
  return [...append(data, ["regions"], { outline: points }), "thickness"];
}

/** The first holds both ways, and later ones only across their faces. @type {Adder} */
export function support(data, [point]) {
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
  return { at: [...point, levels()[1]], size: [side, side], force: [0, 0, -usualLoad()] };
}

/** @type {Adder} */
export function load(data, [point]) {
  if (state.review.inSpace) return [...append(data, ["loads"], column(point)), "force", 2];
  const row = { at: onAFace(presentParts(), point, plateWidth()), width: plateWidth(), force: [0, -usualLoad()] };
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
  const profile = valueAt(listAt(data, ["sections"]).at(-1), ["profile"]) ?? "IPN 100";
  return [...append(data, ["sections"], { profile, at, force: [0, -usualLoad()] }), "force", 1];
}

/** @type {Adder} */
export const tendon = (data, points) => [...append(data, ["tendons"], { points }), "force"];
