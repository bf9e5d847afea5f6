// The report, the drawings and the other files of a result.

import { button, h } from "../dom.js";
import { keepWatch, sent } from "../model/edits.js";
import { isCurrent } from "../model/results.js";
import { ask, ROOT } from "../model/server.js";
import { complain, set, state } from "../model/state.js";
import { write } from "../model/work.js";
import { closeDialog, dialog } from "./dialog.js";

/** @type {Record<string, string>} */
const FIRST = {
  "report.html": "The report, with every check",
  "cage.pdf": "The drawing of the cage, with its schedule",
  "cage.dxf": "The cage, for CAD",
  "truss.dxf": "The truss, for CAD",
  "paraview.zip": "For ParaView: unpack it, and open model.vtm",
  "all.zip": "Every file",
};

/** @param {Files} files @param {string} name */
export const addressOf = ({ id }, name) => `${ROOT}files/${id}/${name.split("/").map(encodeURIComponent).join("/")}`;

/** The input has changed while the files were written, or since. @param {Command} command */
function outdatedDialog(command) {
  const again = () => {
    closeDialog();
    showFiles(command).catch(complain);
  };
  const content = h("p.fault", {}, "The input has changed since these files were made, so they are not its own.");
  return dialog(`The files of ${command}`, content, button("Make them again", again, { class: "primary" }));
}

/** @param {Command} command @param {Result} result */
function filesDialog(command, { files, source, verdict }) {
  if (!files || !isCurrent(source)) return outdatedDialog(command);
  const { names } = files;
  const link = (/** @type {string} */ name) =>
    h("a", { href: addressOf(files, name), download: name.split("/").at(-1) }, name);
  const rows = Object.keys(FIRST)
    .filter((name) => names.includes(name))
    .map((name) => {
      const opens =
        /html|pdf/.test(name) &&
        h(
          "a",
          { href: addressOf(files, name), target: "_blank", rel: "noopener", "aria-label": `Open ${name}` },
          "Open",
        );
      return h("tr", {}, h("td", {}, link(name)), h("td", {}, FIRST[name]), h("td", {}, opens));
    });
  return dialog(`The files of ${command}`, [
    h("p", { class: !verdict?.ok && "fault" }, verdict?.text),
    h("table.files", {}, rows),
    h(
      "details",
      {},
      h("summary", {}, "The others"),
      h("p.links", {}, names.filter((name) => !Object.hasOwn(FIRST, name)).map(link)),
    ),
    h("p.note", {}, `They are in ${files.folder}.`),
  ]);
}

/** Makes them first, unless the editor has those of this input. @param {Command} command */
export async function showFiles(command) {
  await sent();
  await keepWatch(); // a file that the case names may just have changed
  const known = state.results[command];
  const files = known && isCurrent(known.source) && !known.isRenamed && known.files;
  const result = files && (await ask("publish", { id: files.id })).published ? known : await write(command);
  if (result) set({ dialog: () => filesDialog(command, result) });
}
