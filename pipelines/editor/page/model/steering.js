// Changing the truss by hand. The first change draws the automatic truss into the case.

import { change } from "./edits.js";
import { append, listAt, remove } from "./paths.js";
import { isOfThisMember, shownLoadCase } from "./results.js";
import { ask } from "./server.js";
import { complain, set, state } from "./state.js";

const TABLES = /** @type {const} */ (["nodes", "members"]);

const loadCase = () => shownLoadCase()?.name ?? "";

/** @param {Data} data @param {string} table @param {string} [name] @returns {Data[]} */
function rowsOf(data, table, name = loadCase()) {
  return listAt(data, [table]).filter((row) => row && String(row.case ?? name) === name);
}

export const isDrawn = () => TABLES.some((table) => table in state.data);

export function canSteer() {
  const run = state.results.run;
  return state.shown === "run" && !!run?.steerable && isOfThisMember(run.source);
}

/** The case with a truss drawn for every load case, so that none is searched for again. */
function withTrusses() {
  const [data, run] = [structuredClone(state.data), state.results.run];
  for (const { name, truss } of run?.loadCases ?? []) {
    if (!truss || rowsOf(data, "members", name).length) continue;
    for (const table of TABLES) for (const row of truss.rows[table]) append(data, [table], structuredClone(row));
  }
  return data;
}

export function backToAutomatic() {
  change((data) => {
    for (const table of TABLES) delete data[table];
  });
  set({ chosen: null });
}

/** @param {Data} from @param {Truss} truss @param {string} name */
function takeShape(from, truss, name) {
  const NO_MOVE = 1e-3 / state.review.units.length.size;
  change((data) => {
    for (const row of rowsOf(data, "nodes", name)) {
      const at = truss.nodes.find((node) => node.id === String(row.id))?.at;
      const was = (/** @type {number} */ k) => state.review.lengths[row.at[k]] ?? row.at[k];
      if (at) row.at = at.map((value, k) => (Math.abs(value - was(k)) < NO_MOVE ? row.at[k] : value));
    }
  }, from);
  set({ trial: { truss, loadCase: name, data: state.data } });
}

/** One drag of a node. Only the latest place is asked about, so that a slow answer builds no queue.
 * @param {string} id */
export function dragNode(id) {
  const [data, name, before] = [withTrusses(), loadCase(), { data: state.data, trial: state.trial }];
  let [asking, ended] = [Promise.resolve(), false];
  /** @type {Point | null} */
  let wanted = null;
  /** @type {Truss | null} */
  let found = null;

  async function catchUp() {
    const at = wanted;
    wanted = null;
    if (!at || ended) return;
    const truss = await ask("steer", { data, load_case: name, move: [id, at], follow: state.follows });
    found = truss;
    if (!ended) set({ trial: { truss, loadCase: name, data: null } });
  }

  function cancel() {
    ended = true;
    set({ trial: before.trial });
  }

  return {
    cancel,
    /** @param {Point} at */
    move(at) {
      wanted = at;
      asking = asking.then(catchUp).catch(complain);
    },
    async drop() {
      await asking;
      if (found && !ended && state.data === before.data) takeShape(data, found, name);
      else cancel();
    },
  };
}

/** Moves the nodes to the nearest shape that is in equilibrium. */
export async function balance() {
  const [data, name] = [state.data, loadCase()];
  /** @type {Truss} */
  const truss = await ask("steer", { data, load_case: name, follow: true });
  if (data !== state.data) return;
  if (truss.nodes.some((node) => node.leftOver)) {
    set({ notice: { text: "No shape near this one balances with these members. Add one, or undo.", bad: true } });
  } else takeShape(data, truss, name);
}

/** @param {Data} data @param {string} table @param {string} letter @param {Data} row */
function addRow(data, table, letter, row) {
  const taken = new Set(TABLES.flatMap((each) => listAt(data, [each]).map((other) => String(other?.id))));
  let number = 1;
  while (taken.has(letter + number)) number += 1;
  const owner = (state.results.run?.loadCases.length ?? 0) > 1 ? { case: loadCase() } : {};
  append(data, [table], { id: letter + number, ...row, ...owner });
  return letter + number;
}

/** An end is a node, or a place for a new one, which splits the member that it lies `on`. Returns the second's id.
 * @param {{id?: string, at: Point, on?: string}[]} ends */
export function addMember(ends) {
  /** @type {string[]} */
  let ids = [];
  change((data) => {
    ids = ends.map(({ id, at, on }) => {
      if (id) return id;
      const made = addRow(data, "nodes", "N", { at });
      const split = rowsOf(data, "members").find((row) => String(row.id) === on);
      if (split) {
        addRow(data, "members", "M", {
          nodes: [made, split.nodes[1]],
          ...(split.tension_zone && { tension_zone: true }),
        });
        split.nodes[1] = made;
      }
      return made;
    });
    const joins = (/** @type {Data} */ row) => ids.every((id) => listAt(row, ["nodes"]).map(String).includes(id));
    if (!rowsOf(data, "members").some(joins)) addRow(data, "members", "M", { nodes: ids });
  }, withTrusses());
  return ids[1];
}

/** A member; or a node with its members. Nodes that are left with none go too. @param {string} id */
export function removeFromTruss(id) {
  change((data) => {
    const ends = (/** @type {Data} */ row) => listAt(row, ["nodes"]).map(String);
    const drop = (/** @type {string} */ table, /** @type {Data} */ row) =>
      remove(data, [table, data[table].indexOf(row)]);
    for (const row of rowsOf(data, "members"))
      if (String(row.id) === id || ends(row).includes(id)) drop("members", row);
    for (const row of rowsOf(data, "nodes")) {
      const members = row.case ? rowsOf(data, "members") : listAt(data, ["members"]);
      if (!members.some((member) => ends(member).includes(String(row.id)))) drop("nodes", row);
    }
  }, withTrusses());
  set({ chosen: null });
}

/** For the load case in view. The others keep what they have. @param {Truss} truss */
export function useTruss(truss) {
  const others = (state.results.run?.loadCases ?? []).map(({ name }) => name).filter((name) => name !== loadCase());
  change((data) => {
    for (const table of TABLES) {
      const kept = others.flatMap((name) => rowsOf(data, table, name).map((row) => ({ ...row, case: name })));
      data[table] = [...kept, ...structuredClone(truss.rows[table])];
    }
  }, withTrusses());
  set({ trial: { truss, loadCase: loadCase(), data: state.data }, chosen: null, dialog: null });
}
