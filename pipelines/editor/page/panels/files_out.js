// The report, the drawings and the other files of a result.

import { h } from "../dom.js";
import { sent } from "../model/edits.js";
import { isCurrent } from "../model/results.js";
import { ROOT } from "../model/server.js";
import { set, state } from "../model/state.js";
import { write } from "../model/work.js";
import { dialog } from "./dialog.js";

/** @type {Record<string, string>} */
const FIRST = {
  "report.html": "The report, with every check",
  "cage.pdf": "The drawing of the cage, with its schedule",
  "cage.dxf": "The cage, for CAD",
  "truss.dxf": "The truss, for CAD",
  "paraview.zip": "For ParaView: unpack it, and open model.vtm",
  "all.zip": "Every file",
};

/** @param {Command} command @param {string} name */
export const addressOf = (command, name) =>
  `${ROOT}files/${command === "run" ? "files" : command}/${name.split("/").map(encodeURIComponent).join("/")}`;

/** @param {Command} command @param {Result} result */
function filesDialog(command, { files, source, verdict }) {
  const names = files?.names ?? [];
  const link = (/** @type {string} */ name) =>
    h("a", { href: addressOf(command, name), download: name.split("/").at(-1) }, name);
  const rows = Object.keys(FIRST)
    .filter((name) => names.includes(name))
    .map((name) => {
      const opens =
        /html|pdf/.test(name) &&
        h(
          "a",
          { href: addressOf(command, name), target: "_blank", rel: "noopener", "aria-label": `Open ${name}` },
          "Open",
        );
      return h("tr", {}, h("td", {}, link(name)), h("td", {}, FIRST[name]), h("td", {}, opens));
    });
  return dialog(`The files of ${command}`, [
    !isCurrent(source) && h("p.fault", {}, "These are older than the input."),
    h("p", { class: !verdict?.ok && "fault" }, verdict?.text),
    h("table.files", {}, rows),
    h(
      "details",
      {},
      h("summary", {}, "The others"),
      h("p.links", {}, names.filter((name) => !Object.hasOwn(FIRST, name)).map(link)),
    ),
    h("p.note", {}, `They are in ${files?.folder}.`),
  ]);
}

/** Writes them first, unless those of this input are there. @param {Command} command */
export async function showFiles(command) {
  await sent();
  const known = state.results[command];
  const result = known?.files && (command !== "run" || isCurrent(known.source)) ? known : await write(command);
  if (result) set({ dialog: () => filesDialog(command, result) });
}
