// The mouse on a view: choosing, dragging, drawing, panning, turning and zooming.

import { choose } from "../model/choosing.js";
import { change } from "../model/edits.js";
import { movePoints } from "../model/moves.js";
import { pointOf } from "../model/parts.js";
import { valueAt } from "../model/paths.js";
import { shownTruss } from "../model/results.js";
import { redraw, set, state } from "../model/state.js";
import { canSteer, dragNode } from "../model/steering.js";
import { add, between, distance, dot, minus, nearestOn, tidy } from "../model/vectors.js";
import { gridStep, panned, pointUnder, projector, turned, zoomed } from "./camera.js";
import { snapped } from "./snapping.js";
import { addPoint, finish, TOOLS } from "./tools.js";

const SHORTEST_DRAG = 4; // px
const DOUBLE_CLICK = 500; // ms
export const FINER_FOR_NODES = 5; // than the grid: a node's place is decided in centimetres

/** @typedef {{move: (pixel: Point, free: boolean) => void, drop?: () => unknown, cancel?: () => void}} Drag */

/** @type {{start: Point, begin: () => Drag | null, click: () => void, drag?: Drag | null} | null} */
let press = null;

/** The last click that added something. The second half of a double click must not add another, or take the focus. */
let added = { pixel: [0, 0], time: Number.NEGATIVE_INFINITY };

