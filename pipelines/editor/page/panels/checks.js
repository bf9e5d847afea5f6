// The checks of the chosen member, node or bars with their numbers; or with nothing chosen, the highest of all.

import { button, h, remembered } from "../dom.js";
import { choose, removeChosen } from "../model/choosing.js";
import { shownLoadCase, shownResult, shownTruss } from "../model/results.js";
import { set, state } from "../model/state.js";
import { canSteer } from "../model/steering.js";
import { FAILS, ratioColour } from "../sheet/truss.js";
import { addressOf } from "./files_out.js";

const MOST_LISTED = 40;
const PICTURES = ["curve.png", "compression.png", "bar-stresses.png"];

/** @type {(a: Check, b: Check) => number} */
const worstFirst = (a, b) => +a.ok - +b.ok || b.ratio - a.ratio;

/** @param {Check} check */
function gauge({ ratio, ok }) {
  const bar = h("rect", { width: 40 * Math.min(ratio, 1), height: 10, fill: ok ? ratioColour(ratio) : FAILS });
  return h(
    "span.ratio",
    { class: !ok && "bad" },
    h("svg", { width: 40, height: 10, "aria-hidden": "true" }, bar),
    `${ratio.toFixed(2)}${ok ? "" : " ✕"}`,
  );
}

/** @param {Check} check */
function inFull(check) {
  const { name, clause, doubt, demand, capacity, formula, numbers } = check;
  return h(
    "li",
    {},
    h("p.head", {}, h("b", {}, name), gauge(check)),
    demand && h("p", {}, `${demand} against ${capacity}, clause ${clause}${doubt ? ` (${doubt})` : ""}`),
    formula && h("p.note", {}, formula === numbers ? formula : `${formula} = ${numbers}`),
  );
}

/** Every failure is listed, and so is the highest check of strength. */
const highest = remembered((/** @type {Truss} */ { checks }, /** @type {boolean} */ listsEveryCheck) => {
  const sorted = checks.toSorted(worstFirst);
  const count = Math.max(MOST_LISTED, sorted.findIndex(({ ofStrength }) => ofStrength) + 1);
  const listed = sorted.filter(({ ok }, k) => listsEveryCheck || !ok || k < count);
  const rows = listed.map((check) =>
    h(
      "li",
      {},
      h(
        "button.head",
        { type: "button", onclick: () => choose({ subject: check.subject }) },
        h("span", {}, check.name, !check.ofStrength && h("span.note", {}, ", detailing")),
        gauge(check),
      ),
    ),
  );
  const isAll = listed.length === checks.length;
  return [
    h(
      "h3",
      {},
      isAll ? `All ${checks.length} checks` : `The highest ${listed.length} of ${checks.length} checks`,
      (!isAll || listsEveryCheck) &&
        button(isAll ? "Show the highest" : "Show all", () => set({ listsEveryCheck: !isAll })),
    ),
    h("ul.brief", {}, rows),
  ];
});

/** @param {string} subject @param {Truss} truss */
function ofSubject(subject, truss) {
  const part = [...truss.nodes, ...truss.members].find(({ id }) => id === subject);
  const bars = shownResult()?.cage.find(({ mark }) => mark === subject);
  const checks = truss.checks.filter(
    (check) => check.subject === subject || (bars && check.subject.startsWith(`${subject}.`)),
  );
  if (!part && !bars && !checks.length) return null;
  return [
    h(
      "h3",
      {},
      subject,
      h(
        "span.actions",
        {},
        part && canSteer() && button("Remove", removeChosen),
        button("All checks", () => choose(null)),
      ),
    ),
    (part?.facts ?? (bars ? [`${bars.purpose}: ${bars.callout}`] : [])).map((fact) => h("p", {}, fact)),
    !truss.hasBars &&
      !truss.fault &&
      part &&
      "kind" in part &&
      part.kind === "tie" &&
      h("p.note", {}, "It is checked once its bars are chosen."),
    h("ul.full", {}, checks.toSorted(worstFirst).map(inFull)),
  ];
}

/** The pictures of the cracked analysis of one load case. @param {LoadCase} found */
function pictures({ folder }) {
  const files = state.shown === "verify" && shownResult()?.files;
  if (!files) return null;
  return PICTURES.map((name) => (folder ? `${folder}/${name}` : name))
    .filter((name) => files.names.includes(name))
    .map((name) => {
      const href = addressOf(files, name);
      return h("a.picture", { href, target: "_blank", rel: "noopener" }, name, h("img", { src: href, alt: name }));
    });
}

export function checks() {
  const [{ truss, current }, subject, found] = [shownTruss(), state.chosen?.subject, shownLoadCase()];
  const own = truss && subject && ofSubject(subject, truss);
  const facts = truss === found?.truss ? (found?.facts ?? []) : []; // a truss that is being steered has none yet
  return h(
    "div",
    { id: "checks", key: own ? subject : "", tabindex: 0, class: !current && "old" },
    own || [
      h(
        "div.facts",
        {},
        facts.map((fact) => h("p", {}, fact)),
      ),
      h("div", {}, found && pictures(found)),
      !!truss?.checks.length && highest(truss, state.listsEveryCheck),
    ],
  );
}
