// Choosing a part, on the sheet or in its table, and removing what is chosen.

import { change } from "./edits.js";
import { keyOf, listAt, pathOf, remove, removeRow } from "./paths.js";
import { shownTruss } from "./results.js";
import { redrawNow, set, state } from "./state.js";
import { canSteer, removeFromTruss } from "./steering.js";

const FEWEST_CORNERS = 3;

/** @param {string} key */
export function tabOf(key) {
  return Object.keys(state.setup.tabs).find((tab) => state.setup.tabs[tab].includes(String(pathOf(key)[0])));
}

/** The first input at or within a key. @param {string} key */
function inputOf(key) {
  const start = CSS.escape(key);
  const found = document.querySelector(`#tables :is([name="${start}"], [name^="${start}["], [name^="${start}."])`);
  return found instanceof HTMLElement ? found : null;
}

/** Its table comes into view. @param {Chosen | null} chosen */
export function choose(chosen) {
  set({ chosen, tab: (chosen?.key && tabOf(chosen.key)) || state.tab });
  if (!chosen?.key) return;
  redrawNow();
  inputOf(chosen.key)?.scrollIntoView({ block: "nearest" });
}

/** Puts the cursor in a field. @param {Path} path */
export function goTo(path) {
  set({ tablesOpen: true });
  choose({ key: keyOf(path) });
  const input = inputOf(keyOf(path));
  input?.focus();
  if (input instanceof HTMLInputElement) input.select();
}

/** A corner goes alone, if its ring can spare it. Anything else goes with its whole row. */
export function removeChosen() {
  const { chosen } = state;
  const { truss } = shownTruss();
  if (
    chosen?.subject &&
    canSteer() &&
    [...(truss?.nodes ?? []), ...(truss?.members ?? [])].some(({ id }) => id === chosen.subject)
  ) {
    removeFromTruss(chosen.subject);
  }
  if (!chosen?.key) return;
  const path = pathOf(chosen.key);
  const ring = path.slice(0, path[1] === "outline" ? 2 : 3);
  const hasCorners =
    ["outline", "openings"].includes(String(path[1])) || ["outline", "points"].includes(String(path[2]));
  change((data) => {
    if (hasCorners && path.length > ring.length && listAt(data, ring).length > FEWEST_CORNERS)
      remove(data, path.slice(0, ring.length + 1));
    else if (typeof path[1] === "number") removeRow(data, path.slice(0, 2));
    else if (hasCorners || path[1] === "circles") remove(data, ring);
  });
  set({ chosen: null });
}
