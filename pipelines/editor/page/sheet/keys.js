// The keyboard on a view: going from part to part, nudging, panning and zooming.

import { choose, removeChosen } from "../model/choosing.js";
import { change } from "../model/edits.js";
import { movePoints } from "../model/moves.js";
import { presentParts } from "../model/parts.js";
import { isWithin } from "../model/paths.js";
import { shownTruss } from "../model/results.js";
import { redraw, set, state } from "../model/state.js";
import { canSteer, dragNode } from "../model/steering.js";
import { add, tidy } from "../model/vectors.js";
import { axesOf, gridStep, panned, turned, zoomed } from "./camera.js";
import { gripsOf } from "./member.js";
import { FINER_FOR_NODES } from "./pointer.js";
import { addPoint, finish } from "./tools.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const [PAN, ZOOM, LONG_STEP] = [40, 1.3, 5];

let nudging = Promise.resolve();

/** All that can be chosen: the truss first. @returns {Grip[]} */
function choices() {
  const { truss } = shownTruss();
  const subjects = [...(truss?.nodes ?? []), ...(truss?.members ?? [])].map(({ id }) => ({ subject: id }));
  return [...(state.layers.Truss ? subjects : []), ...presentParts().flatMap(gripsOf)];
}

/** @param {number} way */
export function chooseNext(way) {
  const [all, { chosen }] = [choices(), state];
  const k = all.findIndex(({ key, subject }) => key === chosen?.key && subject === chosen?.subject);
  const next = all.at(k < 0 ? Math.min(way, 0) : (k + way) % all.length);
  if (next) choose(next.subject ? { subject: next.subject } : { key: next.key ?? "" });
}

/** Returns whether anything is chosen that can move. @param {Camera} camera @param {Point} arrow */
function nudge(camera, [x, y]) {
  const [[right, up], { chosen }] = [axesOf(camera), state];
  const shift = add(add([0, 0, 0], right, x * gridStep(camera)), up, y * gridStep(camera));
  const node = () => shownTruss().truss?.nodes.find(({ id }) => id === chosen?.subject);
  if (node() && canSteer()) {
    nudging = nudging.then(async () => {
      const [now, drag] = [node(), dragNode(chosen?.subject ?? "")];
      if (now) drag.move(add(now.at, shift, 1 / FINER_FOR_NODES).map(tidy));
      await drag.drop();
    });
    return true;
  }
  const points = camera.view === "plan" && choices().findLast(({ key }) => isWithin(chosen?.key, key))?.points;
  if (points) change((data) => movePoints(data, points, shift));
  return !!points;
}

/** @param {number} k @param {string} key */
export function viewKey(k, key) {
  const camera = state.cameras[k];
  if (key === "f") state.cameras = state.cameras.map((each) => ({ ...each, fits: true }));
  else if (["+", "=", "-"].includes(key)) state.cameras[k] = zoomed(camera, key === "-" ? 1 / ZOOM : ZOOM);
  else return false;
  redraw();
  return true;
}

/** Returns whether the key was used. @param {number} k of the view that has the focus @param {KeyboardEvent} event */
export function sheetKey(k, { key, shiftKey }) {
  const [camera, arrow] = [state.cameras[k], ARROWS[key]?.map((part) => part * (shiftKey ? LONG_STEP : 1))];
  if (arrow && camera.view === "turning") state.cameras[k] = turned(camera, [arrow[0] * 15, -arrow[1] * 15]);
  else if (arrow && !nudge(camera, arrow)) state.cameras[k] = panned(camera, [-PAN * arrow[0], PAN * arrow[1]]);
  else if (key === "Enter") finish();
  else if (key === "Backspace" && state.corners.length && state.tool !== "member")
    set({ corners: state.corners.slice(0, -1) });
  else if (key === "Delete" || key === "Backspace") removeChosen();
  else if (!arrow) return false;
  redraw();
  return true;
}

/** A typed point such as "1200, 400"; or for a member, a node's id. Nothing ends a ring. @param {string} text */
export function typedPoint(text) {
  const node =
    state.tool === "member" &&
    shownTruss().truss?.nodes.find(({ id }) => id.toLowerCase() === text.trim().toLowerCase());
  const count = state.tool === "member" && state.review.inSpace ? 3 : 2;
  const at = text
    .trim()
    .split(/\s*[;,]\s*|\s+/)
    .map((part) => (part ? Number(part) : Number.NaN));
  if (!text.trim()) finish();
  else if (node) addPoint(node.at, { id: node.id });
  else if (at.length === count && at.every(Number.isFinite)) addPoint(at);
  else
    set({
      notice: {
        text: `Type ${count} numbers with decimal points, such as ${["1200", "400.5", "100"].slice(0, count).join(", ")}.`,
        bad: true,
      },
    });
}
