// The keys and the mouse, on one page.

import { h } from "../dom.js";
import { set } from "../model/state.js";
import { TOOLS } from "../sheet/tools.js";
import { dialog } from "./dialog.js";

const KEYS = [
  [
    Object.values(TOOLS)
      .map(({ key }) => key)
      .join(" "),
    "The tools, in their order. With one, type a point as 1200, 400 and Enter.",
  ],
  ["Enter", "Ends an outline. Two corners make a rectangle."],
  ["Esc", "Gives up a drag, a shape or a tool; or goes from a table to the drawing."],
  ["N, Shift+N", "Chooses the next or the last node, member, corner or plate."],
  ["Arrows", "Move what is chosen, five times as far with Shift. With nothing chosen they pan, or turn a view."],
  ["Delete", "Removes what is chosen."],
  ["+  −  F", "Zoom in, out, and to the whole member. The wheel zooms, and a drag on nothing pans."],
  ["Alt", "While drawing or dragging, does not snap."],
  ["F6", "Goes from the drawing to the tables, the checks and the buttons."],
  ["Ctrl+Z, Ctrl+Y", "Undo and redo."],
  ["Ctrl+S, Ctrl+O", "Save; and start or open another member."],
  ["Ctrl+Enter", "Runs now."],
  ["Ctrl+V", "In a table, takes cells from a spreadsheet, with or without their headings."],
];

export function showHelp() {
  const rows = KEYS.map(([keys, text]) => h("tr", {}, h("th", {}, keys), h("td", {}, text)));
  const note =
    "y is up, and a downward force is negative. A number may have its own unit, as 16 in. Rest the pointer on a heading to see what it means.";
  set({ dialog: () => dialog("The keys and the mouse", [h("table.keys", {}, rows), h("p.note", {}, note)]) });
}
