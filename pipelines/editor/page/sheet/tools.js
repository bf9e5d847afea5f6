// The tools that add to the member and to its truss, by clicks or by typed coordinates.

import { choose, goTo } from "../model/choosing.js";
import { change } from "../model/edits.js";
import * as add from "../model/new_parts.js";
import { presentParts } from "../model/parts.js";
import { keyOf } from "../model/paths.js";
import { set, state } from "../model/state.js";
import { addMember, canSteer } from "../model/steering.js";
import { distance } from "../model/vectors.js";

const RING = "Drag a rectangle. Or click each corner, and then the first again or Enter.";

/** @typedef {{label: string, key: string, icon: string, hint: string, inSpace?: string | false, takes?: "point" | "pair" | "line" | "ring", add?: add.Adder}} Tool */

/** `inSpace` is its hint there, or false if it is for plane members only. @type {Record<string, Tool>} */
export const TOOLS = {
  select: {
    label: "Select",
    key: "V",
    icon: "M4 2v11l3-3 2 4 2-1-2-4h4z",
    hint: "Click a member or a node for its checks. Drag a node, a corner, an edge or a plate.",
  },
  outline: { label: "Outline", key: "O", icon: "M1 3h14v6h-4v4H1z", hint: RING, takes: "ring", add: add.outline },
  opening: {
    label: "Opening",
    key: "H",
    icon: "M1 2h14v12H1zM5 6h5v5H5z",
    hint: RING,
    takes: "ring",
    add: add.opening,
  },
  circle: {
    label: "Circle",
    key: "C",
    icon: "M3 8a5 5 0 1 0 10 0A5 5 0 1 0 3 8",
    hint: "A round opening: click its centre, and then its rim.",
    takes: "pair",
    add: add.circle,
  },
  region: {
    label: "Region",
    key: "R",
    icon: "M1 2h14v12H1zM7 2v12M1 7l5-5M1 12l6-6M4 14l3-3",
    hint: `A part with its own thickness. ${RING}`,
    takes: "ring",
    add: add.region,
  },
  support: {
    label: "Support",
    key: "S",
    icon: "M2 3h12M8 3l-5 9h10zM1 14h14",
    hint: "Click on a face, and then type its true width in its row.",
    inSpace: "Click in the plan, where a pile stands, and then type its true size in its row.",
    takes: "point",
    add: add.support,
  },
  load: {
    label: "Load",
    key: "L",
    icon: "M8 1v11M4 8l4 4 4-4M2 14h12",
    hint: "Click on a face, and then type its force and its width. Downwards is negative.",
    inSpace: "Click in the plan, and then type its force and its size. Downwards is negative.",
    takes: "point",
    add: add.load,
  },
  cut: {
    label: "Cut",
    key: "X",
    icon: "M1 3h10v3l3 1-5 2 2 1v3H1",
    hint: "Click a face where the structure goes on, and type its section forces.",
    inSpace: "Click in the plan, where a column with moments stands.",
    takes: "point",
    add: add.cut,
  },
  section: {
    label: "Section",
    key: "I",
    icon: "M3 2h10M8 2v12M3 14h10",
    hint: "A steel beam through the member: click the middle of its top.",
    inSpace: false,
    takes: "point",
    add: add.section,
  },
  tendon: {
    label: "Tendon",
    key: "T",
    icon: "M1 5l7 6 7-6M1 3v4M15 3v4",
    hint: "Click from anchor to anchor, and then Enter.",
    inSpace: false,
    takes: "line",
    add: add.tendon,
  },
  member: {
    label: "Member",
    key: "M",
    icon: "M4 12l8-8M1 13a2 2 0 1 0 4 0 2 2 0 1 0-4 0M11 3a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    hint: "A strut or a tie: click its two ends. A click beside the nodes makes a new one.",
  },
};

/** @type {{id?: string, at: Point, on?: string} | null} */
let firstEnd = null;

/** @param {string} name */
export function isUsable(name) {
  if (name === "member") return canSteer();
  if (state.review.inSpace && TOOLS[name].inSpace === false) return false;
  const [concrete] = presentParts();
  return (
    name === "select" ||
    name === "outline" ||
    (concrete?.kind === "outline" && !(concrete.fixed && ["opening", "circle"].includes(name)))
  );
}

/** @param {string} name */
export function useTool(name) {
  firstEnd = null;
  if (isUsable(name)) set({ tool: name, corners: [], cursor: null });
}

/** @param {Point} at @param {{id?: string, on?: string}} [under] what of the truss it lies on */
export function addPoint(at, under = {}) {
  const [{ takes }, { corners }] = [TOOLS[state.tool], state];
  const isAgain = (/** @type {Point | undefined} */ corner) => !!corner && distance(corner, at) === 0;
  if (!isUsable(state.tool)) useTool("select");
  else if (state.tool === "member") {
    if (isAgain(firstEnd?.at)) return;
    if (firstEnd) addMember([firstEnd, { at, ...under }]);
    firstEnd = firstEnd ? null : { at, ...under };
    set({ corners: firstEnd ? [at] : [] });
  } else if (isAgain(corners.at(-1)) || isAgain(corners[0])) finish();
  else if (takes === "point" || (takes === "pair" && corners.length)) finish([...corners, at]);
  else set({ corners: [...corners, at] });
}

/** @param {Point} a @param {Point} b */
export function rectangle(a, b) {
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) => [Math.min(a[k], b[k]), Math.max(a[k], b[k])]);
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

/** Two corners of a ring are those of a rectangle. @param {Point[]} [points] */
export function finish(points = state.corners) {
  const { takes, add: adder } = TOOLS[state.tool];
  const isBox = takes === "ring" && points.length === 2;
  if (!adder || points.length < (takes === "point" ? 1 : 2)) return;
  if (isBox && (points[0][0] === points[1][0] || points[0][1] === points[1][1])) return;
  /** @type {Path} */
  let path = [];
  change((data) => {
    path = adder(data, isBox ? rectangle(points[0], points[1]) : points);
  });
  state.cameras[0] = { ...state.cameras[0], fits: state.tool === "outline" };
  useTool(state.tool === "support" ? "support" : "select");
  if (path[0] !== "geometry" && path.length > 2) goTo(path);
  else choose({ key: keyOf(path) });
}
