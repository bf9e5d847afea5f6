// One view of the member, with each result as a layer.

import { h } from "../dom.js";
import { partsOf, presentParts } from "../model/parts.js";
import {
  faultInView,
  isCurrent,
  isOfThisMember,
  shownForces,
  shownLoadCase,
  shownResult,
  shownTruss,
} from "../model/results.js";
import { newCamera, redraw, state } from "../model/state.js";
import { drawCursor, drawFault, drawGrid } from "./aids.js";
import { fitted } from "./camera.js";
import { drawCage, drawField, drawTrajectories } from "./field.js";
import { sheetKey } from "./keys.js";
import { Labeller } from "./marks.js";
import { drawMember, extentOf, silhouette } from "./member.js";
import { pointerHandlers } from "./pointer.js";
import { drawTruss, drawZones, isCrowded, labelTruss } from "./truss.js";

const EMPTY_SHEET = [
  [0, 0],
  [8000, 4000],
]; // mm

/** @param {number} k @param {Part[]} parts */
function cameraFor(k, parts) {
  const camera = state.cameras[k];
  if (!camera.fits || !camera.width) return camera;
  const empty = EMPTY_SHEET.map((point) => point.map((value) => value / state.review.units.length.size));
  const whole = fitted(camera, parts[0]?.points.length > 2 ? extentOf(parts) : empty);
  if (JSON.stringify(whole) !== JSON.stringify(camera)) state.cameras[k] = whole;
  return state.cameras[k];
}

/** @param {Element} view @param {number} k */
function watchSize(view, k) {
  new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    state.cameras[k] = { ...state.cameras[k], width: contentRect.width, height: contentRect.height };
    redraw();
  }).observe(view);
}

/** @param {Camera} camera @param {Part[]} parts @param {string} clip */
function results(camera, parts, clip) {
  const [result, field, { truss, current }, { layers }] = [shownResult(), shownLoadCase()?.field, shownTruss(), state];
  /** @type {(name: keyof typeof layers, isNew: boolean, content: () => Child) => Virtual} */
  const layer = (name, isNew, content) =>
    h("g", { "data-layer": name, class: !isNew && "old" }, layers[name] && parts.length > 0 && content());
  const [ofMember, isSteered] = [!!result && isOfThisMember(result.source), truss !== shownLoadCase()?.truss];
  const failing =
    truss?.checks
      .filter(({ ok }) => !ok && layers.Checks)
      .map(({ subject }) => subject.split(".")[0])
      .join("\n") ?? "";
  return [
    h(
      "g.under",
      { "clip-path": `url(#${clip})` },
      layer("Field", ofMember, () => field && drawField(camera, field)),
      layer("Trajectories", ofMember, () => field && drawTrajectories(camera, field)),
      layer("Zones", current, () => truss && drawZones(camera, truss)),
    ),
    layer(
      "Cage",
      !!result && isCurrent(result.source) && !isSteered,
      () => result && drawCage(camera, result.cage, state.chosen?.subject ?? "", failing),
    ),
  ];
}

/** In two pictures, so that a drag does not make the browser paint the field and the cage again.
 * @param {number} k @param {Camera} camera @param {Part[]} parts */
function content(k, camera, parts) {
  const [labeller, clip, { truss, current }] = [new Labeller(), `concrete-${k}`, shownTruss()];
  const [faces, fault, loadCase] = [
    silhouette(camera, parts),
    state.preview ? null : faultInView(),
    shownLoadCase()?.loads,
  ];
  const how = { rated: state.layers.Checks, chosen: state.chosen?.subject };
  const idle = (/** @type {Part} */ { row }) =>
    !!loadCase && !state.data.combinations && String(row?.case ?? loadCase) !== loadCase;
  const shown = state.layers.Truss && parts.length > 0 ? truss : undefined;
  const under = [
    h("g", {}, drawGrid(camera)),
    h(
      "clipPath",
      { id: clip },
      faces.map((d) => h("path", { d, "clip-rule": "evenodd" })),
    ),
    h("rect.concrete", { width: camera.width, height: camera.height, "clip-path": `url(#${clip})` }),
    results(camera, parts, clip),
  ];
  const over = [
    drawMember(camera, parts, state.review.units, labeller, {
      chosen: state.chosen?.key,
      fault,
      editable: k === 0 && state.tool === "select",
      idle,
      forces: shownForces(),
    }),
    h(
      "g",
      { "data-layer": "Truss", class: !current && "old" },
      shown && [
        h("g", {}, drawTruss(camera, shown, { ...how, small: isCrowded(camera, shown) })),
        h("g", {}, labelTruss(camera, shown, labeller, how)),
      ],
    ),
    k === 0 && fault && !truss?.fault && drawFault(camera, parts, fault),
    (k === 0 || state.tool === "member") && drawCursor(camera, parts),
  ];
  return [h("svg", {}, under), h("svg.over", {}, over)];
}

/** @param {number} k of its camera */
export function sheet(k) {
  const parts = presentParts();
  const camera = cameraFor(k, parts);
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (!event.ctrlKey && !event.metaKey && sheetKey(k, event)) event.preventDefault();
  };
  const props = {
    id: `view-${k}`,
    tabindex: 0,
    role: "application",
    "aria-label": k ? "Second view" : "Drawing",
    "data-tool": state.tool,
  };
  return h(
    "div.sheet",
    { ...props, ...pointerHandlers(k), onkeydown, mounted: (/** @type {Element} */ view) => watchSize(view, k) },
    camera.width > 0 && content(k, camera, parts),
  );
}

/** A small picture that does nothing. @param {Data} data @param {Review} review @param {Point} size @param {Truss} [truss] */
export function thumbnail(data, review, [width, height], truss) {
  const parts = partsOf(data, review).filter(({ kind }) => !truss || (kind !== "load" && kind !== "cut"));
  const camera = fitted(
    { ...newCamera(review.inSpace ? "turning" : "plan"), width, height },
    extentOf(parts),
    truss ? [14, 24] : [40, 58],
  );
  return h(
    "svg.thumbnail",
    { viewBox: `0 0 ${width} ${height}`, width, height, "aria-hidden": "true" },
    parts.length > 0 && [
      h(
        "g",
        {},
        silhouette(camera, parts).map((d) => h("path.concrete", { d })),
      ),
      drawMember(camera, parts, review.units, new Labeller(), { fault: truss ? null : review.fault }),
      truss && drawTruss(camera, truss, { rated: false, small: true }),
    ],
  );
}
