// Changes to the case: undo and redo, handing each to the server, and the run that follows.

import {
  forgetUnsent,
  keepSteps,
  keepUnsent,
  keptSteps,
  othersUnsent,
  setUnsentAside,
  strandUnsent,
} from "./browser_store.js";
import { listAt } from "./paths.js";
import { isCurrent, isDragging, isSame, shownLoadCase } from "./results.js";
import { ask, Refusal } from "./server.js";
import { complain, redraw, set, state } from "./state.js";
import { newJob, run, stopAll } from "./work.js";

const MOST_STEPS = 500;
const PAUSE = 400; // ms. An edit so soon after another is one of a burst, and waits this long for the next

let sending = Promise.resolve();
let lastEdit = Number.NEGATIVE_INFINITY;

/** One step to undo. @param {(data: Data) => void} edit @param {Data} [from] */
export function change(edit, from = state.data) {
  const data = structuredClone(from);
  edit(data);
  if (isSame(data, state.data)) return redraw();
  set({ done: [...state.done.slice(-MOST_STEPS), state.data], undone: [] });
  become(data);
}

export function undo() {
  if (!state.done.length) return;
  state.undone.push(state.data);
  become(state.done.pop());
}

export function redo() {
  if (!state.undone.length) return;
  state.done.push(state.data);
  become(state.undone.pop());
}

/** @param {Data} data */
function become(data) {
  const pause = performance.now() - lastEdit < PAUSE ? PAUSE : 0;
  lastEdit = performance.now();
  state.jobs.run?.stop();
  const waiting = state.runsItself && !state.offline ? newJob("run") : null;
  const start = () => {
    if (state.jobs.run !== waiting) return; // it was cancelled, or another edit has come
    waiting.stop();
    runIfSound();
  };
  set({ data, shown: "run", notice: null });
  keepUnsent();
  keepSteps();
  void sent().then(() => {
    if (data === state.data && data === state.reviewed) void tryDrawnTruss();
    setTimeout(start, state.review.fault ? 0 : pause);
  });
}

/** Resolves once the server has the present input, or is known to be gone. */
export function sent() {
  sending = sending.then(send).catch(complain);
  return sending;
}

async function send() {
  const data = state.data;
  try {
    if (data !== state.reviewed) {
      const { status, review } = await ask("edit", { data, version: state.status.version });
      set({ status, review, reviewed: data, offline: false });
      if (data !== state.data) keepUnsent();
    }
    if (data === state.data) forgetUnsent();
  } catch (error) {
    strandUnsent();
    if (!(error instanceof Refusal && error.conflict)) throw error;
    await takeOver();
  }
}

/** Another window has changed the case. What this one had is a step to undo, unless that is now another case. */
async function takeOver() {
  /** @type {Opened} */
  const opened = await ask("state");
  const [done, isAnother] = [[...state.done, state.data], opened.status.name !== state.status.name];
  if (isAnother) setUnsentAside();
  adopt(opened);
  if (isAnother) return set({ notice: { text: `Another window has gone on with ${opened.status.name}.` } });
  set({ done, notice: { text: "The case was changed in another window. Undo brings back what was here." } });
  keepSteps();
}

export function runIfSound() {
  if (state.reviewed === state.data && !state.review.fault) void run(tryDrawnTruss);
}

/** A drawn truss gets its forces at once, and is shown even if it is not valid. */
async function tryDrawnTruss() {
  const [data, loadCase, trial] = [state.data, shownLoadCase()?.name, state.trial];
  if (!loadCase || isDragging() || !listAt(data, ["members"]).length) return;
  const truss = await ask("steer", { data, load_case: loadCase }).catch(() => null); // the run says what is wrong
  if (truss && data === state.data && state.trial === trial) set({ trial: { truss, loadCase, data } });
}

/** @param {string} loadCase */
export function showLoadCase(loadCase) {
  set({ loadCase });
  void tryDrawnTruss();
}

/** Takes the server's case for the page's, with nothing to undo. @param {Opened} opened */
export function adopt({ status, data, review }) {
  stopAll();
  set({ status, data, review, reviewed: data, done: [], undone: [], results: {}, trial: null, shown: "run" });
  set({ loadCase: "", chosen: null, corners: [], dialog: null, notice: null });
  state.cameras = state.cameras.map((camera) => ({ ...camera, fits: true }));
  forgetUnsent();
  lookForUnsent();
  if (state.runsItself) runIfSound();
}

/** @param {Unsent} edits */
export const isOfThisCase = ({ name, folder }) =>
  folder === state.status.folder && fileName(name) === fileName(state.status.name);

/** @param {string} name */
export const fileName = (name) => name.split(/[\\/]/).at(-1);

/** Edits that the server turns out to have are no longer on offer. */
export function lookForUnsent() {
  const found = othersUnsent();
  const known = found.filter((edits) => isOfThisCase(edits) && isSame(edits.data, state.reviewed));
  for (const { slot } of known) forgetUnsent(slot);
  set({ unsent: found.filter((edits) => !known.includes(edits)) });
}

/** As one step to undo. @param {Unsent} edits */
export function takeUnsent({ data, slot }) {
  change(() => {}, data);
  if (state.isUnsentKept) forgetUnsent(slot);
  lookForUnsent();
}

/** When the page loads. Edits that the server never got come back, unless the case has changed since.
 * Returns whether any did. */
export async function resume() {
  /** @type {Opened} */
  const opened = await ask("state");
  adopt(opened);
  const steps = keptSteps();
  if (isSame(steps?.data, opened.data)) set({ done: steps?.done, undone: steps?.undone });
  const edits = state.unsent.find((each) => isOfThisCase(each) && isSame(each.from, opened.data));
  if (edits) takeUnsent(edits);
  return !!edits;
}

/** Notices a server that has stopped or come back, a file that has changed, and another window's edits. */
export function keepWatch() {
  sending = sending.then(watch).catch(complain);
  return sending;
}

async function watch() {
  if (state.data !== state.reviewed) return send();
  const before = state.status;
  /** @type {Status} */
  const status = await ask("status");
  if (state.data !== state.reviewed || state.status !== before) return;
  if (status.version !== before.version) return takeOver();
  set({ status, offline: false });
  lookForUnsent();
  if (status.stamp === before.stamp) return;
  set({ review: (await ask("state")).review, trial: null });
  if (state.runsItself && !(state.results.run && isCurrent(state.results.run.source))) runIfSound();
}

/** For a request that changes the server's case, which no edit or look at the status may overtake.
 * @template T @param {() => Promise<T>} request */
export function inTurn(request) {
  const answer = sending.then(send).then(request);
  sending = answer.then(
    () => {},
    () => {},
  );
  return answer;
}
