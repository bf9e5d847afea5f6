// Other trusses for the same member, to pick from.

import { h } from "../dom.js";
import { isOfThisMember, shownLoadCase } from "../model/results.js";
import { set, state } from "../model/state.js";
import { useTruss } from "../model/steering.js";
import { work } from "../model/work.js";
import { thumbnail } from "../sheet/sheet.js";
import { dialog } from "./dialog.js";

/** @type {{source: Source, found: Record<string, Alternative[]>} | null} */
let last = null;

/** @param {Alternative} alternative @param {number} k */
function choice({ truss, energy, steel, ok }, k) {
  const highest = Math.max(...truss.checks.filter(({ ofStrength }) => ofStrength).map(({ ratio }) => ratio));
  return h(
    "button",
    { type: "button", onclick: () => useTruss(truss) },
    thumbnail(state.data, state.review, [290, 180], truss),
    h(
      "b",
      { class: !ok && "bad" },
      `${k + 1}. ${truss.members.length} members; ${ok ? `passes, at ${highest.toFixed(2)}` : "a check FAILS"}`,
    ),
    `Strain energy ${energy}`,
    h("br"),
    `Its ties need ${steel} of steel`,
  );
}

export async function showAlternatives() {
  const source = { data: state.data, stamp: state.status.stamp };
  if (
    !last ||
    !isOfThisMember(last.source) ||
    JSON.stringify(last.source.data.search) !== JSON.stringify(state.data.search)
  ) {
    const news = await work("alternatives", { data: state.data });
    if (news?.fault) set({ notice: { text: news.fault.text, bad: true } });
    if (!news?.alternatives || !isOfThisMember(source)) return;
    last = { source, found: news.alternatives };
  }
  const found = last.found[shownLoadCase()?.name ?? ""] ?? [];
  const note =
    found.length > 1
      ? "In order of strain energy, the stiffest first. Pick one."
      : "The search found no other truss that differs from this one.";
  set({
    dialog: () =>
      dialog(
        "Alternative trusses",
        [h("p.note", {}, note), h("div.alternatives", {}, found.map(choice))],
        null,
        "wide",
      ),
  });
}
