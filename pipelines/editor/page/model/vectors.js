// Points in the plane or in space. A missing z is zero.

/** @type {(a: Point, b: Point, times?: number) => Point} */
export const add = (a, b, times = 1) => a.map((value, k) => value + times * (b[k] ?? 0));

/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => add(a, b, -1);

/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a.reduce((sum, value, k) => sum + value * (b[k] ?? 0), 0);

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(...minus(a, b));

/** @type {(a: Point) => Point} */
export const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));

/** @type {(a: Point, b: Point, share?: number) => Point} */
export const between = (a, b, share = 0.5) => add(a, minus(b, a), share);

/** @type {(a: Point) => Point} */
export const left = ([x, y]) => [-y, x];

/** Without what arithmetic leaves in the last digits. @param {number} value */
export const tidy = (value) => Number(value.toFixed(7)) + 0;

/** The next of 1, 2 and 5 times a power of ten. @param {number} value */
export function roundUp(value, steps = [1, 2, 5]) {
  const power = 10 ** Math.floor(Math.log10(value));
  return tidy(power * (steps.find((each) => each * power >= value) ?? 10));
}

/** The point of a segment that is nearest, and `margin` or more from its ends if there is room.
 * @param {Point} point @param {Point} a @param {Point} b */
export function nearestOn(point, a, b, margin = 0) {
  const [length, way] = [distance(a, b), unit(minus(b, a))];
  const spare = Math.min(margin, length / 2);
  return add(a, way, Math.min(Math.max(dot(minus(point, a), way), spare), length - spare));
}

/** @param {Point[]} ring @returns {[Point, Point][]} */
export const edgesOf = (ring) => ring.map((point, k) => [point, ring[(k + 1) % ring.length]]);

/** Positive if it runs anticlockwise. @param {Point[]} ring */
export const areaOf = (ring) => edgesOf(ring).reduce((sum, [a, b]) => sum + dot(left(a), b) / 2, 0);

/** The lowest corner and the highest, in three coordinates. @param {Point[]} points */
export function boxOf(points) {
  const least = (/** @type {number} */ sign) =>
    [0, 1, 2].map((k) => sign * points.reduce((low, p) => Math.min(low, sign * (p[k] ?? 0)), Infinity));
  return [least(1), least(-1)];
}

/** @param {Point} at @param {number} radius @param {Point[]} [axes] */
export function circleOf(
  at,
  radius,
  [u, v] = [
    [1, 0],
    [0, 1],
  ],
) {
  const angles = Array.from({ length: 40 }, (_, k) => (k * Math.PI) / 20);
  return angles.map((angle) => add(add(at, u, radius * Math.cos(angle)), v, radius * Math.sin(angle)));
}
