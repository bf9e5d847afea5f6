// What the user must know about the file or the server, over the drawing.

import { button, h } from "../dom.js";
import { keptUnsent } from "../model/browser_store.js";
import { complain, set, state } from "../model/state.js";
import { reload } from "./saving.js";

/** @returns {Notice | null} */
function lasting() {
  const { argument, changedOnDisk, name, draftFault } = state.status;
  if (state.offline) {
    const named = argument === null ? "" : ` ${/[^\w./-]/.test(argument) ? `"${argument}"` : argument}`;
    const isLost = state.data !== state.reviewed && !keptUnsent();
    const kept = isLost ? "This browser cannot keep the edits that were made since." : "Your edits are kept.";
    return {
      text: `The editor has stopped. ${kept} To go on, run: strutline edit${named} --port ${location.port}`,
      bad: true,
    };
  }
  if (changedOnDisk)
    return {
      text: `${name} has changed on disk.`,
      bad: true,
      actions: { "Load the file": () => reload().catch(complain) },
    };
  return draftFault ? { text: draftFault, bad: true } : null;
}

export function notices() {
  const all = [lasting(), state.notice].map((notice) => {
    if (!notice) return null;
    const actions = Object.entries(notice.actions ?? {}).map(([label, action]) => button(label, action));
    const close = notice === state.notice && button("✕", () => set({ notice: null }), { "aria-label": "Dismiss" });
    return h("p.notice", { role: "alert", class: notice.bad && "bad" }, h("span", {}, notice.text), actions, close);
  });
  return h("div", { id: "notices" }, all);
}
