// Always in view: the verdict, whether it is of the present input, what is not checked, and the warnings.

import { button, h } from "../dom.js";
import { goTo, tabOf } from "../model/choosing.js";
import { change, runIfSound, showLoadCase } from "../model/edits.js";
import { presentParts } from "../model/parts.js";
import { listAt, pathOf, remove, valueAt } from "../model/paths.js";
import { invalidLoadCases, isCurrent, isDragging, presentFault, shownTruss } from "../model/results.js";
import { complain, set, state } from "../model/state.js";
import { balance, canSteer, isDrawn } from "../model/steering.js";
import { useTool } from "../sheet/tools.js";
import { showFiles } from "./files_out.js";

/** @type {Record<string, string>} */
const NAMES = {
  run: "Design",
  check: "Check",
  verify: "Verify",
  files: "Report",
  alternatives: "Alternatives",
  drawing: "Drawing",
};
const CANNOT_BE_TYPED = /unknown key|must be a (list|table)|is for plane members|belong to EN/;

/** For a member that is only begun: what to do next, and with which tool. */
export function nextStep() {
  const count = (/** @type {string[]} */ ...tables) =>
    tables.reduce((sum, table) => sum + listAt(state.data, [table]).length, 0);
  const key = state.review.fault?.key ?? "";
  if (!presentParts().length && /^geometry(\.outline)?$/.test(key))
    return { tool: "outline", text: "Draw the outline." };
  if (key !== "supports" && key !== "loads") return null;
  const isHeld = count("cuts") > 0 || count("supports") > 1 || listAt(state.data, ["supports"])[0]?.fix === "clamped";
  if (count("loads", "cuts", "sections", "tendons") > 0) return null;
  return isHeld ? { tool: "load", text: "Add a load." } : { tool: "support", text: "Add supports, or a cut." };
}

/** @param {Fault} fault */
function faultBox({ key, text }) {
  const [step, path] = [nextStep(), pathOf(key)];
  if (step)
    return h(
      "div.verdict",
      {},
      h("h2", {}, `Next: ${step.text}`),
      h("p.note", {}, text),
      state.tool !== step.tool && button("Take that tool", () => useTool(step.tool)),
    );
  const unbalanced = canSteer() && shownTruss().truss?.nodes.some(({ leftOver }) => leftOver);
  const isStray = CANNOT_BE_TYPED.test(text) && !!key && valueAt(state.data, path) !== undefined;
  return h(
    "div.verdict.fails",
    {},
    h("h2", {}, state.review.fault ? "The input has an error." : "There is no design."),
    h("p", {}, text),
    h(
      "p.actions",
      {},
      !isStray && !!tabOf(key) && button("Go to it", () => goTo(path)),
      isStray && button(`Remove ${key}`, () => change((data) => remove(data, path))),
      unbalanced &&
        button("Balance it", () => balance().catch(complain), {
          title: "Move the nodes to the nearest shape that is in equilibrium",
        }),
      !state.review.fault && !isDrawn() && button("Try again", runIfSound),
    ),
  );
}

/** The fault is not that of the load case in view. @param {string[]} names */
function invalidElsewhereBox(names) {
  return h(
    "div.verdict.fails",
    {},
    h("h2", {}, "There is no design."),
    h("p", {}, `The drawn truss of another load case is not valid: ${names.map((name) => `'${name}'`).join(", ")}.`),
    button(`Show ${names[0]}`, () => showLoadCase(names[0])),
  );
}

function runButton() {
  return state.shown === "run" && !state.jobs.run && !isDragging() && button("Run", runIfSound, { class: "primary" });
}

