// Edits that were never saved: those that another editor left on disk, and those that only this browser has.
// Each is offered until it is taken up or discarded.

import { forgetUnsent } from "../model/browser_store.js";
import { isOfThisCase, lookForUnsent, takeUnsent } from "../model/edits.js";
import { ask } from "../model/server.js";
import { complain, set, state } from "../model/state.js";
import { askUser, closeDialog } from "./dialog.js";
import { openAnother } from "./saving.js";

/** @param {number} time in ms */
const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** The next offer moves up under the pointer, so one click is not enough.
 * @param {string} name @param {() => unknown} discard */
function discarding(name, discard) {
  const { dialog } = state;
  askUser("Discard the edits", `Those edits of ${name} cannot be brought back.`, {
    "Discard them": () => {
      set({ dialog });
      return discard();
    },
  });
}

/** @param {Unsent} edits @returns {Notice} */
function unsentOffer(edits) {
  const forget = () => {
    forgetUnsent(edits.slot);
    lookForUnsent();
  };
  const use = () => {
    closeDialog();
    takeUnsent(edits);
  };
  const open = () => openAnother("begin", { data: edits.data }, forget).catch(complain);
  return {
    text: `This browser has edits of ${edits.name} from ${when(edits.changed)}, which never reached the editor.`,
    actions: {
      ...(isOfThisCase(edits) ? { "Use those instead": use } : { "Open them as a new member": open }),
      "Discard those": () => discarding(edits.name, forget),
    },
  };
}

/** @param {Draft} draft @param {boolean} isStartScreen @returns {Notice} */
function draftOffer({ id, name, changed }, isStartScreen) {
  return {
    text: `${name} has edits from ${when(1000 * changed)} that were not saved.`,
    actions: {
      "Open them": () => openAnother("open_draft", { id }, () => lookForDrafts().catch(complain)).catch(complain),
      "Discard those": () => discarding(name, async () => set(await ask("discard_draft", { id }))),
      ...(!isStartScreen && { Later: () => set({ areDraftsSeen: true }) }),
    },
  };
}

export async function lookForDrafts() {
  set(await ask("drafts"));
}

/** While a named case is being edited, the drafts of other cases wait on the start screen.
 * @param {boolean} isStartScreen @returns {Notice[]} */
export function offers(isStartScreen) {
  const { argument, name } = state.status;
  const isDue = (/** @type {Draft} */ draft) => !state.areDraftsSeen && (argument === null || draft.name === name);
  const drafts = state.drafts.filter((draft) => isStartScreen || isDue(draft));
  return state.offline
    ? []
    : [...state.unsent.map(unsentOffer), ...drafts.map((draft) => draftOffer(draft, isStartScreen))];
}
