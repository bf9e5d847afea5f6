// What helps to draw: the grid, the shape under way, the snap, and the words of a fault at its place.

import { h, remembered } from "../dom.js";
import { onAFace } from "../model/moves.js";
import { isDragging } from "../model/results.js";
import { state } from "../model/state.js";
import { between, boxOf, circleOf, distance, roundUp, tidy } from "../model/vectors.js";
import { axesOf, pathOf, pixelPath, pointUnder, projector } from "./camera.js";
import { extentOf, isAtFault } from "./member.js";
import { rectangle, TOOLS } from "./tools.js";

const WIDEST_LINE = 52; // letters of a fault's message

export const drawGrid = remembered((/** @type {Camera} */ camera) => {
  const { width, height } = camera;
  if (camera.view === "turning") return triad(camera);
  const [step, project] = [roundUp(55 / camera.scale), projector(camera)];
  const [low, high] = [
    [0, height],
    [width, 0],
  ].map((pixel) => pointUnder(camera, pixel, [0, 0, 0]));
  return axesOf(camera).map((way, k) => {
    const axis = way.indexOf(1);
    const first = Math.ceil(low[axis] / step);
    const values = Array.from({ length: Math.max(Math.floor(high[axis] / step) - first + 1, 0) }, (_, j) =>
      tidy((first + j) * step),
    );
    const places = values.map((value) => project(way.map((part) => part * value))[k]);
    const lines = places.map((at) =>
      k
        ? [
            [0, at],
            [width, at],
          ]
        : [
            [at, 0],
            [at, height],
          ],
    );
    const figures = places.map((at, j) =>
      h("text", k ? { x: 3, y: at - 3 } : { x: at + 3, y: height - 4 }, `${values[j]}`),
    );
    return h(
      "g.grid",
      {},
      h("path", { d: pixelPath(lines) }),
      figures.filter((_, j) => (k ? places[j] < height - 16 : places[j] > 36)),
    );
  });
});

/** @param {Camera} camera */
function triad(camera) {
  const [[right, up], origin] = [axesOf(camera), [34, camera.height - 30]];
  return [0, 1, 2].map((k) => {
    const tip = (/** @type {number} */ length) => [origin[0] + length * right[k], origin[1] - length * up[k]];
    return h(
      "g.triad",
      {},
      h("path", { d: pixelPath([[origin, tip(20)]]) }),
      h("text", { x: tip(27)[0], y: tip(27)[1] + 4 }, "xyz"[k]),
    );
  });
}

/** @param {Camera} camera @param {Part[]} parts */
export function drawCursor(camera, parts) {
  const { cursor, corners, tool } = state;
  const [project, { takes }] = [projector(camera), TOOLS[tool]];
  if (tool === "select" && !isDragging()) return null;
  const isPlate = ["support", "load", "cut"].includes(tool) && !state.review.inSpace;
  const at = cursor && (isPlate ? onAFace(parts, cursor.at, 0) : cursor.at);
  const ring =
    !at || !corners.length
      ? corners
      : takes === "pair"
        ? circleOf(corners[0], distance(corners[0], at))
        : state.spanning
          ? rectangle(corners[0], at)
          : [...corners, at];
  const last = corners.at(-1);
  const size =
    at &&
    last &&
    (state.spanning && takes === "ring"
      ? at.map((value, k) => tidy(Math.abs(value - last[k]))).join(" × ")
      : `${Number((distance(last, at) * (takes === "pair" ? 2 : 1)).toPrecision(5))}`);
  return h(
    "g.cursor",
    {},
    at &&
      h("path.guide", {
        d: pathOf(
          camera,
          (cursor?.guides ?? []).map((mark) => [mark, at]),
        ),
      }),
    ring.length > 0 && h("path.sketch", { d: pathOf(camera, [ring], state.spanning || takes === "pair") }),
    [...corners, ...(at ? [at] : [])].map(project).map(([cx, cy]) => h("circle", { cx, cy, r: 3.5 })),
    at &&
      h(
        "text.label",
        { x: project(at)[0] + 12, y: project(at)[1] + 22 },
        `${at.join(", ")}${size ? `  (${size})` : ""}`,
      ),
  );
}

/** @param {Camera} camera @param {Part[]} parts @param {Fault} fault */
export function drawFault(camera, parts, fault) {
  const blamed = parts.filter((part) => isAtFault(part, fault));
  if (!blamed.length) return null;
  const lines = fault.text.match(new RegExp(`\\S.{0,${WIDEST_LINE}}(?=\\s|$)|\\S+`, "g"))?.slice(0, 6) ?? [];
  const [low, high] = boxOf(extentOf(blamed.slice(0, 1)).map(projector(camera)));
  const [width, height] = [6.4 * Math.max(...lines.map((line) => line.length)) + 16, 15 * lines.length + 10];
  const x = Math.min(Math.max(between(low, high)[0] - width / 2, 4), camera.width - width - 4);
  const y = Math.max(
    Math.min(high[1] + height + 32 < camera.height ? high[1] + 28 : low[1] - height - 28, camera.height - height - 4),
    4,
  );
  return h(
    "g.fault",
    {},
    h("rect", { x, y, width, height, rx: 4 }),
    lines.map((line, k) => h("text", { x: x + 8, y: y + 17 + 15 * k }, line)),
  );
}
