// The case as tabs of forms and tables.

import { button, h, remembered } from "../dom.js";
import { tabOf } from "../model/choosing.js";
import { change } from "../model/edits.js";
import { upAxis } from "../model/parts.js";
import { listAt, put, valueAt } from "../model/paths.js";
import { presentFault } from "../model/results.js";
import { ask } from "../model/server.js";
import { complain, set, state } from "../model/state.js";
import { askUser } from "./dialog.js";
import { cards } from "./forms.js";

const OF_A_DRAWING = ["dxf", "layer", "body", "gap", "dxf_unit"];
const PLANE_ONLY = ["sections", "tendons", "web", "cross_ties"];

/** A new unit either changes the member or its numbers, and only the user knows which is meant.
 * @param {(data: Data) => void} edit */
async function changeUnits(edit) {
  const [before, relabelled] = [state.data, structuredClone(state.data)];
  edit(relabelled);
  const { data, files } = await ask("convert", { data: before, units: relabelled.units ?? {} });
  const take = (/** @type {Data} */ chosen) => {
    change(() => {}, chosen);
    state.cameras = state.cameras.map((camera) => ({ ...camera, fits: true }));
  };
  if (JSON.stringify({ ...data, units: 0 }) === JSON.stringify({ ...before, units: 0 }) && !files.length)
    return take(relabelled);
  const unconverted = files.length
    ? ` Bare numbers in ${files.join(", ")} are NOT converted, and will be read in the new unit.`
    : "";
  askUser(
    "Another unit",
    `Convert the numbers, so that the member stays as it is? Or keep them, if they were typed in this unit all along?${unconverted}`,
    {
      "Convert the numbers": () => take(data),
      "Keep the numbers": () => take(relabelled),
    },
  );
}

/** @param {(data: Data) => void} edit @param {Path} path */
function changeCase(edit, path) {
  if (path[0] === "units") return void changeUnits(edit).catch(complain);
  change(edit);
  if (path[1] === "outline" || path[1] === "dxf")
    state.cameras = state.cameras.map((camera) => ({ ...camera, fits: true }));
}

/** @param {Shape} shape @param {Data} data */
export function takeShape(shape, data) {
  for (const key of [...OF_A_DRAWING, "openings", "circles"]) delete data.geometry?.[key];
  for (const [key, value] of Object.entries(shape)) if (value.length) put(data, ["geometry", key], value);
}

/** The keys of a drawing are shown only with one, and a spatial case's tables only in space.
 * @param {Form} form @param {Data} data @param {boolean} inSpace @returns {Form} */
function withWhatApplies(form, data, inSpace) {
  const given = (/** @type {string} */ key) => valueAt(data, ["geometry", key]) !== undefined;
  const idle = [
    ...(given("dxf") ? ["outline", "openings", "circles"] : OF_A_DRAWING.slice(1)),
    inSpace ? "thickness" : "z",
  ];
  if (form.key === "geometry") {
    const fields = form.fields.filter(({ key }) => !idle.includes(key) || given(key));
    return {
      ...form,
      fields: fields.toSorted((a, b) => +OF_A_DRAWING.includes(a.key) - +OF_A_DRAWING.includes(b.key)),
    };
  }
  return form;
}

const page = remembered(
  (
    /** @type {string} */ tab,
    /** @type {Data} */ data,
    /** @type {Review} */ review,
    /** @type {Fault | null} */ fault,
    /** @type {Chosen | null} */ _,
  ) => {
    const form = review.inSpace ? state.setup.space : state.setup.plane;
    const keys = state.setup.tabs[tab].filter((key) => !review.inSpace || !PLANE_ONLY.includes(key) || key in data);
    const fields = keys
      .flatMap((key) => form.fields.filter((own) => own.key === key))
      .map((own) => withWhatApplies(own, data, review.inSpace));
    const { shape } = review;
    return h(
      "div.cards",
      { key: tab, role: "tabpanel", "aria-label": tab },
      cards({ id: "case", data, units: review.units, fault, up: upAxis(data, review), change: changeCase }, fields),
      keys.includes("geometry") &&
        shape &&
        h(
          "section.card",
          {},
          button("Edit the drawing's outline here", () => change((copy) => takeShape(shape, copy))),
        ),
    );
  },
);

export function tables() {
  const [fault, { data, review, tablesOpen }] = [presentFault(), state];
  const tabs = Object.entries(state.setup.tabs).filter(
    ([, keys]) => !review.inSpace || keys.some((key) => !PLANE_ONLY.includes(key) || key in data),
  );
  const shown = tabs.some(([tab]) => tab === state.tab) ? state.tab : tabs[0][0];
  /** @param {KeyboardEvent} event */
  const onkeydown = ({ key, target }) => {
    const next =
      target instanceof Element &&
      (key === "ArrowLeft" ? target.previousElementSibling : key === "ArrowRight" && target.nextElementSibling);
    if (next instanceof HTMLElement) next.focus();
    if (next instanceof HTMLElement) next.click();
  };
  const buttons = tabs.map(([tab, keys]) => {
    const count = keys.reduce((sum, key) => sum + listAt(data, [key]).length, 0);
    const props = {
      type: "button",
      role: "tab",
      "aria-selected": `${tab === shown}`,
      tabindex: tab === shown ? 0 : -1,
      onclick: () => set({ tab, tablesOpen: true }),
    };
    return h(
      "button",
      props,
      tab,
      fault && tabOf(fault.key) === tab ? h("span.count.bad", {}, "!") : count > 0 && h("span.count", {}, `${count}`),
    );
  });
  const fold = button(tablesOpen ? "▾" : "▴", () => set({ tablesOpen: !tablesOpen }), {
    "aria-label": tablesOpen ? "Hide the tables" : "Show the tables",
    title: "Hide or show the tables",
  });
  return h(
    "div",
    { id: "tables", class: tablesOpen && "open" },
    h("div.tabs", {}, h("div", { role: "tablist", onkeydown }, buttons), fold),
    tablesOpen && page(shown, data, review, fault, state.chosen),
  );
}
