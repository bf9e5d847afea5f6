// What the browser keeps: the steps to undo, for a reload; and edits that no server has got, until they are asked about.

import { state } from "./state.js";

const MOST_STEPS = 40;
const UNSENT = "strutline unsent ";
const LOADED = Date.now();

/** Each page has a slot of its own, so that none can clear another's edits. */
let own = UNSENT + crypto.randomUUID();

const stepsSlot = () => `strutline steps ${state.status.folder} ${state.status.argument ?? ""}`;

/** Storage may be full or forbidden. Returns whether the value is kept.
 * @param {() => Storage} storage @param {string} slot @param {Data} value */
function keep(storage, slot, value) {
  try {
    if (value) storage().setItem(slot, JSON.stringify(value));
    else storage().removeItem(slot);
    return true;
  } catch {
    return false;
  }
}

/** @param {() => Storage} storage @param {string} slot @returns {Data} */
function kept(storage, slot) {
  try {
    return JSON.parse(storage().getItem(slot) ?? "null");
  } catch {
    return null;
  }
}

export function keepSteps() {
  const steps = { done: state.done.slice(-MOST_STEPS), undone: state.undone.slice(-MOST_STEPS), data: state.data };
  keep(() => sessionStorage, stepsSlot(), steps);
}

/** @returns {{done: Data[], undone: Data[], data: Data} | null} */
export const keptSteps = () => kept(() => sessionStorage, stepsSlot());

/** The present input, with the one that the server last had. Returns whether it is kept. */
export function keepUnsent() {
  const [{ name, folder, home }, { data, reviewed, offline }] = [state.status, state];
  const edits = { name, folder, home, data, from: reviewed, changed: Date.now(), stranded: offline };
  state.isUnsentKept = keep(() => localStorage, own, edits);
  return state.isUnsentKept;
}

/** This page's own, unless another `slot` is named. */
export const forgetUnsent = (slot = own) => keep(() => localStorage, slot, null);

/** They cannot reach the server, so other pages may offer them. */
export function strandUnsent() {
  const edits = kept(() => localStorage, own);
  if (edits && !edits.stranded) keep(() => localStorage, own, { ...edits, stranded: true });
}

/** This page goes on with another case, and offers them too. */
export function setUnsentAside() {
  strandUnsent();
  own = UNSENT + crypto.randomUUID();
}

/** Those of other pages in this folder, the newest first. Any that is still on its way is left out.
 * @returns {Unsent[]} */
export function othersUnsent() {
  const { folder, home } = state.status;
  try {
    return Object.keys(localStorage)
      .filter((slot) => slot.startsWith(UNSENT) && slot !== own)
      .map((slot) => ({ ...kept(() => localStorage, slot), slot }))
      .filter((each) => each.data && (each.home === home || each.folder === folder))
      .filter((each) => each.stranded || each.changed < LOADED)
      .sort((a, b) => b.changed - a.changed);
  } catch {
    return [];
  }
}
