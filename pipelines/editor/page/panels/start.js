// Ways to start: a short form, an empty sheet, an example, a case file or a drawing.

import { button, h, select } from "../dom.js";
import { ask } from "../model/server.js";
import { complain, redraw, set, state } from "../model/state.js";
import { thumbnail } from "../sheet/sheet.js";
import { useTool } from "../sheet/tools.js";
import { dialog } from "./dialog.js";
import { openFile } from "./files_in.js";
import { cards } from "./forms.js";
import { openAnother } from "./saving.js";

const EXAMPLES = "An example";

const chosen = {
  kind: "",
  units: "",
  values: /** @type {Data} */ (null),
  answer: /** @type {Starter | null} */ (null),
};
let asking = Promise.resolve();

/** With no `values`, the usual ones. @param {Partial<typeof chosen>} changes */
function update(changes) {
  Object.assign(chosen, changes);
  const { kind, units, values } = chosen;
  redraw();
  if (kind === EXAMPLES) return;
  const request = async () => {
    /** @type {Starter} */
    const answer = await ask("starter", { kind, units, values });
    if (kind !== chosen.kind || units !== chosen.units || values !== chosen.values) return;
    Object.assign(chosen, { answer, values: answer.values });
    redraw();
  };
  asking = asking.then(request).catch(complain);
}

async function begin() {
  await asking;
  const data = chosen.answer?.data;
  if (data) await openAnother("begin", { data }, () => useTool(data.geometry.outline ? "select" : "outline"));
}

/** @param {Starter} answer */
function shortForm({ form, units, fault, data, review }) {
  /** @param {(data: Data) => void} edit */
  const change = (edit) => {
    const values = structuredClone(chosen.values);
    edit(values);
    update({ values });
  };
  const required = form.fields.map((own) => ({ ...own, required: true }));
  const isDrawn = !!data?.geometry.outline && !!review;
  return [
    h(
      "div.cards",
      { key: chosen.kind },
      cards({ id: "start", data: chosen.values, units, fault: fault ?? null, change }, required),
    ),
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

function startDialog() {
  const kinds = [...state.setup.starters, EXAMPLES].map((kind) =>
    button(kind, () => update({ kind, values: null, answer: null }), { "aria-pressed": `${kind === chosen.kind}` }),
  );
  /** @param {Event} event */
  const onchange = ({ target }) => {
    const [file] = /** @type {HTMLInputElement} */ (target).files ?? [];
    if (file) openFile(file).catch(complain);
  };
  const picker = h("input", { type: "file", accept: ".toml,.dxf", hidden: true, id: "file", onchange });
  const isForm = chosen.kind !== EXAMPLES;
  return dialog(
    "Start a member",
    [
      h(
        "nav",
        {},
        kinds,
        button("A case file or a DXF…", () => document.getElementById("file")?.click()),
        picker,
      ),
      isForm ? chosen.answer && shortForm(chosen.answer) : examples(),
    ],
    isForm && [
      h(
        "label.units",
        {},
        "Units ",
        select("Units", state.setup.unitSystems, chosen.units, (units) =>
          update({ units, values: null, answer: null }),
        ),
      ),
      button("Start", () => begin().catch(complain), { class: "primary", disabled: !!chosen.answer?.fault }),
    ],
    "start",
  );
}

export function showStart() {
  update({ kind: chosen.kind || state.setup.starters[0], units: chosen.units || state.setup.unitSystems[0] });
  set({ dialog: startDialog });
}