/** @param {MouseEvent} event */
function pixelOf(event) {
  const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** @param {Event} event @returns {Grip | null} */
function gripOf(event) {
  return JSON.parse(/** @type {Element} */ (event.target).closest("[data-grip]")?.getAttribute("data-grip") ?? "null");
}

/** @param {number} k @param {Point} start @param {boolean} turns @returns {Drag} */
function viewDrag(k, start, turns) {
  const camera = state.cameras[k];
  return {
    move(pixel) {
      state.cameras[k] = (turns ? turned : panned)(camera, minus(pixel, start));
      redraw();
    },
  };
}

/** @param {Camera} camera @param {Point} start @param {TrussNode} node @returns {Drag} */
function nodeDrag(camera, start, node) {
  const [drag, offset] = [dragNode(node.id), minus(projector(camera)(node.at), start)];
  const how = { others: shownTruss().truss?.nodes.map(({ at }) => at), step: gridStep(camera) / FINER_FOR_NODES };
  return {
    ...drag,
    move(pixel, free) {
      const cursor = snapped(camera, pointUnder(camera, add(pixel, offset), node.at), { ...how, free });
      state.cursor = cursor; // it is drawn with the answer
      drag.move(cursor.at);
    },
  };
}

/** The point nearest the press is the one that snaps. @param {Camera} camera @param {Point} start @param {Grip} grip @returns {Drag} */
function partDrag(camera, start, { points = [], along, insert }) {
  const project = projector(camera);
  const places = insert ? [insert] : points.map((path) => pointOf(valueAt(state.data, path), state.review));
  const [anchor] = places.sort((a, b) => distance(project(a), start) - distance(project(b), start));
  const cancel = () => set({ preview: null });
  return {
    cancel,
    move(pixel, free) {
      const cursor = snapped(camera, pointUnder(camera, add(project(anchor), minus(pixel, start)), anchor), { free });
      const [shift, preview] = [minus(cursor.at, anchor), structuredClone(state.data)];
      if (insert) valueAt(preview, points[0].slice(0, -1)).splice(points[0].at(-1), 0, cursor.at);
      else movePoints(preview, points, along ? add([0, 0], along, dot(shift, along)) : shift);
      set({ preview, cursor: { ...cursor, at: pointOf(valueAt(preview, points[0]), state.review) } });
    },
    drop() {
      change(() => {}, state.preview);
      cancel();
    },
  };
}

/** Where a tool's click would be, and what of the truss lies there.
 * @param {Camera} camera @param {Point} pixel @param {Grip | null} grip @param {boolean} free */
function aim(camera, pixel, grip, free) {
  const truss = state.tool === "member" ? shownTruss().truss : undefined;
  const node = truss?.nodes.find(({ id }) => id === grip?.subject);
  if (node) return { cursor: { at: node.at, guides: [] }, under: { id: node.id } };
  const member = truss?.members.find(({ id }) => id === grip?.subject);
  const ends = member?.nodes.map((k) => truss?.nodes[k].at ?? []);
  const near =
    state.tool === "member"
      ? (ends?.[0] ?? state.corners[0] ?? (state.review.inSpace ? camera.centre : [0, 0]))
      : [0, 0];
  const others = [...state.corners, ...(truss?.nodes.map(({ at }) => at) ?? [])];
  const cursor = snapped(camera, pointUnder(camera, pixel, near), { free, others });
  if (!ends) return { cursor, under: {} };
  const [a, b, aimed] = [...ends, cursor.at].map(projector(camera));
  const at = between(ends[0], ends[1], distance(a, nearestOn(aimed, a, b)) / (distance(a, b) || 1)).map(tidy);
  return { cursor: { at, guides: [] }, under: { on: member?.id } };
}

/** @param {number} k */
const drawsIn = (k) =>
  state.tool !== "select" && (k === 0 || (state.tool === "member" && state.cameras[k].view !== "turning"));

/** @param {number} k @param {PointerEvent} event @returns {typeof press} */
function pressOf(k, event) {
  const [camera, start, grip] = [state.cameras[k], pixelOf(event), gripOf(event)];
  const pan = () => viewDrag(k, start, camera.view === "turning" && event.button === 0 && !event.shiftKey);
  if (event.button !== 0) return { start, begin: pan, click() {} };
  if (drawsIn(k)) {
    const { cursor, under } = aim(camera, start, grip, event.altKey);
    const spans = !state.corners.length && ["ring", "pair"].includes(TOOLS[state.tool].takes ?? "");
    const span = () => {
      set({ corners: [cursor.at] });
      const move = (/** @type {Point} */ pixel, /** @type {boolean} */ free) =>
        set({ cursor: aim(camera, pixel, null, free).cursor, spanning: true });
      const cancel = () => set({ corners: [], spanning: false });
      const drop = () => {
        if (state.cursor) finish([cursor.at, state.cursor.at]);
        cancel();
      };
      return { move, drop, cancel };
    };
    return { start, begin: spans ? span : pan, click: () => addPoint(cursor.at, under) };
  }
  const click = () => choose(grip && (grip.subject ? { subject: grip.subject } : { key: grip.key ?? "" }));
  const begin = () => {
    const node = shownTruss().truss?.nodes.find(({ id }) => id === grip?.subject);
    if (camera.view === "turning" || !grip || !(node ? canSteer() : grip.points && k === 0)) return pan();
    state.cameras[k] = { ...camera, fits: false };
    click();
    return node ? nodeDrag(camera, start, node) : partDrag(camera, start, grip);
  };
  return { start, begin, click };
}

/** Returns whether there was a drag to give up. */
export function cancelDrag() {
  const drag = press?.drag;
  press = null;
  drag?.cancel?.();
  return !!drag;
}

/** @param {number} k of the view's camera */
export function pointerHandlers(k) {
  return {
    /** @param {PointerEvent} event */
    onpointerdown(event) {
      const view = /** @type {HTMLElement} */ (event.currentTarget);
      event.preventDefault();
      if (event.timeStamp - added.time < DOUBLE_CLICK && distance(pixelOf(event), added.pixel) <= SHORTEST_DRAG) return;
      view.focus({ preventScroll: true }); // what is being typed in a field goes in first
      press = pressOf(k, event);
      view.setPointerCapture(event.pointerId);
    },
    /** @param {PointerEvent} event */
    onpointermove(event) {
      const [camera, pixel] = [state.cameras[k], pixelOf(event)];
      if (press && distance(pixel, press.start) > SHORTEST_DRAG) press.drag ??= press.begin();
      if (press) press.drag?.move(pixel, event.altKey);
      else if (k === 0 || drawsIn(k)) set({ cursor: aim(camera, pixel, gripOf(event), event.altKey).cursor });
    },
    /** @param {PointerEvent} event */
    onpointerup(event) {
      const [ended, before] = [press, state.data];
      press = null;
      if (ended?.drag) return void ended.drag.drop?.();
      ended?.click();
      if (ended && state.data !== before) added = { pixel: ended.start, time: event.timeStamp };
    },
    onpointercancel: cancelDrag,
    onpointerleave: () => set({ cursor: null }),
    oncontextmenu: (/** @type {Event} */ event) => event.preventDefault(),
    /** @param {WheelEvent} event */
    onwheel(event) {
      event.preventDefault();
      const lines = event.deltaMode ? event.deltaY : event.deltaY / (event.ctrlKey ? 6 : 33);
      if (!press) state.cameras[k] = zoomed(state.cameras[k], Math.exp(-0.06 * lines), pixelOf(event));
      redraw();
    },
  };
}
