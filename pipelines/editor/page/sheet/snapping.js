// Where the pointer means: in line with a point that is there, on a face, or on the grid.

import { cornersOf, nearestFace, partsOf } from "../model/parts.js";
import { state } from "../model/state.js";
import { between, distance, edgesOf, nearestOn, tidy } from "../model/vectors.js";
import { axesOf, gridStep } from "./camera.js";

const REACH = 6; // px
const MOST_CORNERS = 60; // a ring with more is a curve, whose points would catch the pointer everywhere

/** Corners, the middles of the outline's edges, and the middles of plates. */
function marks() {
  return partsOf(state.data, state.review).flatMap((part) => {
    if (part.at || part.points.length > MOST_CORNERS) return part.at ? [part.at] : [];
    return [
      ...cornersOf(part),
      ...(part.kind === "outline" ? edgesOf(part.points).map(([a, b]) => between(a, b)) : []),
    ];
  });
}

/** Only the coordinates that the view shows are changed. `others` catch it too.
 * @param {Camera} camera @param {Point} point @param {{free?: boolean, others?: Point[], step?: number}} how @returns {Snap} */
export function snapped(camera, point, { free = false, others = [], step = gridStep(camera) }) {
  const [isOn, reach, known] = [state.snaps !== free, REACH / camera.scale, [...others, ...marks()]];
  const [right, up] = axesOf(camera);
  /** @type {Point[]} */
  const guides = [];
  const at = point.map((value, k) => {
    if (!right[k] && !up[k]) return value;
    const gap = (/** @type {Point} */ mark) => Math.abs(mark[k] - value);
    const [mark] = known
      .filter((each) => isOn && gap(each) < reach)
      .sort((a, b) => gap(a) - gap(b) || distance(point, a) - distance(point, b));
    if (mark) guides.push(point.map((own, j) => mark[j] ?? own));
    const spacing = isOn ? step : step / 10;
    return tidy(mark ? mark[k] : Math.round(value / spacing) * spacing);
  });
  const face = isOn && point.length === 2 ? nearestFace(partsOf(state.data, state.review), point) : undefined;
  const slopes = face?.inward.every((part) => part !== 0) && face.gap < reach && guides.length < 2;
  return face && slopes ? { at: nearestOn(at, face.ends[0], face.ends[1]).map(tidy), guides: [] } : { at, guides };
}