/** A truss that has no bars yet is never said to pass. @param {Truss} truss */
function trialBox({ checks, fault }) {
  const failed = checks.filter(({ ok }) => !ok).length;
  const heading = fault
    ? "This truss is not valid."
    : failed
      ? `${failed} of ${checks.length} checks of its concrete FAIL.`
      : "No verdict yet.";
  const text =
    fault ||
    `${failed ? "" : `The ${checks.length} checks of its concrete pass. `}Its bars are not yet chosen or checked.`;
  return h(
    "div.verdict",
    { class: (!!fault || failed > 0) && "fails" },
    h("h2", {}, heading),
    h("p", {}, text),
    runButton(),
  );
}

/** @param {NonNullable<Result["verdict"]>} verdict */
function verdictBox({ ok, replaced, text, basis, notChecked, warnings, source }) {
  const isOld = !isCurrent(source);
  return h(
    "div.verdict",
    { class: isOld ? "old" : !ok ? "fails" : notChecked.length || replaced ? "incomplete" : "passes" },
    isOld && h("p.stale", {}, "This result is older than the input. ", runButton()),
    ok && replaced ? [h("h2", {}, "The case's own steel was REPLACED."), h("p", {}, text)] : h("h2", {}, text),
    h(
      "p.note",
      {},
      basis + (warnings.length ? `; ${warnings.length} warning${warnings.length > 1 ? "s" : ""}` : ""),
      state.shown !== "run" && [" ", button("Files", () => showFiles(state.shown).catch(complain))],
    ),
  );
}

function headline() {
  const [fault, { truss, current }, verdict] = [presentFault(), shownTruss(), state.results[state.shown]?.verdict];
  if (state.shown === "run" && fault && !isDragging()) return faultBox(fault);
  if (state.shown === "run" && invalidLoadCases().length && !isDragging())
    return invalidElsewhereBox(invalidLoadCases());
  if (truss && current && (!truss.hasBars || truss.fault)) return trialBox(truss);
  if (verdict) return verdictBox(verdict);
  return h("div.verdict", {}, h("h2", {}, "No verdict yet."), runButton());
}

function jobs() {
  return Object.entries(state.jobs).map(([kind, { progress, began, stop }]) =>
    h(
      "p.job",
      { key: kind, "data-job": kind },
      h("progress", { "aria-label": NAMES[kind] }),
      h(
        "span",
        { title: progress },
        `${NAMES[kind]}: ${progress}… ${Math.floor((performance.now() - began) / 1000)} s`,
      ),
      button("Cancel", stop, { "aria-label": `Cancel ${NAMES[kind]}` }),
    ),
  );
}

/** @param {Result["verdict"] | undefined} verdict */
function outcomeOf(verdict) {
  if (!verdict) return "";
  if (!isCurrent(verdict.source)) return ": old";
  if (!verdict.ok) return ": FAILS";
  return verdict.replaced ? ": steel replaced" : ": passes";
}

/** With more than one result, each has its outcome on a button. */
function switches() {
  const commands = /** @type {Command[]} */ (["run", "check", "verify"]).filter(
    (each) => each === "run" || state.results[each],
  );
  const buttons = commands.map((shown) => {
    const outcome = outcomeOf(state.results[shown]?.verdict);
    return button(NAMES[shown] + outcome, () => set({ shown, chosen: null }), {
      "aria-pressed": `${shown === state.shown}`,
      class: outcome === ": FAILS" && "bad",
    });
  });
  return commands.length > 1 && h("div.switch", {}, buttons);
}

export function verdict() {
  const found = state.results[state.shown]?.verdict;
  /** @type {(title: string, items?: string[]) => Child} */
  const list = (title, items = []) =>
    items.length > 0 && [
      h("h3", {}, `${title} (${items.length})`),
      h(
        "ul",
        {},
        items.map((item) => h("li", {}, item)),
      ),
    ];
  const notes = [list("Not checked", found?.notChecked), list("Warnings", found?.warnings)];
  return [
    switches(),
    h("div", { id: "verdict", role: "status" }, headline()),
    h("div.jobs", {}, jobs()),
    found &&
      notes.some(Boolean) &&
      h("div", { id: "notes", tabindex: 0, class: !isCurrent(found.source) && "old" }, notes),
  ];
}
