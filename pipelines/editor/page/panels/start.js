// Ways to start: a short form, an empty sheet, an example, a case file or a drawing.

import { button, h, select } from "../dom.js";
import { changeForm, chooseForm, formedCase, shortForm } from "../model/short_form.js";
import { complain, redraw, set, state } from "../model/state.js";
import { thumbnail } from "../sheet/sheet.js";
import { useTool } from "../sheet/tools.js";
import { dialog } from "./dialog.js";
import { openFile } from "./files_in.js";
import { cards } from "./forms.js";
import { notices } from "./notices.js";
import { lookForDrafts } from "./offers.js";
import { openAnother } from "./saving.js";

let showsExamples = false;

async function begin() {
  const data = await formedCase();
  if (data) await openAnother("begin", { data }, () => useTool(data.geometry.outline ? "select" : "outline"));
}

/** @param {Starter} answer */
function formAndPreview({ form, units, fault, data, review }) {
  const binding = { id: "start", data: shortForm.values, units, fault: fault ?? null, change: changeForm };
  const isDrawn = !!data?.geometry.outline && !!review;
  return [
    h("div.cards", { key: shortForm.kind }, cards(binding, form.fields)),
    h(
      "div.preview",
      {},
      isDrawn
        ? thumbnail(data, review, [340, 400])
        : !fault &&
            h("p.note", {}, "Draw the outline, and then its supports and loads. Or drop a DXF drawing on the page."),
      isDrawn && review.fault && h("p.fault", { role: "alert" }, review.fault.text),
    ),
  ];
}

function examples() {
  const rows = Object.entries(state.setup.examples).map(([name, title]) =>
    h(
      "button",
      { type: "button", onclick: () => openAnother("example", { name }).catch(complain) },
      h("b", {}, name),
      title,
    ),
  );
  return h("div.examples", {}, rows);
}

function kinds() {
  const forms = state.setup.starters.map((kind) => {
    const choose = () => {
      showsExamples = false;
      chooseForm({ kind });
    };
    return button(kind, choose, { "aria-pressed": `${!showsExamples && kind === shortForm.kind}` });
  });
  const chooseExamples = () => {
    showsExamples = true;
    redraw();
  };
  /** @param {Event} event */
  const onchange = ({ target }) => {
    const input = /** @type {HTMLInputElement} */ (target);
    const [file] = input.files ?? [];
    if (file) openFile(file, true).catch(complain);
    input.value = ""; // or the same file could not be picked again
  };
  return h(
    "nav",
    {},
    forms,
    button("An example", chooseExamples, { "aria-pressed": `${showsExamples}` }),
    button("A case file or a DXF…", () => document.getElementById("file")?.click()),
    h("input", { type: "file", accept: ".toml,.dxf", hidden: true, id: "file", onchange }),
  );
}

function startDialog() {
  const { answer, units } = shortForm;
  return dialog(
    "Start a member",
    [notices(true), h("div.choices", {}, kinds(), showsExamples ? examples() : answer && formAndPreview(answer))],
    !showsExamples && [
      h(
        "label.units",
        {},
        "Units ",
        select("Units", state.setup.unitSystems, units, (chosen) => chooseForm({ units: chosen })),
      ),
      button("Start", () => begin().catch(complain), { class: "primary" }),
    ],
    "start",
  );
}

export const isStarting = () => state.dialog === startDialog;

export function showStart() {
  chooseForm();
  lookForDrafts().catch(complain);
  set({ dialog: startDialog, areDraftsSeen: true });
}
