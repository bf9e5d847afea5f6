// From the member's coordinates to the pixels of one view, and back.

import { add, between, boxOf, dot, minus, roundUp } from "../model/vectors.js";

const MARGINS = [60, 60]; // px that a fitted member leaves for its arrows and their numbers
const FINEST_STEP = 3; // px between the points that the pointer snaps to

/** The directions that are to the right and upwards on the screen. @param {Camera} camera @returns {Point[]} */
export function axesOf({ view, turn, tilt }) {
  if (view === "plan")
    return [
      [1, 0, 0],
      [0, 1, 0],
    ];
  if (view !== "turning") return [view === "front" ? [1, 0, 0] : [0, 1, 0], [0, 0, 1]];
  const [c, s] = [Math.cos(turn), Math.sin(turn)];
  return [
    [c, s, 0],
    [-s * Math.sin(tilt), c * Math.sin(tilt), Math.cos(tilt)],
  ];
}

/** @param {Camera} camera @returns {(point: Point) => Point} */
export function projector(camera) {
  const [[right, up], { scale, centre }] = [axesOf(camera), camera];
  const [x, y] = [camera.width / 2 - scale * dot(centre, right), camera.height / 2 + scale * dot(centre, up)];
  return (point) => [x + scale * dot(point, right), y - scale * dot(point, up)];
}

/** The point under a pixel that is as far from the eye as `near`. @param {Camera} camera @param {Point} pixel */
export function pointUnder(camera, pixel, near = [0, 0]) {
  const [[right, up], [dx, dy]] = [axesOf(camera), minus(pixel, projector(camera)(near))];
  return add(add(near, right, dx / camera.scale), up, -dy / camera.scale);
}

/** The `d` of an SVG path. @param {Camera} camera @param {Point[][]} lines */
export function pathOf(camera, lines, closed = false) {
  const project = projector(camera);
  return pixelPath(
    lines.map((line) => line.map(project)),
    closed,
  );
}

/** @param {Point[][]} lines */
export function pixelPath(lines, closed = false) {
  return lines
    .map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}${closed ? "Z" : ""}`)
    .join("");
}

/** @param {Camera} camera @param {Point[]} points @returns {Camera} */
export function fitted(camera, points, margins = MARGINS) {
  const [low, high] = boxOf(points);
  const [sides, pixels] = [minus(high, low), [camera.width, camera.height]];
  const scales = axesOf(camera).map(
    (axis, k) => Math.max(pixels[k] - 2 * margins[k], pixels[k] / 3) / dot(sides, axis.map(Math.abs)),
  );
  const scale = Math.min(...scales);
  return { ...camera, centre: between(low, high), scale: Number.isFinite(scale) && scale > 0 ? scale : camera.scale };
}

/** @param {Camera} camera @param {Point} pixels @returns {Camera} */
export function panned(camera, pixels) {
  return {
    ...camera,
    fits: false,
    centre: pointUnder(camera, minus([camera.width / 2, camera.height / 2], pixels), camera.centre),
  };
}

/** What is under the `pixel` stays there. @param {Camera} camera @param {number} factor @returns {Camera} */
export function zoomed(camera, factor, pixel = [camera.width / 2, camera.height / 2]) {
  const scale = Math.min(Math.max(camera.scale * factor, 1e-5), 1e5);
  return {
    ...camera,
    fits: false,
    scale,
    centre: between(pointUnder(camera, pixel, camera.centre), camera.centre, camera.scale / scale),
  };
}

/** @param {Camera} camera @param {Point} pixels @returns {Camera} */
export function turned(camera, [dx, dy]) {
  const tilt = Math.min(Math.max(camera.tilt + dy / 150, -Math.PI / 2), Math.PI / 2);
  return { ...camera, fits: false, turn: camera.turn - dx / 150, tilt };
}

/** @param {Camera} camera */
export const gridStep = (camera) => roundUp(FINEST_STEP / camera.scale, [1, 5]);
