// Measures tracing against the truth. Known outlines are rendered with rsvg-convert, spoilt in several ways, and traced.
// Distances are in pixels. With a folder as its argument, it also draws each trace over the true outlines there.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode, encode } from "fast-png";
import jpeg from "jpeg-js";
import { blurPicture } from "../dist/drawing/picture-filters.js";
import { flatten } from "../dist/geometry/curves/curve.js";
import { boxOfChord } from "../dist/geometry/primitives/box.js";
import { angleBetween, distance, distanceToChord, lerp, radians, subtract } from "../dist/geometry/primitives/point.js";
import { BoxTree } from "../dist/geometry/spatial/box-tree.js";
import { segmentsThrough } from "../dist/geometry/spatial/polyline-index.js";
import { outlinesOfText, parseDrawing, readFont } from "../dist/index.js";

const [WIDTH, HEIGHT] = [900, 600];
const FLATTEN_TOLERANCE = 0.002;
/** A true corner turns by this much, and is kept if the trace has a corner within this many pixels of it. */
const [MIN_CORNER_TURN, CORNER_REACH] = [radians(25), 1.5];
/** A corner of the trace is false if it turns by this much, with no true corner within twice the reach. */
const MIN_FALSE_TURN = radians(5);

const page = (body) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}">${body}</svg>`;
const ring = (x, y, count, ...radii) =>
  `<polygon points="${Array.from({ length: count }, (_, i) => {
    const [angle, radius] = [0.2 + (2 * Math.PI * i) / count, radii[i % radii.length]];
    return `${x + radius * Math.cos(angle)},${y + radius * Math.sin(angle)}`;
  }).join(" ")}"/>`;

const SHAPES = `<circle cx="100.3" cy="100.6" r="80"/><circle cx="100" cy="100" r="31.4"/><circle cx="205" cy="30" r="8"/>
<rect x="230.3" y="30.7" width="150" height="110.5"/><rect x="420" y="30" width="150" height="100" transform="rotate(3 495 80)"/>
<rect x="620" y="30" width="220" height="120" rx="25" transform="rotate(-8 730 90)"/>${ring(110, 300, 10, 95, 38)}
${ring(320, 280, 12, 90)}<ellipse cx="550" cy="270" rx="110" ry="60" transform="rotate(25 550 270)"/>
<path d="M720 250H850a30 30 0 0 1 0 60H720a30 30 0 0 1 0-60Z" transform="rotate(40 785 280)"/>
<path d="M110 570L40 490A45 45 0 0 1 110 440A45 45 0 0 1 180 490Z"/><path d="M300 420A80 80 0 1 0 360 550A95 95 0 0 1 300 420Z"/>
<path d="M420 500C420 400 520 400 550 450S640 480 660 520S600 590 550 550S420 600 420 500Z"/><path d="M700 570L880 540L720 520L760 420L690 440Z"/>`;

const font = await readFont("sans");
const lettering = (text, height) =>
  outlinesOfText({ text, height, at: [20.3, 470.3], align: "left", lineSpacing: 1.6, layer: "text" }, font);
const TRUTHS = {
  shapes: (await parseDrawing(Buffer.from(page(SHAPES)), "a.svg", { units: "mm" })).outlines,
  "capitals of 100": lettering("Rag&Q 48 B\nSphinx 2% f\nJet, Wyk 36", 100),
  "capitals of 25": lettering("Jackdaws love my big sphinx\nOF QUARTZ & 1234567890", 25),
};

const polygonsOf = (outlines) => outlines.map(({ curves }) => flatten(curves, FLATTEN_TOLERANCE));
const pathOf = (outlines) =>
  polygonsOf(outlines)
    .map((points) => `M${points.map(({ x, y }) => `${x.toFixed(3)} ${(HEIGHT - y).toFixed(3)}`).join(" ")}Z`)
    .join("");

function render(outlines) {
  const input = page(`<path fill-rule="evenodd" d="${pathOf(outlines)}"/>`);
  const { data, channels } = decode(execFileSync("rsvg-convert", ["-b", "white"], { input }));
  return Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => data[channels * i]);
}

const asPng = (data) => encode({ width: WIDTH, height: HEIGHT, channels: 1, data });
const asJpeg = (greys, quality) =>
  jpeg.encode(
    { width: WIDTH, height: HEIGHT, data: Uint8Array.from({ length: 4 * greys.length }, (_, i) => greys[i >> 2]) },
    quality,
  ).data;

