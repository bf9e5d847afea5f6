// What has been typed on the start screen. It outlasts a change of form or of units.

import { ask } from "./server.js";
import { complain, redraw, state } from "./state.js";

const MATERIALS = ["code", "fc", "fy"];

/** Values stay in the units that they were typed in, so that converting to and fro rounds nothing.
 * @typedef {{units: string, values: Data}} Typed */

export const shortForm = {
  kind: "",
  units: "",
  /** The values in view. They are ahead of the `answer` while it is asked for. */
  values: /** @type {Data} */ (null),
  answer: /** @type {Starter | null} */ (null),
};
/** By the kind of form. @type {Record<string, Typed>} */
const forms = {};
/** By their keys. They hold in every form. @type {Record<string, Typed>} */
const materials = {};

let asking = Promise.resolve();
let latest = {};

function askAgain() {
  const { kind, units } = shortForm;
  const request = { kind, units, form: forms[kind], materials: Object.values(materials) };
  latest = request;
  redraw();
  const answered = async () => {
    /** @type {Starter} */
    const answer = await ask("starter", request);
    if (request !== latest) return;
    Object.assign(shortForm, { answer, values: answer.values });
    redraw();
  };
  asking = asking.then(answered).catch(complain);
}

/** @param {{kind?: string, units?: string}} [choice] */
export function chooseForm({
  kind = shortForm.kind || state.setup.starters[0],
  units = shortForm.units || state.setup.unitSystems[0],
} = {}) {
  if (kind !== shortForm.kind || units !== shortForm.units) Object.assign(shortForm, { kind, units, answer: null });
  askAgain();
}

/** Until a number is typed in a form, it has round ones in each system of units.
 * @param {(values: Data) => void} edit @param {Path} path */
export function changeForm(edit, path) {
  const [{ kind, units, answer }, values, key] = [shortForm, structuredClone(shortForm.values), String(path[0])];
  if (!answer) return;
  edit(values);
  if (key !== "code") forms[kind] = { units, values };
  if (MATERIALS.includes(key)) materials[key] = { units, values: { [key]: values[key] ?? "" } };
  shortForm.values = values;
  askAgain();
}

/** The tables of the case that the form now gives. None if it has a fault, or if the server has not seen all of it.
 * @returns {Promise<Data>} */
export async function formedCase() {
  await asking;
  const { answer, values } = shortForm;
  return answer?.values === values ? answer?.data : undefined;
}
