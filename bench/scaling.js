// Measures how the time and memory of `hodocam offset` grow with the number of curves.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, printRow, timeAndMemory } from "./measure.js";

const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" viewBox="0 0 1000 1000">${body}</svg>`;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Returns the corners of `count` cells of 10 mm, arranged in a square. */
const grid = (count) =>
  times(count, (i) => [10 * (i % Math.ceil(Math.sqrt(count))), 10 * Math.floor(i / Math.ceil(Math.sqrt(count)))]);

/** Returns the points of a ring with a wave about every 6 mm, and `perWave` points on each wave. */
function wavyRing(count, perWave) {
  const waves = count / perWave;
  return times(count, (i) => {
    const angle = (2 * Math.PI * i) / count;
    const radius = waves + Math.sin(waves * angle);
    return `${(radius * Math.cos(angle)).toFixed(5)} ${(radius * Math.sin(angle)).toFixed(5)}`;
  });
}

const DRAWINGS = {
  "Loose DXF lines, to be joined": (count) => {
    const sides = [
      [0, 0, 6, 0],
      [6, 6, 6, 0],
      [6, 6, 0, 6],
      [0, 0, 0, 6],
    ];
    const lines = sides.flatMap(([a, b, c, d]) =>
      grid(count / 4).map(([x, y]) => `0 LINE 10 ${x + a} 20 ${y + b} 11 ${x + c} 21 ${y + d}`),
    );
    return ["a.dxf", `0 SECTION 2 ENTITIES ${lines.join(" ")} 0 ENDSEC 0 EOF`.replaceAll(" ", "\n")];
  },
  "Crossing circles, to be welded": (count) => [
    "a.svg",
    svg(
      grid(count / 4)
        .map(([x, y]) => `<circle cx="${x}" cy="${y}" r="5.3"/>`)
        .join(""),
    ),
  ],
  "One dense polyline, to be refitted": (count) => [
    "a.svg",
    svg(`<polygon points="${wavyRing(count, 100).join(" ")}"/>`),
  ],
  "One outline of Béziers": (count) => {
    const points = wavyRing(2 * count, 16);
    return ["a.svg", svg(`<path d="M${points.at(-1)}Q${points.join(" ")}z"/>`)];
  },
};

const RUNS = 3;
const SIZES = [2000, 10_000, 30_000, 100_000, 200_000];

printRow(["Drawing", ...SIZES.map((size) => size.toLocaleString("en"))]);
printRow(["---", ...SIZES.map(() => "---")]);
for (const [title, draw] of Object.entries(DRAWINGS)) {
  const cells = SIZES.map((size) => {
    const [name, text] = draw(size);
    writeFileSync(join(folder, name), text);
    return timeAndMemory(["offset", name, "--distance", "1.5"], RUNS).join(", ");
  });
  printRow([title, ...cells]);
}
