// The keys that work all over the page.

import { commitTyping, isBeingTyped } from "./dom.js";
import { choose } from "./model/choosing.js";
import { redo, runIfSound, sent, undo } from "./model/edits.js";
import { complain, redrawNow, state } from "./model/state.js";
import { showHelp } from "./panels/help.js";
import { save } from "./panels/saving.js";
import { showStart } from "./panels/start.js";
import { chooseNext, viewKey } from "./sheet/keys.js";
import { cancelDrag } from "./sheet/pointer.js";
import { TOOLS, useTool } from "./sheet/tools.js";

const STOPS = ["#view-0", "#tables [role=tab][aria-selected=true]", "#checks", "header button"];
const AREAS = ["main > :not(#tables)", "#tables", "aside", "header"];

/** An earlier key may have asked for an element that no frame has painted yet. @param {string} selector */
function focus(selector) {
  redrawNow();
  /** @type {HTMLElement | null} */ (document.querySelector(selector))?.focus();
}

/** @param {EventTarget | null} target */
function giveUp(target) {
  if (cancelDrag()) return;
  if (target instanceof HTMLInputElement && isBeingTyped(target) && target.id !== "typed-point") {
    target.value = target.defaultValue;
    return;
  }
  const inTables = target instanceof Element && target.closest("#tables");
  if (state.tool !== "select") useTool(state.corners.length ? state.tool : "select");
  else if (!inTables) choose(null);
  focus("#view-0");
}

/** With Ctrl. While a field is being typed in, undo is the field's own. @param {KeyboardEvent} event */
function command({ key, shiftKey, target }) {
  /** @type {Record<string, (() => unknown) | false>} */
  const commands = {
    z: !isBeingTyped(target) && (shiftKey ? redo : undo),
    y: !isBeingTyped(target) && redo,
    s: () => save().catch(complain),
    o: showStart,
    enter: () => {
      commitTyping();
      return sent().then(runIfSound);
    },
  };
  return commands[key.toLowerCase()];
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | false | undefined} */
function actionOf(event) {
  const { key, target, shiftKey } = event;
  const element = target instanceof Element ? target : document.body;
  if (event.ctrlKey || event.metaKey) return command(event);
  if (key === "Escape") return () => giveUp(target);
  if (key === "F6")
    return () =>
      focus(STOPS.at((AREAS.findIndex((area) => element.closest(area)) + (shiftKey ? -1 : 1)) % STOPS.length) ?? "");
  if (event.altKey || element.matches("input[type=text], select")) return false;
  if (key === "?") return showHelp;
  if (key.toLowerCase() === "n") return () => chooseNext(shiftKey ? -1 : 1);
  if (state.tool !== "select" && /^[\d.-]$/.test(key)) return void focus("#typed-point");
  if (/^[f+=-]$/i.test(key)) return () => viewKey(element.id === "view-1" ? 1 : 0, key.toLowerCase());
  const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === key.toUpperCase());
  return (
    !!tool &&
    (() => {
      useTool(tool);
      focus("#view-0");
    })
  );
}

/** @param {KeyboardEvent} event */
export function onKey(event) {
  const action = !state.dialog && !event.defaultPrevented && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
}
