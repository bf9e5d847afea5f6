// The bars of buttons round the drawing: the file's, the tools, the layers, and the line of hints.

import { button, h, select, toggle } from "../dom.js";
import { redo, runIfSound, sent, showLoadCase, undo } from "../model/edits.js";
import { fails, shownForces, shownLoadCase, shownResult } from "../model/results.js";
import { complain, set, state } from "../model/state.js";
import { backToAutomatic, canSteer, isDrawn } from "../model/steering.js";
import { write } from "../model/work.js";
import { typedPoint, viewKey } from "../sheet/keys.js";
import { isUsable, TOOLS, useTool } from "../sheet/tools.js";
import { FAILS, ratioColour } from "../sheet/truss.js";
import { showAlternatives } from "./alternatives.js";
import { showFiles } from "./files_out.js";
import { showHelp } from "./help.js";
import { isSaved, save, saveAs } from "./saving.js";
import { showStart } from "./start.js";

/** @param {string} label @param {() => Promise<unknown>} action @param {Record<string, Data>} [props] */
const slowButton = (label, action, props) => button(label, () => action().catch(complain), props);

export function fileBar() {
  const [{ name, folder }, disabled] = [state.status, !!state.review.fault || state.offline];
  /** @param {Command} command @param {string} title */
  const command = (command, title) =>
    slowButton(command[0].toUpperCase() + command.slice(1), () => sent().then(() => write(command)), {
      title,
      disabled: disabled || command in state.jobs || (command === "verify" && state.review.inSpace),
    });
  return h(
    "header",
    {},
    h("h1", {}, "Strutline"),
    button("New or open…", showStart),
    slowButton("Save", save, { title: "Ctrl+S" }),
    button("Save as…", saveAs),
    button("Undo", undo, { disabled: !state.done.length, title: "Ctrl+Z", "data-repeats": true }),
    button("Redo", redo, { disabled: !state.undone.length, title: "Ctrl+Y", "data-repeats": true }),
    h("span.file", { title: folder }, h("b", {}, name), isSaved() ? "" : " (not saved)"),
    toggle("Run on each change", state.runsItself, (runsItself) => {
      set({ runsItself });
      if (runsItself) runIfSound();
    }),
    command("check", "The load factor that the bars carry by the code"),
    command("verify", "A cracked analysis to failure, of a plane member"),
    slowButton("Report and files", () => showFiles("run"), {
      class: "primary",
      disabled: disabled || "files" in state.jobs,
    }),
    button("?", showHelp, { "aria-label": "Help", title: "The keys and the mouse" }),
  );
}

export function toolBar() {
  const tools = Object.entries(TOOLS).filter(([, tool]) => !state.review.inSpace || tool.inSpace !== false);
  const buttons = tools.map(([name, { label, key, icon }]) => {
    const onclick = () => {
      useTool(name);
      document.getElementById("view-0")?.focus();
    };
    const props = {
      type: "button",
      "aria-pressed": `${state.tool === name}`,
      "aria-keyshortcuts": key,
      title: `${label} (${key})`,
      disabled: !isUsable(name),
      onclick,
    };
    return h("button", props, h("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, h("path", { d: icon })), label);
  });
  return h("nav", { id: "tools", "aria-label": "Tools" }, buttons);
}

export function layerBar() {
  const [{ layers }, result] = [state, shownResult()];
  const all = result?.loadCases ?? [];
  const names = /** @type {(keyof typeof layers)[]} */ (Object.keys(layers)).filter(
    (name) => name !== "Zones" || !state.review.inSpace,
  );
  const labels = all.map((found) => found.name + (result && fails(result, found) ? " (FAILS)" : ""));
  const current = labels[all.findIndex(({ name }) => name === shownLoadCase()?.name)];
  return h(
    "div",
    { id: "layers" },
    h(
      "div",
      {},
      names.map((name) => toggle(name, layers[name], (on) => set({ layers: { ...layers, [name]: on } }))),
    ),
    (all.length > 1 || !!shownForces()) &&
      select("Load case", labels, current, (label) => showLoadCase(all[labels.indexOf(label)].name)),
    h(
      "div",
      {},
      toggle(
        "Others follow",
        state.follows,
        (follows) => set({ follows }),
        "A dragged node brings the others along, to keep equilibrium",
      ),
      slowButton("Alternatives", showAlternatives, { disabled: !canSteer() || "alternatives" in state.jobs }),
      button("Automatic truss", backToAutomatic, {
        disabled: !isDrawn(),
        title: "Drop the drawn truss, and search again",
      }),
    ),
  );
}

function legend() {
  const [field, units] = [state.layers.Field && shownLoadCase()?.field, state.review.units];
  const swatch = (/** @type {string} */ fill, /** @type {number} */ k) =>
    h("rect", { x: 8 * k, width: 8.5, height: 10, fill });
  const scale = [0, 0.2, 0.4, 0.6, 0.8, 1].map(ratioColour);
  return h(
    "span.legend",
    {},
    field &&
      h(
        "span",
        { title: "The larger principal stress: blue is compression, and red tension" },
        h("i.stress"),
        `±${field.limit}`,
      ),
    state.layers.Checks &&
      shownLoadCase()?.truss && [
        h(
          "span",
          { title: "Demand over capacity. Struts are dashed, and ties solid" },
          "ratio 0",
          h("svg", { width: 48, height: 10 }, scale.map(swatch)),
          "1",
        ),
        h("span", {}, h("svg", { width: 9, height: 10 }, swatch(FAILS, 0)), "✕ fails"),
      ],
    h("span", {}, `${units.length.label}, ${units.force.label}`),
  );
}

export function hintBar() {
  const tool = TOOLS[state.tool];
  const hint = (state.review.inSpace && tool.inSpace) || tool.hint;
  /** @param {KeyboardEvent} event */
  const onkeydown = ({ key, target }) => {
    if (key !== "Enter" || !(target instanceof HTMLInputElement)) return;
    const text = target.value;
    target.value = "";
    typedPoint(text);
    if (state.tool === "select" && document.activeElement === target) document.getElementById("view-0")?.focus();
  };
  return h(
    "div",
    { id: "hints" },
    h("span.hint", { title: hint }, hint),
    state.tool === "select"
      ? legend()
      : h("input", {
          id: "typed-point",
          type: "text",
          placeholder: "or type x, y",
          "aria-label": "A typed point",
          autocomplete: "off",
          onkeydown,
        }),
    toggle(
      "Snap",
      state.snaps,
      (snaps) => set({ snaps }),
      "To the grid, and in line with other points. Alt does the opposite",
    ),
    button("−", () => viewKey(0, "-"), { "aria-label": "Zoom out", "data-repeats": true }),
    button("+", () => viewKey(0, "+"), { "aria-label": "Zoom in", "data-repeats": true }),
    button("Fit", () => viewKey(0, "f"), { title: "F" }),
  );
}

/** The second view of a case in space. */
export function viewSwitch() {
  /** @type {Record<string, View>} */
  const views = { Turning: "turning", "Along y": "front", "Along x": "side" };
  const look = (/** @type {View} */ view) =>
    set({ cameras: [state.cameras[0], { ...state.cameras[1], view, fits: true }] });
  return h(
    "div.switch.views",
    {},
    Object.entries(views).map(([label, view]) =>
      button(label, () => look(view), { "aria-pressed": `${state.cameras[1].view === view}` }),
    ),
  );
}
