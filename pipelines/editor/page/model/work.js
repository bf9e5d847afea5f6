// Long work: runs, checks and files. The server streams what it has so far.

import { fails, isCurrent, isOfThisMember } from "./results.js";
import { Gone, stream } from "./server.js";
import { complain, redraw, set, state } from "./state.js";

/** It takes the place of any other of its kind. @param {string} kind @returns {Job} */
export function newJob(kind, abort = () => {}) {
  state.jobs[kind]?.stop();
  const stop = () => {
    abort();
    if (state.jobs[kind] === job) delete state.jobs[kind];
    redraw();
  };
  const job = { progress: "Starting", began: performance.now(), stop };
  state.jobs[kind] = job;
  redraw();
  return job;
}

/** Returns its last news, or nothing if it was cancelled.
 * @param {string} kind @param {object} request @param {(news: News) => void} [hear] */
export async function work(kind, request, hear = () => {}) {
  const control = new AbortController();
  const job = newJob(kind, () => control.abort());
  try {
    return await stream({ kind, load_case: state.loadCase, ...request }, control.signal, (news) => {
      job.progress = news.progress ?? job.progress;
      hear(news);
      redraw();
    });
  } catch (error) {
    if (!(control.signal.aborted && error instanceof Gone)) complain(error);
    return null;
  } finally {
    job.stop();
  }
}

/** @param {Result | undefined} before @returns {Result} */
function blank(before) {
  const source = { data: state.data, stamp: state.status.stamp };
  const steerable = !!before?.steerable && isOfThisMember(before.source);
  const verdict = before?.verdict ?? null;
  return {
    source,
    review: state.review,
    loadCases: [],
    cage: [],
    steerable,
    fault: null,
    invalid: {},
    verdict,
    files: null,
  };
}

/** @param {Result} result @param {News} news */
function take(result, news) {
  const known = result.loadCases;
  result.loadCases =
    news.loadCases?.map((each) => ({ ...known.find(({ name }) => name === each.name), ...each })) ?? known;
  result.steerable ||= !!news.steerable;
  result.cage = news.cage ?? result.cage;
  result.files = news.files ?? result.files;
  result.fault = news.fault ?? null;
  result.invalid = news.invalid ?? {};
  if (news.end) result.verdict = news.verdict ? { ...news.verdict, source: result.source } : null;
}

/** The result before stays in view until this one has something to show. @param {() => void} [whenSteerable] */
export async function run(whenSteerable) {
  const result = blank(state.results.run);
  const hear = (/** @type {News} */ news) => {
    take(result, news);
    if (news.loadCases || news.end) state.results.run = result;
    if (news.steerable) whenSteerable?.();
  };
  const last = await work("run", { data: state.data }, hear);
  if (!last) return;
  hear(last);
  const failing = result.loadCases.find((each) => fails(result, each));
  if (failing && !state.loadCase) state.loadCase = failing.name;
}

/** Runs a command, and writes its results as the command line does. @param {Command} command */
export async function write(command) {
  const before = state.results[command];
  const result = blank(before);
  if (command === "run") state.jobs.run?.stop();
  const last = await work(command === "run" ? "files" : command, { data: state.data }, (news) => {
    result.steerable ||= !!news.steerable;
  });
  if (!last) return null;
  if (last.fault) {
    set({ notice: { text: last.fault.text, bad: true } });
    return null;
  }
  take(result, last);
  const latest = state.results[command];
  if (!latest || isCurrent(result.source) || !isCurrent(latest.source)) state.results[command] = result;
  set({ shown: command });
  return result;
}

export function stopAll() {
  for (const job of Object.values(state.jobs)) job.stop();
}
