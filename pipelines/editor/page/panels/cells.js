// One value of a form as an input, and what was typed there as a value. The server says whether it is sound.

import { h } from "../dom.js";
import { isTable, isWithin, keyOf, listAt, put, remove, valueAt } from "../model/paths.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Anything else stays text, as "16 in" must. @param {string} text */
function numberOrText(text) {
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Lists and tables may also be typed as a case file has them, with brackets and quotes. @param {string} text */
const unquoted = (text) => text.trim().replace(/^"(.*)"$/, "$1");

/** @param {string} text */
function itemsFrom(text) {
  const items = text.replace(/^\[(.*)\]$/, "$1").match(/"[^"]*"|[^;,\s][^;,]*/g) ?? [];
  return items.map((item) => (item.startsWith('"') ? unquoted(item) : numberOrText(item.trim())));
}

/** A list of one is that one. @param {Form} form of each value @param {string} text */
function mapFrom(form, text) {
  const pairs = text.replace(/^\{(.*)\}$/, "$1").split(/[;,](?=[^;,=]*=)/);
  const entries = pairs.map((pair) => {
    const [key, ...rest] = pair.split("=");
    const value = valueFrom(form, form.kind === "list" ? rest.join("=") : unquoted(rest.join("="))) ?? "";
    return [unquoted(key), Array.isArray(value) && value.length === 1 ? value[0] : value];
  });
  return Object.fromEntries(entries);
}

/** @param {Form} form @param {string} typed @returns {Data} */
export function valueFrom(form, typed) {
  const text = typed.trim();
  if (!text) return undefined;
  if (form.kind === "number") return numberOrText(text);
  if (form.kind === "list")
    return form.options.find((each) => each.toLowerCase() === text.toLowerCase()) ?? itemsFrom(text);
  if (form.kind === "map") return mapFrom(form.fields[0], text);
  if (form.kind === "flag" || form.options.includes("true"))
    return /^(true|yes)$/i.test(text) || (!/^(false|no)$/i.test(text) && text);
  return text;
}

/** @param {Data} value @returns {string} */
function textOf(value) {
  const item = (/** @type {Data} */ own) => (typeof own === "string" && /[;,]/.test(own) ? `"${own}"` : textOf(own));
  if (Array.isArray(value)) return value.map(item).join(", ");
  return isTable(value)
    ? Object.entries(value)
        .map(([key, own]) => `${key} = ${item(own)}`)
        .join(", ")
    : String(value ?? "");
}

/** The inputs that one key takes. A list of points or of rows has a table of its own, and so none here.
 * @param {Form} form @param {Path} [path] @returns {Column[]} */
export function columnsOf(form, path = [form.key]) {
  const [label, { meaning }] = [path.join(" ").replaceAll("_", " "), form];
  if (form.kind === "table") return form.fields.flatMap((own) => columnsOf(own, [...path, own.key]));
  if (form.kind !== "vector") return hasItsOwnTable(form) ? [] : [{ label, path, form, meaning }];
  const speaksForItself = ["", "at", "force", "moment"].includes(form.key);
  return form.fields.map((own, k) => ({
    label: speaksForItself ? own.key : `${label} ${own.key}`,
    path: [...path, k],
    form: own,
    meaning,
    vector: form,
  }));
}

/** @param {Form} form */
export const hasItsOwnTable = (form) => form.kind === "list" && form.fields[0].fields.length > 0;

/** @param {Form} form */
export const isForce = ({ dimension }) => dimension === "force" || dimension === "moment";

/** A part of a vector that is emptied or not yet typed is blank, and the server refuses it. But a force that is given
 * along one axis has none along the others. A vector that may be left out goes with its last part.
 * @param {Data} data @param {Path} path @param {Column} column @param {Data} value */
export function setValue(data, path, { vector, form }, value) {
  if (!vector) return value === undefined ? remove(data, path) : put(data, path, value);
  const whole = path.slice(0, -1);
  if (!Array.isArray(valueAt(data, whole))) {
    const parts = vector.fields.map((own) => (isForce(own) ? 0 : (own.options[0] ?? "")));
    put(data, whole, parts);
  }
  put(data, path, value ?? "");
  const isEmpty = form.kind === "number" ? listAt(data, whole).every((part) => part === "") : value === undefined;
  if (isEmpty && vector.key && !vector.required && !isForce(form)) remove(data, whole);
}

/** Its unit; and for a vertical force, its sense. @param {Binding} binding @param {Column} column */
export function unitAndSense({ units, up }, { form, vector, path }) {
  const isVertical = form.upward || (form.dimension === "force" && !!vector && path.at(-1) === up);
  return unitOf(form, units) + (isVertical ? ", + up" : "");
}

/** @param {Form} form @param {Units} units */
function unitOf(form, units) {
  return units[form.dimension || form.fields[0]?.dimension]?.label ?? "";
}

/** @param {Binding} binding @param {Path} path @param {Column} column @param {Record<string, Data>} [more] */
export function cell(binding, path, column, more = {}) {
  const [{ form }, name, value] = [column, keyOf(path), valueAt(binding.data, path)];
  const blamed = binding.fault?.key ?? "";
  const isWrong =
    (form.kind === "number" && value === "") ||
    isWithin(blamed, name) ||
    (isWithin(name, blamed) && keyOf(path.slice(0, column.vector ? -1 : undefined)) === blamed);
  /** @param {Event} event */
  const onchange = ({ target }) => {
    const input = /** @type {HTMLInputElement} */ (target);
    const typed =
      form.kind === "flag" ? input.checked || (form.default ? false : undefined) : valueFrom(form, input.value);
    if (input.type === "text") input.defaultValue = input.value;
    if (input instanceof HTMLSelectElement) input.value = textOf(value); // until the change is made, as it may not be
    binding.change((data) => setValue(data, path, column, typed), path);
  };
  const props = {
    name,
    "aria-label": name,
    title: column.meaning.replaceAll("`", ""),
    "aria-invalid": isWrong && "true",
    onchange,
    ...more,
  };
  if (form.kind === "flag") return h("input", { ...props, type: "checkbox", checked: value ?? form.default });
  if (form.kind === "choice") {
    const options = [...new Set(["", ...form.options, textOf(value)])].filter(
      (each) => each || !(form.required || form.default) || value === undefined,
    );
    return h(
      "select",
      { ...props, value: textOf(value) },
      options.map((each) => h("option", { value: each }, each || (form.default ? `${form.default} (default)` : ""))),
    );
  }
  const usual =
    typeof form.default === "number" && form.dimension
      ? Number((form.default / binding.units[form.dimension].size).toPrecision(4))
      : form.default;
  const list = form.options.length > 0 && `${binding.id}-${name}`;
  return [
    h("input", {
      type: "text",
      class: `${form.kind}${form.required ? " required" : ""}`,
      value: textOf(value),
      placeholder: value === "" ? "" : textOf(usual),
      autocomplete: "off",
      spellcheck: "false",
      list,
      ...props,
    }),
    list &&
      h(
        "datalist",
        { id: list },
        form.options.map((each) => h("option", { value: each })),
      ),
  ];
}
