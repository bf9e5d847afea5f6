// Saving the case, and what must be asked before a file or an edit is given up.

import { button, commitTyping, h } from "../dom.js";
import { keepSteps } from "../model/browser_store.js";
import { adopt, fileName, inTurn, keepWatch } from "../model/edits.js";
import { ask, Refusal } from "../model/server.js";
import { complain, set, state } from "../model/state.js";
import { askUser, closeDialog, dialog } from "./dialog.js";

const BRIEFLY = 5000; // ms

export const isSaved = () => state.status.saved && state.data === state.reviewed;

/** @param {{name?: string, overwrite?: boolean}} [how] @param {() => unknown} [then] @returns {Promise<void>} */
export async function save(how = {}, then) {
  commitTyping();
  try {
    await inTurn(async () => set({ status: (await ask("save", how)).status, dialog: null }));
  } catch (error) {
    if (!(error instanceof Refusal) || !error.conflict) throw error;
    if (error.conflict === "name") return saveAs(error.message, how.name, then);
    return askUser("The file has changed", `${error.message} Which version should it hold?`, {
      "Save mine under another name": () => saveAs("", undefined, then),
      "Overwrite it with mine": () => save({ overwrite: true }, then),
      "Load the file": reload,
    });
  }
  for (const result of how.name ? Object.values(state.results) : []) result.isRenamed = true;
  const notice = { text: `Saved as ${state.status.name}.` };
  set({ notice });
  setTimeout(() => state.notice === notice && set({ notice: null }), BRIEFLY);
  await then?.();
}

/** @param {string} [complaint] @param {string} [name] @param {() => unknown} [then] */
export function saveAs(complaint = "", name = fileName(state.status.name), then) {
  /** @param {HTMLInputElement} input */
  const mounted = (input) => setTimeout(() => input.setSelectionRange(0, input.value.replace(/\.toml$/i, "").length));
  const submit = () => {
    const typed = /** @type {HTMLInputElement} */ (document.getElementById("file-name")).value;
    save({ name: typed }, then).catch((error) => saveAs(error.message, typed, then));
  };
  const content = [
    h(
      "label.stacked",
      {},
      "File name",
      h("input", { id: "file-name", type: "text", value: name, autofocus: true, mounted }),
    ),
    h("p.note", {}, `In ${state.status.folder}`),
    complaint && h("p.fault", { role: "alert" }, complaint),
  ];
  set({ dialog: () => dialog("Save the case", content, button("Save", submit, { class: "primary" })) });
}

/** What the page had is a step to undo. */
export async function reload() {
  const done = [...state.done, state.data];
  await inTurn(async () => adopt(await ask("reload")));
  set({ done });
  keepSteps();
}

export function tellOfRestoredEdits() {
  const actions = { "Discard them": () => reload().catch(complain) };
  set({ notice: state.notice ?? { text: "Edits that were not saved are here again.", actions } });
}

/** Another case takes the place of this one, once any edits are saved or given up.
 * @param {string} action @param {object} request @param {() => void} [then] */
export async function openAnother(action, request, then) {
  const open = async () => {
    await inTurn(async () => adopt(await ask(action, request)));
    set({ tool: "select", tab: "Materials" });
    if (state.status.restored) tellOfRestoredEdits();
    then?.();
  };
  commitTyping();
  await keepWatch(); // the edits may be another window's
  if (!state.status.edited && state.data === state.reviewed) return open();
  closeDialog();
  askUser("Unsaved edits", `${state.status.name} has edits that are not saved.`, {
    "Save them first": () => save({}, open),
    "Discard them": open,
  });
}
