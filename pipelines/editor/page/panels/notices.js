// What the user must know about the file or the server, over the drawing or on the start screen.

import { button, h } from "../dom.js";
import { complain, set, state } from "../model/state.js";
import { offers } from "./offers.js";
import { reload, save } from "./saving.js";

/** @returns {Notice | null} */
function lasting() {
  const { argument, changedOnDisk, missing, name, draftFault } = state.status;
  if (state.offline) {
    const named = argument === null ? "" : ` ${/[^\w./-]/.test(argument) ? `"${argument}"` : argument}`;
    const isLost = state.data !== state.reviewed && !state.isUnsentKept;
    const kept = isLost ? "This browser cannot keep the edits that were made since." : "Your edits are kept.";
    const text = state.isReplaced
      ? `The editor was started again, and this page is the old one's. ${kept} Go on at the address that it printed.`
      : `The editor has stopped. ${kept} To go on, run: strutline edit${named} --port ${location.port}`;
    return { text, bad: true };
  }
  if (missing)
    return {
      text: `${name} is no longer on disk: it was moved or deleted. This page still has the case.`,
      bad: true,
      actions: { "Save it again": () => save().catch(complain) },
    };
  if (changedOnDisk)
    return {
      text: `${name} has changed on disk.`,
      bad: true,
      actions: { "Load the file": () => reload().catch(complain) },
    };
  return draftFault ? { text: draftFault, bad: true } : null;
}

export function notices(isStartScreen = false) {
  const all = [lasting(), state.notice, ...offers(isStartScreen)].map((notice) => {
    if (!notice) return null;
    const actions = Object.entries(notice.actions ?? {}).map(([label, action]) => button(label, action));
    const close = notice === state.notice && button("✕", () => set({ notice: null }), { "aria-label": "Dismiss" });
    return h("p.notice", { role: "alert", class: notice.bad && "bad" }, h("span", {}, notice.text), actions, close);
  });
  return h("div", { id: "notices" }, all);
}
