// Any table of the schema as cards: one for its plain keys, and one for each list of rows or of points.

import { button, h } from "../dom.js";
import { isWithin, keyOf, listAt, remove } from "../model/paths.js";
import { state } from "../model/state.js";
import { cell, columnsOf, hasItsOwnTable, unitAndSense } from "./cells.js";
import { grid } from "./grid.js";

const LONGEST_CARD = 6; // fields

/** @param {Binding} binding @param {Path} path @param {Column} column */
function field(binding, path, column) {
  const own = [...path, ...column.path];
  const isWrong =
    isWithin(binding.fault?.key, keyOf(column.vector ? own.slice(0, -1) : own)) && (!column.vector || own.at(-1) === 0);
  const hint = column.meaning.replaceAll("`", "");
  return h(
    "div.field",
    {},
    h(
      "label",
      {},
      h("span.name", {}, column.label),
      cell(binding, own, column),
      h("span.unit", {}, unitAndSense(binding, column)),
      h("span.hint", { title: hint }, hint),
    ),
    isWrong && h("p.fault", { role: "alert" }, binding.fault?.text),
  );
}

/** @param {Binding} binding @param {Path} path @param {Child} heading @param {Child[]} content */
function card(binding, path, heading, ...content) {
  const isWrong = !!path.length && binding.fault?.key === keyOf(path);
  return h(
    "section.card",
    { key: keyOf(path) },
    heading && h("h3", {}, heading),
    isWrong && h("p.fault", { role: "alert" }, binding.fault?.text),
    content,
  );
}

/** @param {Binding} binding @param {Form} form @param {Path} path @returns {Child[]} */
function listCards(binding, form, path) {
  const [[item], rows, name] = [form.fields, listAt(binding.data, path), keyOf(path).replace(/^geometry\./, "")];
  if (item.kind === "list")
    return [...rows.keys(), rows.length].map((k) =>
      listCards(binding, { ...item, meaning: k < rows.length ? "" : "A new one." }, [...path, k]),
    );
  const drop =
    typeof path.at(-1) === "number" &&
    rows.length > 0 &&
    button("Remove", () => binding.change((data) => remove(data, path), path), {
      "aria-label": `Remove ${keyOf(path)}`,
    });
  const heading = [
    name.replaceAll("_", " "),
    h("span.hint", {}, item.kind === "table" || !rows.length ? form.meaning : ""),
    drop,
  ];
  const inner = rows.flatMap((row, k) =>
    item.fields
      .filter(
        (own) =>
          hasItsOwnTable(own) && (own.required || isWithin(state.chosen?.key, keyOf([...path, k])) || row?.[own.key]),
      )
      .map((own) => listCards(binding, { ...own, meaning: "" }, [...path, k, own.key])),
  );
  return [card(binding, path, heading, grid(binding, form, path)), inner];
}

/** The `fields` of the table at `path`. @param {Binding} binding @param {Form[]} fields @param {Path} path @returns {Child[]} */
export function cards(binding, fields, path = []) {
  const plain = fields.filter((own) => own.kind !== "table").flatMap((own) => columnsOf(own));
  const heading = keyOf(path).replaceAll("_", " ");
  const own =
    plain.length > 0 &&
    card(
      binding,
      path,
      heading,
      h(
        "div.fields",
        { class: plain.length > LONGEST_CARD && "long" },
        plain.map((column) => field(binding, path, column)),
      ),
    );
  return [
    own,
    fields.map((each) =>
      each.kind === "table"
        ? cards(binding, each.fields, [...path, each.key])
        : hasItsOwnTable(each) && listCards(binding, each, [...path, each.key]),
    ),
  ];
}
