// Which result is in view, and whether it is of the input as it now is.

import { state } from "./state.js";

/** @type {WeakMap<object, {whole: string, member: string}>} */
const texts = new WeakMap();

/** @param {Data} data */
function textsOf(data) {
  const { nodes, members, title, search, ...member } = data;
  const found = texts.get(data) ?? { whole: JSON.stringify(data), member: JSON.stringify(member) };
  texts.set(data, found);
  return found;
}

/** @param {Data} one @param {Data} other */
export function isSame(one, other) {
  return !!one && !!other && textsOf(one).whole === textsOf(other).whole;
}

/** @param {Source} source */
export function isCurrent(source) {
  return !state.preview && source.stamp === state.status.stamp && isSame(source.data, state.data);
}

/** Whatever its truss. @param {Source} source */
export function isOfThisMember(source) {
  return (
    !state.preview && source.stamp === state.status.stamp && textsOf(source.data).member === textsOf(state.data).member
  );
}

export const isDragging = () => !!state.preview || (!!state.trial && !state.trial.data);

/** None if it would be drawn at another scale, or in another number of dimensions. */
export function shownResult() {
  const result = state.results[state.shown];
  const fits =
    result?.review.inSpace === state.review.inSpace &&
    result.review.units.length.size === state.review.units.length.size;
  return fits ? result : undefined;
}

export function shownLoadCase() {
  const all = shownResult()?.loadCases;
  return all?.find((each) => each.name === state.loadCase) ?? all?.[0];
}

/** The one that is being steered, until a run has caught up with it. */
export function shownTruss() {
  const [result, found, trial] = [shownResult(), shownLoadCase(), state.trial];
  const current = !!result && isCurrent(result.source);
  if (trial && state.shown === "run" && trial.loadCase === found?.name && !state.preview) {
    const caughtUp = current && found.truss?.hasBars;
    if (!trial.data || (isSame(trial.data, state.data) && !caughtUp)) return { truss: trial.truss, current: true };
  }
  return { truss: found?.truss, current };
}

/** @param {Result} result @param {LoadCase} found */
export const fails = (result, found) => found.ok === false || Object.hasOwn(result.invalid, found.name);

/** What stops the present input: found at once, or by its run. A drawn truss's is that of the load case in view. */
export function presentFault() {
  const [run, name] = [state.results.run, shownLoadCase()?.name ?? ""];
  if (state.review.fault || !run || !isCurrent(run.source)) return state.review.fault;
  return Object.keys(run.invalid).length ? (Object.hasOwn(run.invalid, name) ? run.invalid[name] : null) : run.fault;
}

/** The load cases whose drawn trusses stop the present input. */
export function invalidLoadCases() {
  const run = state.results.run;
  return run && isCurrent(run.source) ? Object.keys(run.invalid) : [];
}

/** The fault to mark on the drawing. One that stops a run is not known to be that of the load case in view. */
export function faultInView() {
  const [fault, run] = [presentFault(), state.results.run];
  return fault === run?.fault && run.loadCases.length > 1 ? null : fault;
}

/** The forces of the combination in view, by the keys of their rows. None if there is no such combination. */
export function shownForces() {
  const [{ acting }, name] = [state.review, shownLoadCase()?.loads ?? ""];
  return Object.hasOwn(acting, name) ? acting[name] : undefined;
}
