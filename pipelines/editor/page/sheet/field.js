// The stress field, its trajectories, and the cage.

import { h, remembered } from "../dom.js";
import { axesOf, pathOf, projector } from "./camera.js";
import { gripped } from "./member.js";

const SHADES = 127; // on each side of zero
const [TENSION, COMPRESSION, NONE] = [
  [226, 120, 104],
  [112, 160, 208],
  [246, 245, 241],
];
const MAIN = ["tie", "hanger", "starter"];

/** @type {WeakMap<FieldImage, string>} */
const pictures = new WeakMap();

/** @param {FieldImage} image */
function pictureOf(image) {
  const [[width, height], shades] = [image.counts, atob(image.shades)];
  const [canvas, pixels] = [
    Object.assign(document.createElement("canvas"), { width, height }),
    new ImageData(width, height),
  ];
  for (let k = 0; k < shades.length; k++) {
    const share = shades.charCodeAt(k) / SHADES - 1;
    const colour = NONE.map((plain, c) => plain + Math.abs(share) * ((share > 0 ? TENSION : COMPRESSION)[c] - plain));
    pixels.data.set([...colour, 255], 4 * ((height - 1 - Math.floor(k / width)) * width + (k % width)));
  }
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return canvas.toDataURL();
}

/** A view that turns has none. @param {Camera} camera @param {Field} field */
export function drawField(camera, field) {
  const axes = axesOf(camera);
  const image =
    camera.view !== "turning" && field.images.find((each) => each.axes.every((axis, k) => axes[k][axis] === 1));
  if (!image) return null;
  if (!pictures.has(image)) pictures.set(image, pictureOf(image));
  const [low, high] = [image.low, image.high].map((corner) =>
    projector(camera)([0, 1, 2].map((axis) => corner[image.axes.indexOf(axis)] ?? 0)),
  );
  return h("image", {
    href: pictures.get(image),
    x: low[0],
    y: high[1],
    width: high[0] - low[0],
    height: low[1] - high[1],
    preserveAspectRatio: "none",
  });
}

export const drawTrajectories = remembered((/** @type {Camera} */ camera, /** @type {Field} */ field) =>
  [true, false].map((tension) => {
    const lines = field.trajectories.filter((line) => line.tension === tension).map(({ points }) => points);
    return h("path.trajectory", { class: tension ? "tension" : "compression", d: pathOf(camera, lines) });
  }),
);

/** To scale. Bars that lie behind each other in the view are drawn once. */
export const drawCage = remembered(
  (
    /** @type {Camera} */ camera,
    /** @type {Bars[]} */ cage,
    /** @type {string} */ chosen,
    /** @type {string} */ failing,
  ) =>
    cage.map(({ mark, purpose, callout, diameter, lines }) => {
      const d = [...new Set(lines.map((line) => pathOf(camera, [line])))].join("");
      const kind = [
        MAIN.includes(purpose) && "main",
        mark === chosen && "chosen",
        failing.split("\n").includes(mark) && "fails",
      ];
      const props = {
        d,
        "stroke-width": Math.max(diameter * camera.scale, 0.7),
        class: kind.filter(Boolean).join(" "),
      };
      return h(
        "path.bars",
        { ...props, ...gripped({ subject: mark }) },
        h("title", {}, `${mark} ${purpose}: ${callout}`),
      );
    }),
);
