// The page: its layout, and what it does when it loads.

import { commitTyping, h, ignoreSecondClick, patch } from "./dom.js";
import { onKey } from "./keyboard.js";
import { keepWatch, resume } from "./model/edits.js";
import { ask } from "./model/server.js";
import { complain, paintWith, redrawNow, state } from "./model/state.js";
import { fileBar, hintBar, layerBar, toolBar, viewSwitch } from "./panels/bars.js";
import { checks } from "./panels/checks.js";
import { openFile } from "./panels/files_in.js";
import { notices } from "./panels/notices.js";
import { lookForDrafts } from "./panels/offers.js";
import { isSaved, tellOfRestoredEdits } from "./panels/saving.js";
import { isStarting, showStart } from "./panels/start.js";
import { tables } from "./panels/tables.js";
import { verdict } from "./panels/verdict.js";
import { sheet } from "./sheet/sheet.js";

const WATCH = 1500; // ms between looks at the file and the server
const root = /** @type {HTMLElement} */ (document.getElementById("editor"));

function paint() {
  const { inSpace } = state.review;
  const views = h(
    "div",
    { id: "views" },
    h("div.view", {}, sheet(0), inSpace && h("span.views", {}, "Plan")),
    inSpace && h("div.view", {}, sheet(1), viewSwitch()),
    !isStarting() && notices(),
  );
  document.title = `${isSaved() ? "" : "• "}${state.status.name} – Strutline`;
  patch(root, [
    fileBar(),
    h("main", {}, layerBar(), toolBar(), views, hintBar(), tables()),
    h("aside", { "aria-label": "Results" }, verdict(), checks()),
    state.dialog?.(),
  ]);
}

async function load() {
  state.setup = await ask("setup");
  const isBroughtBack = await resume();
  await lookForDrafts();
  if (isBroughtBack || state.status.restored) tellOfRestoredEdits();
  if (!Object.keys(state.data).length) showStart();
  paintWith(paint);
  redrawNow();
  addEventListener("keydown", onKey);
  addEventListener("click", ignoreSecondClick, true);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const [file, ...more] = event.dataTransfer?.files ?? [];
    if (!file) return;
    event.preventDefault();
    if (more.length) complain("Drop one file at a time.");
    else openFile(file, isStarting()).catch(complain);
  });
  addEventListener("pagehide", commitTyping);
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, WATCH));
    await keepWatch();
  }
}

load().catch((error) => patch(root, [h("p.fault", { role: "alert" }, String(error.message))]));
