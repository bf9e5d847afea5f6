// What the browser keeps: the steps to undo, for a reload; and an edit that the server never got, for its next start.

import { state } from "./state.js";

const MOST_STEPS = 40;

/** @param {string} what */
const slot = (what) => `strutline ${what} ${state.status.folder} ${state.status.argument ?? ""}`;

/** Storage may be full or forbidden. Returns whether the value is kept.
 * @param {() => Storage} storage @param {string} what @param {Data} value */
function keep(storage, what, value) {
  try {
    storage().removeItem(slot(what));
    if (value) storage().setItem(slot(what), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** @param {() => Storage} storage @param {string} what @returns {Data} */
function kept(storage, what) {
  try {
    return JSON.parse(storage().getItem(slot(what)) ?? "null");
  } catch {
    return null;
  }
}

export function keepSteps() {
  const steps = { done: state.done.slice(-MOST_STEPS), undone: state.undone.slice(-MOST_STEPS), data: state.data };
  keep(() => sessionStorage, "steps", steps);
}

/** @returns {{done: Data[], undone: Data[], data: Data} | null} */
export const keptSteps = () => kept(() => sessionStorage, "steps");

/** With the input that the server last had. @param {Data} data */
export const keepUnsent = (data) => keep(() => localStorage, "unsent", data && { data, from: state.reviewed });

/** @returns {{data: Data, from: Data} | null} */
export const keptUnsent = () => kept(() => localStorage, "unsent");
