// Rows of a table, or corners of a ring, as a spreadsheet has them. The last row is empty, and adds one.

import { button, h } from "../dom.js";
import { isTable, isWithin, keyOf, listAt, put, removeRow } from "../model/paths.js";
import { ask } from "../model/server.js";
import { complain, redrawNow, set, state } from "../model/state.js";
import { cell, columnsOf, isForce, setValue, unitAndSense, valueFrom } from "./cells.js";

const MOST_ROWS = 200; // that are shown at once, round the chosen one
const OFTEN = ["profile", "size", "diameter", "force", "moment", "thickness", "count"];

/** A combination has a column for each load case. @param {Form} form @param {Data} data @returns {Column[]} */
function factorColumns(form, data) {
  const rows = Object.keys(data)
    .flatMap((table) => (["nodes", "members", "reactions"].includes(table) ? [] : listAt(data, [table])))
    .filter(isTable);
  const weight = data.analysis?.self_weight;
  const names = [
    ...rows.flatMap((row) => row.case ?? []),
    ...state.review.tablesLoadCases,
    typeof weight === "string" ? weight : "self-weight",
    ...rows.flatMap((row) => Object.keys(row.factors ?? {})),
  ];
  return [...new Set(names.map(String))].map((name) => ({
    label: name,
    path: [form.key, name],
    form: form.fields[0],
    meaning: form.meaning,
  }));
}

/** What must be given comes first. @param {Form} item @param {Data} data */
function columnsFor(item, data) {
  if (item.kind === "vector") return columnsOf(item, []);
  const rank = (/** @type {Form} */ { required, key }) =>
    required ? 0 : OFTEN.includes(key) ? 1 : key === "case" || key === "name" ? 2 : 3;
  return item.fields
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((own) => (own.key === "factors" ? factorColumns(own, data) : columnsOf(own)));
}

/** A blank there stays, and is marked. Elsewhere it leaves its key out. @param {Column} column */
const mayNotBeBlank = ({ form, vector }) =>
  !vector && form.kind === "number" && (form.required || (isForce(form) && form.default !== null));

/** A ring that is pasted on its first corner takes the old one's place.
 * @param {Binding} binding @param {Path} path @param {Column[]} columns @param {Point} start @param {string} text */
async function paste(binding, path, columns, [row, first], text) {
  const headings = columns.map(({ label, form }) => [label, form.kind === "number"]);
  /** @type {{rows: Record<string, string>[]}} */
  const { rows } = await ask("paste", { text, columns: headings, first });
  binding.change((data) => {
    if (row === 0 && first === 0 && columns[0].path.length === 1 && columns[0].vector && rows.length > 2)
      put(data, path, []);
    rows.forEach((cells, k) => {
      for (const [place, typed] of Object.entries(cells)) {
        const column = columns[Number(place)];
        setValue(
          data,
          [...path, Math.min(row + k, listAt(data, path).length), ...column.path],
          column,
          valueFrom(column.form, typed) ?? (mayNotBeBlank(column) ? "" : undefined),
        );
      }
    });
  }, path);
}

/** Enter and the arrows go up and down a column. @param {KeyboardEvent} event @param {(step: number) => string} nameAt */
function step(event, nameAt) {
  const way = event.key === "ArrowUp" ? -1 : event.key === "ArrowDown" || event.key === "Enter" ? 1 : 0;
  const input = event.target;
  if (!way || !(input instanceof HTMLInputElement) || input.list) return;
  event.preventDefault();
  const table = input.closest("table");
  input.blur();
  redrawNow();
  const next = table?.querySelector(`[name="${CSS.escape(nameAt(way))}"]`) ?? input;
  if (next instanceof HTMLInputElement) next.focus();
  if (next instanceof HTMLInputElement) next.select();
}

/** @param {Binding} binding @param {Form} form of the list @param {Path} path */
export function grid(binding, form, path) {
  const [rows, columns, isCase] = [
    listAt(binding.data, path),
    columnsFor(form.fields[0], binding.data),
    binding.id === "case",
  ];
  const isChosen = (/** @type {number} */ k) => isCase && isWithin(state.chosen?.key, keyOf([...path, k]));
  const first = Math.max(rows.findIndex((_, k) => isChosen(k)) - MOST_ROWS / 2, 0);
  const numbers = [...rows.keys(), rows.length].slice(first, first + MOST_ROWS);
  /** @param {number} k */
  const line = (k) => {
    const [key, exists] = [keyOf([...path, k]), k < rows.length];
    const cells = columns.map((column, j) => {
      /** @param {ClipboardEvent} event */
      const onpaste = (event) => {
        const text = event.clipboardData?.getData("text") ?? "";
        if (!/[\t\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
        event.preventDefault();
        paste(binding, path, columns, [k, j], text).catch(complain);
      };
      const onkeydown = (/** @type {KeyboardEvent} */ event) =>
        step(event, (way) => keyOf([...path, k + way, ...column.path]));
      const onfocus = () => isCase && exists && set({ chosen: { key } });
      return h(
        "td",
        {},
        cell(binding, [...path, k, ...column.path], column, {
          onpaste,
          onkeydown,
          onfocus,
          ...(!exists && { placeholder: "" }),
        }),
      );
    });
    const drop = () => binding.change((data) => removeRow(data, [...path, k]), path);
    const isWrong = isWithin(binding.fault?.key, key);
    return [
      h(
        "tr",
        { class: isWrong ? "at-fault" : isChosen(k) && "chosen" },
        h("th", { scope: "row" }, exists ? `${k}` : "+"),
        cells,
        h(
          "td",
          {},
          exists && button("✕", drop, { class: "drop", tabindex: -1, "aria-label": `Remove ${key}`, title: "Remove" }),
        ),
      ),
      isWrong &&
        h("tr", {}, h("td", { colspan: columns.length + 2 }, h("p.fault", { role: "alert" }, binding.fault?.text))),
    ];
  };
  const heads = columns.map((column) =>
    h(
      "th",
      { title: column.meaning.replaceAll("`", ""), scope: "col" },
      column.label,
      h("span.unit", {}, unitAndSense(binding, column)),
    ),
  );
  return [
    h("table.cells", {}, h("thead", {}, h("tr", {}, h("th"), heads, h("th"))), h("tbody", {}, numbers.map(line))),
    rows.length >= MOST_ROWS &&
      h("p.note", {}, `Rows ${first} to ${numbers.at(-1)} of ${rows.length}. Choose the last to see more.`),
  ];
}
