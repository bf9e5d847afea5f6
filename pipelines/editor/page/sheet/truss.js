// The truss. Struts are dashed and ties solid; a higher ratio is darker, and a failure is heavy and crossed.

import { h } from "../dom.js";
import { add, between, distance, dot, left, minus, unit } from "../model/vectors.js";
import { axesOf, pathOf, pixelPath, projector } from "./camera.js";
import { arrow, beside, widthOf } from "./marks.js";
import { gripped } from "./member.js";

/** From a ratio of 0 to 1. Each is darker than the last, so the scale reads in grey. */
const SCALE = [
  [253, 248, 196],
  [178, 224, 138],
  [72, 178, 146],
  [38, 108, 160],
  [42, 28, 96],
];
const PLAIN = { tie: "#b2182b", strut: "#2166ac", idle: "#999" };
export const FAILS = "#e8112d";
const CROWDED = 62; // px
const CORNERS = [
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
].map(unit);

/** @param {number} ratio */
export function ratioColour(ratio) {
  const place = Math.min(Math.max(ratio, 0), 0.9999) * (SCALE.length - 1);
  const k = Math.floor(place);
  return `rgb(${between(SCALE[k], SCALE[k + 1], place - k)
    .map(Math.round)
    .join(" ")})`;
}

/** @param {Rated} part */
const colourOf = ({ ratio, fails }) => (fails ? FAILS : ratio === null ? "#fff" : ratioColour(ratio));

/** @param {Rated} part */
const rating = ({ ratio, fails }) => `${ratio === null ? "" : ` (${ratio.toFixed(2)})`}${fails ? " ✕" : ""}`;

/** @param {Camera} camera @param {Truss} truss */
export function drawZones(camera, { nodes, members }) {
  return [
    members.map(({ band, kind }) => band && h("path.band", { class: kind, d: pathOf(camera, [band], true) })),
    nodes.map(({ zone }) => zone && h("path.zone", { d: pathOf(camera, [zone], true) })),
  ];
}

/** @param {Camera} camera @param {Truss} truss @param {{rated: boolean, chosen?: string, small?: boolean}} how */
export function drawTruss(camera, { nodes, members, fault }, { rated, chosen, small = false }) {
  const places = nodes.map(({ at }) => projector(camera)(at));
  /** @type {(part: Rated, kind: string, ...shapes: Child[]) => Virtual} */
  const group = ({ id, fails, facts }, kind, ...shapes) => {
    const marks = [kind, small && "small", id === chosen && "chosen", rated && fails && "fails"];
    return h(
      "g",
      { class: marks.filter(Boolean).join(" "), "data-subject": id, ...gripped({ subject: id }) },
      h("title", {}, [id, ...facts].join("\n")),
      shapes,
    );
  };
  return [
    members.map((member) => {
      const [d, isRated] = [pixelPath([member.nodes.map((k) => places[k])]), rated && (!fault || member.fails)];
      const stroke = isRated ? colourOf(member) : PLAIN[member.kind];
      return group(
        member,
        `member ${member.kind}`,
        h("path.hit", { d }),
        h("path.casing", { d }),
        h("path.core", { d, stroke }),
      );
    }),
    nodes.map((node, k) => {
      const [cx, cy] = places[k];
      return group(
        node,
        "node",
        h("circle.hit", { cx, cy, r: 10 }),
        h("circle.core", { cx, cy, r: small ? 3 : 5, fill: rated ? colourOf(node) : "#fff" }),
      );
    }),
  ];
}

/** Whether most of its members are too short on the screen for heavy lines and for labels.
 * @param {Camera} camera @param {Truss} truss */
export function isCrowded({ scale }, { nodes, members }) {
  const lengths = members.map(({ nodes: [a, b] }) => scale * distance(nodes[a].at, nodes[b].at));
  return lengths.sort((a, b) => a - b)[Math.floor(lengths.length * 0.7)] < CROWDED;
}

/** What is out of balance, fails or is chosen comes first, and then the heaviest members.
 * @param {Camera} camera @param {Truss} truss @param {import("./marks.js").Labeller} labeller @param {{rated: boolean, chosen?: string}} how */
export function labelTruss(camera, truss, labeller, { rated, chosen }) {
  const { nodes, members } = truss;
  const [places, [right, up]] = [nodes.map(({ at }) => projector(camera)(at)), axesOf(camera)];
  const matters = (/** @type {Rated} */ part) => part.id === chosen || (rated && part.fails);
  const kindOf = (/** @type {Rated} */ part, plain = "") => (rated && part.fails ? "fails" : plain);
  for (const at of places) labeller.reserve(at);
  const unbalanced = nodes.map(({ leftOver }, k) => {
    if (!leftOver) return null;
    const way = unit([dot(leftOver.way, right), -dot(leftOver.way, up)]);
    const tip = add(places[k], way, 40);
    const label = labeller.label(leftOver.text, [beside(tip, way, leftOver.text)], { kind: "fails", must: true });
    return h("g.left-over", {}, arrow(places[k], tip), label);
  });
  /** Along it, and with as much as its length has room for. @param {TrussMember} member */
  const ofMember = (member) => {
    const [a, b] = member.nodes.map((k) => places[k]).sort((p, q) => Math.round(p[0] - q[0]) || q[1] - p[1]);
    const [way, must, { id, force }] = [distance(a, b) > 1 ? unit(minus(b, a)) : [1, 0], matters(member), member];
    const texts = [`${id}  ${force}${rated ? rating(member) : ""}`, `${id}  ${force}`, force];
    const spots = [0.5, 0.35, 0.65].flatMap((share) =>
      [-1, 1].map((side) => add(between(a, b, share), left(way), side * (member.fails ? 13 : 10))),
    );
    for (const text of texts.filter((each) => must || widthOf(each) < distance(a, b) - 8)) {
      const label = labeller.label(text, spots, { kind: kindOf(member), must, way });
      if (label) return label;
    }
    return null;
  };
  /** @param {TrussNode} node */
  const ofNode = (node) => {
    const text = node.id + (matters(node) && rated ? rating(node) : "");
    const spots = CORNERS.map((way) => beside(places[nodes.indexOf(node)], way, text, 8));
    return labeller.label(text, spots, { kind: kindOf(node, "quiet"), must: matters(node) });
  };
  const byForce = members.toSorted((a, b) => Math.abs(Number(b.force)) - Math.abs(Number(a.force)));
  const labels = (isCrowded(camera, truss) ? [true] : [true, false]).map((first) => [
    byForce.filter((each) => matters(each) === first).map(ofMember),
    nodes.filter((each) => matters(each) === first).map(ofNode),
  ]);
  return [unbalanced, labels];
}
