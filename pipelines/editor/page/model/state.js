// All that the page shows. Whoever changes it calls `redraw`.

import { Gone, Replaced } from "./server.js";

/** @param {View} view @returns {Camera} */
export function newCamera(view) {
  return { view, centre: [0, 0, 0], scale: 1, turn: 0.5, tilt: 0.45, width: 0, height: 0, fits: true };
}

export const state = {
  setup: /** @type {Setup} */ ({}),
  status: /** @type {Status} */ ({}),
  /** Never changed in place: an edit makes another. */
  data: /** @type {Data} */ ({}),
  /** Of `reviewed`, which lags `data` by one request. */
  review: /** @type {Review} */ ({}),
  reviewed: /** @type {Data} */ (null),
  /** The input as a drag would leave it. */
  preview: /** @type {Data} */ (null),
  done: /** @type {Data[]} */ ([]),
  undone: /** @type {Data[]} */ ([]),
  offline: false,
  /** Whether another editor has this one's port. */
  isReplaced: false,
  /** Whether the browser could keep the last edit until the server has it. */
  isUnsentKept: true,
  /** Edits that are on offer. */
  unsent: /** @type {Unsent[]} */ ([]),
  drafts: /** @type {Draft[]} */ ([]),
  /** Drafts that the user has seen are then offered on the start screen only. */
  areDraftsSeen: false,

  results: /** @type {Partial<Record<Command, Result>>} */ ({}),
  jobs: /** @type {Record<string, Job>} */ ({}),
  shown: /** @type {Command} */ ("run"),
  loadCase: "",
  /** A drawn truss that has no bars yet. While a node is dragged, it has no `data`. */
  trial: /** @type {{truss: Truss, loadCase: string, data: Data} | null} */ (null),

  layers: { Field: true, Trajectories: true, Truss: true, Checks: true, Zones: false, Cage: true },
  runsItself: true,
  follows: true,
  snaps: true,
  /** The second is for a case in space. */
  cameras: [newCamera("plan"), newCamera("turning")],
  tool: "select",
  /** The corners that the tool has so far. */
  corners: /** @type {Point[]} */ ([]),
  /** Whether a rectangle is being dragged out from the first of them. */
  spanning: false,
  cursor: /** @type {Snap | null} */ (null),
  chosen: /** @type {Chosen | null} */ (null),
  listsEveryCheck: false,
  tab: "Materials",
  tablesOpen: true,
  dialog: /** @type {(() => Virtual) | null} */ (null),
  notice: /** @type {Notice | null} */ (null),
};

let paint = () => {};
let pending = false;

/** @param {() => void} painter */
export function paintWith(painter) {
  paint = painter;
}

export function redraw() {
  if (pending) return;
  pending = true;
  requestAnimationFrame(redrawNow);
}

/** For when the focus must go to an element that is not there yet. */
export function redrawNow() {
  pending = false;
  paint();
}

/** @param {Partial<typeof state>} changes */
export function set(changes) {
  Object.assign(state, changes);
  redraw();
}

/** @param {unknown} error */
export function complain(error) {
  if (error instanceof Gone) set({ offline: true, isReplaced: error instanceof Replaced });
  else set({ notice: { text: error instanceof Error ? error.message : String(error), bad: true } });
}
