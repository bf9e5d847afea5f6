// A case file or a drawing, chosen or dropped on the page.

import { button, commitTyping, h } from "../dom.js";
import { change } from "../model/edits.js";
import { isTable, listAt, valueAt } from "../model/paths.js";
import { Refusal, upload } from "../model/server.js";
import { formedCase, shortForm } from "../model/short_form.js";
import { complain, redraw, set, state } from "../model/state.js";
import { work } from "../model/work.js";
import { useTool } from "../sheet/tools.js";
import { askUser, closeDialog, dialog } from "./dialog.js";
import { cards } from "./forms.js";
import { openAnother } from "./saving.js";
import { takeShape } from "./tables.js";

const HOW_TO_READ = ["layer", "body", "gap", "dxf_unit"];

/** A drawing, with the tables of the `member` that it is to start. With none, it is for the present case.
 * @typedef {{file: {name: string}, member?: Data, units?: Units}} Drawing */

/** @param {File} file @param {boolean} isFromStartScreen */
export async function openFile(file, isFromStartScreen) {
  commitTyping();
  if (/\.toml$/i.test(file.name)) return openAnother("upload", await upload(file));
  if (!/\.dxf$/i.test(file.name))
    throw new Refusal(
      `${file.name} is neither a case file (.toml) nor a drawing (.dxf). ` +
        "Put a table of forces or of combinations in the case's folder, and name it under csv on that tab.",
    );
  const drawing = { file: await upload(file) };
  if (isFromStartScreen || !Object.keys(state.data).length) {
    const formed = await formedCase();
    if (!formed) throw new Refusal(`Mend the form '${shortForm.kind}' first: the drawing takes its materials.`);
    return readDrawing({ ...drawing, member: withoutShape(formed), units: shortForm.answer?.units }, {});
  }
  if (!["outline", "dxf"].some((key) => valueAt(state.data, ["geometry", key]))) return readDrawing(drawing, {});
  askUser(`Reading ${file.name}`, `${state.status.name} has a shape already. What is the drawing for?`, {
    "A new member of the same materials": () => readDrawing({ ...drawing, member: withoutShape(state.data) }, {}),
    "Replace this member's shape": () => readDrawing(drawing, {}),
  });
}

/** A case's code, units, materials and thickness. @param {Data} data */
function withoutShape(data) {
  /** @type {(table: Data, keys: string[]) => Data} */
  const only = (table, keys) =>
    Object.fromEntries(Object.entries(isTable(table) ? table : {}).filter(([key]) => keys.includes(key)));
  return {
    ...only(data, ["code", "units", "concrete", "steel", "national"]),
    geometry: only(data.geometry, ["thickness", "z", "axis_distance"]),
  };
}

/** What a new member has besides its drawing. @param {Data} member */
function givenValues({ code, concrete, steel, geometry }) {
  const [stress, length] = [state.review.units.stress.label, state.review.units.length.label];
  /** @type {[string, Data, string][]} */
  const values = [
    ["fc", concrete?.fc, stress],
    ["fy", steel?.fy, stress],
    ["thickness", geometry.thickness, length],
    ["z from", listAt(geometry, ["z"]).join(" to "), length],
    ["axis distance", geometry.axis_distance, length],
  ];
  const words = values.map(
    ([name, value, unit]) => value && `${name} ${value}${typeof value === "number" ? ` ${unit}` : ""}`,
  );
  return `This is a new member: ${[code, ...words].filter(Boolean).join(", ")}.`;
}

/** Nothing is changed until it has been read. @param {Drawing} drawing @param {Data} geometry */
async function readDrawing(drawing, geometry) {
  const { file, member } = drawing;
  closeDialog();
  const news = await work("drawing", { data: { units: (member ?? state.data).units ?? {}, geometry }, upload: file });
  if (!news) return;
  const { shape, notes = [], fault = null } = news;
  if (!shape) return askHowToRead(drawing, geometry, fault);
  const tell = () => {
    state.cameras = state.cameras.map((camera) => ({ ...camera, fits: true }));
    useTool(state.data.supports ? "select" : "support");
    const actions = { "Read it another way": () => askHowToRead({ file }, geometry, null) };
    const text = [...notes, member && givenValues(member)].filter(Boolean).join(" ");
    set({ dialog: null, tab: "Shape", notice: { text, bad: notes.length > 1, actions } });
  };
  if (member) {
    const data = structuredClone(member);
    takeShape(shape, data);
    return openAnother("begin", { data }, tell);
  }
  change((data) => takeShape(shape, data));
  tell();
}

/** @param {Drawing} drawing @param {Data} geometry @param {Fault | null} fault */
function askHowToRead(drawing, geometry, fault) {
  const units = drawing.units ?? state.review.units;
  const fields =
    state.setup.plane.fields
      .find(({ key }) => key === "geometry")
      ?.fields.filter(({ key }) => HOW_TO_READ.includes(key)) ?? [];
  const values = structuredClone(geometry);
  /** @param {(data: Data) => void} edit */
  const edited = (edit) => {
    edit(values);
    redraw();
  };
  const content = () => [
    fault && h("p.fault", { role: "alert" }, fault.text),
    cards({ id: "dxf", data: values, units, fault: null, change: edited }, fields),
  ];
  const again = button("Read it", () => readDrawing(drawing, values).catch(complain), { class: "primary" });
  set({ dialog: () => dialog(`Reading ${drawing.file.name}`, content(), again) });
}
