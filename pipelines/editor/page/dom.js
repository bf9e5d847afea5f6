// Elements as plain values, and the least change that makes the page show them.
// Text is only ever set as text, so nothing that a user wrote can become markup.

const SVG = "http://www.w3.org/2000/svg";

/** @type {WeakMap<Node, Virtual | string>} */
const shown = new WeakMap();

/**
 * `tag` may have classes, as "p.note". A property "onclick" is a handler, and "mounted" is called with the new element.
 * @param {string} tag @param {Record<string, Data>} [props] @param {Child[]} children @returns {Virtual}
 */
export function h(tag, props = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const all = [...classes, props.class].filter(Boolean).join(" ");
  return { tag: name, props: all ? { ...props, class: all } : props, children: flat(children) };
}

/** What is left out keeps its place, so that its neighbours keep their elements, and so their focus.
 * @param {Child[]} children @returns {(Virtual | string)[]} */
function flat(children) {
  return children.flatMap((child) => (Array.isArray(child) ? flat(child) : [child || ""]));
}

/** Calls `make` again only when one of its arguments is another value. What it made before is not patched again.
 * @template {unknown[]} A, R @param {(...args: A) => R} make @returns {(...args: A) => R} */
export function remembered(make) {
  /** @type {{args: A, made: R}[]} */
  let recent = [];
  return (...args) => {
    const found = recent.find((each) => each.args.every((arg, k) => arg === args[k])) ?? { args, made: make(...args) };
    recent = [found, ...recent.filter((each) => each !== found)].slice(0, 3);
    return found.made;
  };
}

/** @param {Element} parent @param {Child[]} children */
export function patch(parent, children) {
  const wanted = flat(children);
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
  wanted.forEach((next, k) => {
    const node = parent.childNodes[k];
    const last = node && shown.get(node);
    if (last === next) return;
    if (
      typeof last === "object" &&
      typeof next === "object" &&
      last.tag === next.tag &&
      last.props.key === next.props.key
    ) {
      update(/** @type {Element} */ (node), last.props, next);
      return;
    }
    const made = typeof next === "string" ? document.createTextNode(next) : element(parent, next.tag);
    if (node) node.replaceWith(made);
    else parent.append(made);
    shown.set(made, next);
    if (made instanceof Element && typeof next === "object") {
      update(made, {}, next);
      next.props.mounted?.(made);
    }
  });
}

/** @param {Element} parent @param {string} tag */
function element(parent, tag) {
  return tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, tag)
    : document.createElement(tag);
}

/** @param {Element} node @param {Record<string, Data>} before @param {Virtual} next */
function update(node, before, next) {
  shown.set(node, next);
  patch(node, next.children);
  for (const name of Object.keys({ ...before, ...next.props })) {
    const value = next.props[name];
    if (name === "key" || name === "mounted") continue;
    if (name === "checked" || name.startsWith("on")) Reflect.set(node, name, value ?? null);
    else if (name === "value" && node.tagName !== "OPTION") setValue(node, value ?? "");
    else if (value === before[name]) continue;
    else if (value === false || value === undefined || value === null) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : String(value));
  }
}

/** What is being typed is left alone, and what is selected stays so. @param {Element} node @param {string} value */
function setValue(node, value) {
  if (node instanceof HTMLSelectElement) node.value = value;
  if (!(node instanceof HTMLInputElement)) return;
  const focused = node === document.activeElement;
  if (node.value !== value && !(focused && isBeingTyped(node))) {
    node.value = value;
    if (focused) node.select();
  }
  node.defaultValue = value;
}

/** @param {unknown} node */
export function isBeingTyped(node) {
  return node instanceof HTMLInputElement && node.type === "text" && node.value !== node.defaultValue;
}

/** What is being typed goes in, as if its field had been left. */
export function commitTyping() {
  const field = document.activeElement;
  if (isBeingTyped(field)) field?.dispatchEvent(new Event("change"));
}

/** The first click may have put another button under the pointer: the next row's, or an answer to a question.
 * Only a button with "data-repeats" takes the second. @param {MouseEvent} event */
export function ignoreSecondClick(event) {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest("button:not([data-repeats])"))
    event.stopPropagation();
}

/** @param {string} label @param {() => unknown} action @param {Record<string, Data>} [props] */
export function button(label, action, props = {}) {
  return h("button", { type: "button", onclick: () => action(), ...props }, label);
}

/** @param {string} label @param {boolean} checked @param {(on: boolean) => void} set @param {string} [title] */
export function toggle(label, checked, set, title) {
  return h("label.toggle", { title }, h("input", { type: "checkbox", checked, onchange: () => set(!checked) }), label);
}

/** @param {string} label @param {string[]} options @param {string} value @param {(value: string) => void} set */
export function select(label, options, value, set) {
  const onchange = (/** @type {Event} */ event) => set(/** @type {HTMLSelectElement} */ (event.target).value);
  return h(
    "select",
    { "aria-label": label, title: label, value, onchange },
    options.map((each) => h("option", { value: each }, each)),
  );
}