/** Blurs the picture, turns it to grey ink on grey paper, and adds noise with a deviation of 10 levels. */
function scanned(levels) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647 - 0.5;
  };
  const blurred = blurPicture({ width: WIDTH, height: HEIGHT, levels }).levels;
  return Uint8Array.from(blurred, (level) => 50 + (level * 160) / 255 + 20 * (random() + random() + random()));
}

const SPOILERS = {
  "anti-aliased PNG": asPng,
  "black and white PNG": (greys) => asPng(greys.map((grey) => (grey < 128 ? 0 : 255))),
  "JPEG, quality 50": (greys) => asJpeg(greys, 50),
  "noisy scan, JPEG": (greys) => asJpeg(scanned(greys), 75),
};

/** The distances from points half a pixel apart on one set of outlines to the other set. */
function distancesBetween(from, to) {
  const chords = polygonsOf(to).flatMap(segmentsThrough);
  const tree = new BoxTree(chords.map(boxOfChord));
  const distanceOf = (p, reach = 0.25) => {
    const least = Math.min(...tree.around(p, reach).map((i) => distanceToChord(p, chords[i].start, chords[i].end)));
    return least <= reach ? least : distanceOf(p, 4 * reach);
  };
  return polygonsOf(from).flatMap((points) => {
    let due = 0;
    return points.slice(1).flatMap((end, i) => {
      const [found, length] = [[], distance(points[i], end)];
      for (; due < length; due += 0.5) found.push(distanceOf(lerp(points[i], end, due / length)));
      due -= length;
      return found;
    });
  });
}

const cornersOf = (outlines, minTurn) =>
  outlines.flatMap(({ curves }) =>
    curves.flatMap((curve, i) => {
      const [before, after] = [curves.at(i - 1), curve].map((each) => flatten([each], 1e-5));
      const turn = angleBetween(subtract(before.at(-1), before.at(-2)), subtract(after[1], after[0]));
      return Math.abs(turn) >= minTurn ? [curve.start] : [];
    }),
  );

const kindsOf = (outlines) =>
  ["line", "arc", "bezier"]
    .map((kind) => outlines.flatMap(({ curves }) => curves.filter((each) => each.kind === kind)).length)
    .join(", ");

console.log("| Picture | Outlines | Mean | Worst | Corners kept | False corners | Lines, arcs, other curves |");
for (const [name, truth] of Object.entries(TRUTHS)) {
  const greys = render(truth);
  const corners = cornersOf(truth, MIN_CORNER_TURN);
  console.log(`| ${name}, as drawn | ${truth.length} | | | ${corners.length} | | ${kindsOf(truth)} |`);
  for (const [i, [spoiler, spoil]] of Object.entries(SPOILERS).entries()) {
    const { outlines, warnings } = await parseDrawing(spoil(greys), "a.png", { units: "mm" });
    const errors = [...distancesBetween(outlines, truth), ...distancesBetween(truth, outlines)];
    const [mean, worst] = [errors.reduce((a, b) => a + b) / errors.length, errors.reduce((a, b) => Math.max(a, b))];
    const [found, allTrue] = [outlines, truth].map((each) => cornersOf(each, MIN_FALSE_TURN));
    const kept = corners.filter((p) => found.some((q) => distance(p, q) <= CORNER_REACH));
    const invented = found.filter((p) => allTrue.every((q) => distance(p, q) > 2 * CORNER_REACH));
    const cells = [
      spoiler,
      outlines.length,
      mean.toFixed(3),
      worst.toFixed(2),
      kept.length,
      invented.length,
      kindsOf(outlines),
    ];
    console.log(`| ${cells.join(" | ")} |`);
    if (!process.argv[2]) continue;
    console.log(warnings.map(({ message }) => message).join("\n"));
    const dots = (points, radius, fill) =>
      points.map(({ x, y }) => `<circle cx="${x}" cy="${HEIGHT - y}" r="${radius}" fill="${fill}"/>`).join("");
    const joints = outlines.flatMap(({ curves }) => curves.map(({ start }) => start));
    const drawn = `<path fill="#ddd" fill-rule="evenodd" d="${pathOf(truth)}"/><path fill="none" stroke="black" stroke-width="0.4" d="${pathOf(outlines)}"/>`;
    writeFileSync(
      join(process.argv[2], `${name.replaceAll(" ", "-")}-${i}.svg`),
      page(drawn + dots(joints, 0.8, "blue") + dots(found, 1, "red")),
    );
  }
}
