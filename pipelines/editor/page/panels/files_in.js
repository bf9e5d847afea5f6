// A case file or a drawing, chosen or dropped on the page.

import { button, h } from "../dom.js";
import { adopt, change, inTurn } from "../model/edits.js";
import { ask, Refusal, upload } from "../model/server.js";
import { complain, redraw, set, state } from "../model/state.js";
import { work } from "../model/work.js";
import { useTool } from "../sheet/tools.js";
import { closeDialog, dialog } from "./dialog.js";
import { cards } from "./forms.js";
import { openAnother } from "./saving.js";
import { takeShape } from "./tables.js";

const HOW_TO_READ = ["layer", "body", "gap", "dxf_unit"];

/** @param {File} file */
export async function openFile(file) {
  if (/\.toml$/i.test(file.name)) return openAnother("upload", await upload(file));
  if (!/\.dxf$/i.test(file.name))
    throw new Refusal(`${file.name} is neither a case file (.toml) nor a drawing (.dxf).`);
  closeDialog();
  if (!Object.keys(state.data).length) {
    const { data } = await ask("starter", { kind: state.setup.starters[0], units: state.setup.unitSystems[0] });
    await inTurn(async () => adopt(await ask("begin", { data })));
  }
  await readDrawing(await upload(file), {});
}

/** It becomes the outline and the openings of the present case. @param {{name: string}} file @param {Data} geometry */
async function readDrawing(file, geometry) {
  const news = await work("drawing", { data: { units: state.data.units ?? {}, geometry }, upload: file });
  if (!news) return;
  const { shape, notes = [], fault = null } = news;
  if (!shape) return askHowToRead(file, geometry, fault);
  change((data) => takeShape(shape, data));
  state.cameras = state.cameras.map((camera) => ({ ...camera, fits: true }));
  useTool(state.data.supports ? "select" : "support");
  const actions = { "Read it another way": () => askHowToRead(file, geometry, null) };
  set({ dialog: null, tab: "Shape", notice: { text: notes.join(" "), bad: notes.length > 1, actions } });
}

/** @param {{name: string}} file @param {Data} geometry @param {Fault | null} fault */
function askHowToRead(file, geometry, fault) {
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
    cards({ id: "dxf", data: values, units: state.review.units, fault: null, change: edited }, fields),
  ];
  const again = button("Read it", () => readDrawing(file, values).catch(complain), { class: "primary" });
  set({ dialog: () => dialog(`Reading ${file.name}`, content(), again) });
}
