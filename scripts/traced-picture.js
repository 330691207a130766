// Draws docs/images/traced.svg: the pixels of a small emblem, with the outlines that are traced from them.
import { writeFileSync } from "node:fs";
import { encode } from "fast-png";
import { flatten } from "../dist/geometry/curves/curve.js";
import { parseDrawing } from "../dist/index.js";

const [WIDTH, HEIGHT, SAMPLES, ZOOM] = [96, 36, 8, 8];
const COLOURS = { line: "#1463d8", arc: "#d9480f", bezier: "#0b8a63" };

/** A crescent, a plate with a diamond hole, and a pebble. */
function isInk(x, y) {
  const crescent = Math.hypot(x - 17, y - 18) < 14 && Math.hypot(x - 25, y - 21) > 11;
  const [u, v] = [0.94 * (x - 47) + 0.34 * (y - 18), 0.94 * (y - 18) - 0.34 * (x - 47)].map(Math.abs);
  const plate = Math.hypot(Math.max(0, u - 7), Math.max(0, v - 5)) < 6 && u / 8 + v / 6 > 1;
  const angle = Math.atan2(y - 18, x - 79);
  return crescent || plate || Math.hypot(x - 79, y - 18) < 12 + 2.2 * Math.sin(3 * angle + 1) + Math.cos(2 * angle);
}

const data = Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => {
  let white = 0;
  for (let k = 0; k < SAMPLES ** 2; k++) {
    const [dx, dy] = [k % SAMPLES, Math.floor(k / SAMPLES)].map((step) => (step + 0.5) / SAMPLES);
    white += !isInk((i % WIDTH) + dx, HEIGHT - Math.floor(i / WIDTH) - dy);
  }
  return Math.round((255 * white) / SAMPLES ** 2);
});
const { outlines } = await parseDrawing(encode({ width: WIDTH, height: HEIGHT, channels: 1, data }), "a.png", {
  units: "mm",
});

const place = ({ x, y }) => [x, HEIGHT - y].map((value) => value.toFixed(2));
const pixelsOf = (shade) =>
  [...data.keys()]
    .flatMap((i) => (Math.round(data[i] / 32) === shade ? [`M${i % WIDTH} ${Math.floor(i / WIDTH)}h1v1h-1z`] : []))
    .join("");
const curves = outlines.flatMap((outline) => outline.curves);
const elements = [
  `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
  ...Array.from(
    { length: 8 },
    (_, shade) => `<path opacity="${(0.4 - shade / 20).toFixed(2)}" d="${pixelsOf(shade)}"/>`,
  ),
  ...curves.map(
    (curve) =>
      `<path fill="none" stroke="${COLOURS[curve.kind]}" stroke-width="0.25" d="M${flatten([curve], 0.01).flatMap(place).join(" ")}"/>`,
  ),
  ...curves.map(({ start }) => `<circle cx="${place(start)[0]}" cy="${place(start)[1]}" r="0.35"/>`),
];
writeFileSync(
  new URL("../docs/images/traced.svg", import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${ZOOM * WIDTH}" height="${ZOOM * HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}">\n<title>Pixels and their traced outlines</title>\n${elements.join("\n")}\n</svg>\n`,
);
