// A window over the page, and a question in one.

import { button, h } from "../dom.js";
import { complain, set } from "../model/state.js";

export const closeDialog = () => set({ dialog: null });

/** @param {string} title @param {Child} content @param {Child} [actions] */
export function dialog(title, content, actions, kind = "") {
  const mounted = (/** @type {HTMLDialogElement} */ element) => element.showModal();
  const oncancel = (/** @type {Event} */ event) => event.target instanceof HTMLDialogElement && closeDialog();
  /** Enter in a lone field gives the usual answer. @param {KeyboardEvent} event */
  const onkeydown = ({ key, target }) => {
    if (key !== "Enter" || kind || !(target instanceof HTMLInputElement)) return;
    target.blur();
    /** @type {HTMLElement | null} */ (document.querySelector("dialog .primary"))?.click();
  };
  return h(
    "dialog",
    { key: title, class: kind, "aria-label": title, mounted, oncancel, onkeydown },
    h("h2", {}, title),
    h("div.content", {}, content),
    h("footer", {}, actions, button(actions ? "Cancel" : "Close", closeDialog)),
  );
}

/** The first answer is the usual one. @param {string} title @param {string} text @param {Record<string, () => unknown>} answers */
export function askUser(title, text, answers) {
  const buttons = Object.entries(answers).map(([label, action], k) => {
    const answer = async () => {
      closeDialog();
      await action();
    };
    return button(label, () => answer().catch(complain), { class: k === 0 && "primary" });
  });
  set({ dialog: () => dialog(title, h("p", {}, text), buttons) });
}
