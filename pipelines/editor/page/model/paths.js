// Places in the tables of a case, as paths and as the keys that messages use, such as loads[0].at.

/** @param {Path} path */
export function keyOf(path) {
  return path.map((step, k) => (typeof step === "number" ? `[${step}]` : `${k ? "." : ""}${step}`)).join("");
}

/** @param {string} key @returns {Path} */
export function pathOf(key) {
  return [...key.matchAll(/\[(\d+)\]|([^.[]+)/g)].map((match) => match[2] ?? Number(match[1]));
}

/** Whether `key` is `outer`, or lies within it. @param {string | undefined} key @param {string | undefined} outer */
export function isWithin(key, outer) {
  return !!key && !!outer && (key === outer || key.startsWith(`${outer}.`) || key.startsWith(`${outer}[`));
}

/** @param {Data} value */
export function isTable(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {Data} data @param {Path} path @returns {Data} */
export function valueAt(data, path) {
  return path.reduce(
    (place, step) => (place && typeof place === "object" && Object.hasOwn(place, step) ? place[step] : undefined),
    data,
  );
}

/** @param {Data} data @param {Path} path @returns {Data[]} */
export function listAt(data, path) {
  const value = valueAt(data, path);
  return Array.isArray(value) ? value : [];
}

/** Makes whatever is missing on the way. @param {Data} data @param {Path} path @param {Data} value */
export function put(data, [step, ...rest], value) {
  const inner = valueAt(data, [step]);
  const isList = typeof rest[0] === "number";
  const own = !rest.length ? value : (isList ? Array.isArray(inner) : isTable(inner)) ? inner : isList ? [] : {};
  Object.defineProperty(data, step, { value: own, writable: true, enumerable: true, configurable: true });
  if (rest.length) put(own, rest, value);
}

/** A table or a list that this leaves empty goes too, unless it is a row. @param {Data} data @param {Path} path */
export function remove(data, path) {
  const [above, step] = [path.slice(0, -1), path[path.length - 1]];
  const place = valueAt(data, above);
  if (Array.isArray(place)) place.splice(Number(step), 1);
  else if (isTable(place)) delete place[step];
  else return;
  const isRow = typeof above.at(-1) === "number" && isTable(place);
  if (above.length && !Object.keys(place).length && !isRow) remove(data, above);
}

/** Returns the new item's path. @param {Data} data @param {Path} path @param {Data} item @returns {Path} */
export function append(data, path, item) {
  const place = [...path, listAt(data, path).length];
  put(data, place, item);
  return place;
}

/** A drawn truss names loads and supports by their numbers, so those after a removed row are named anew.
 * @param {Data} data @param {Path} path */
export function removeRow(data, path) {
  const [table, gone] = path;
  remove(data, path);
  if (path.length !== 2 || typeof gone !== "number") return;
  for (const node of listAt(data, ["nodes"]).filter((row) => isTable(row?.carries))) {
    const shares = Object.entries(node.carries).flatMap(([source, share]) => {
      const [own, k] = pathOf(source);
      if (own !== table || typeof k !== "number" || k < gone) return [[source, share]];
      return k === gone ? [] : [[keyOf([own, k - 1]), share]];
    });
    if (shares.length) node.carries = Object.fromEntries(shares);
    else delete node.carries;
  }
  const reactions = table === "supports" ? listAt(data, ["reactions"]) : [];
  for (let k = reactions.length - 1; k >= 0; k--) {
    if (reactions[k]?.support === gone) remove(data, ["reactions", k]);
    else if (reactions[k]?.support > gone) reactions[k].support -= 1;
  }
}
