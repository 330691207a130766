// Times each 3D operation on a wavy model that is 100 mm square and has 200,000 triangles.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { binaryStl } from "../scripts/stl.js";
import { folder, measure } from "./measure.js";

const [COLUMNS, ROWS] = [320, 313];

/** Returns a vertex of the model: hills 12 mm high, with ripples on them and a sharp valley around the middle. */
function corner(i, j) {
  const [x, y] = [(100 * i) / COLUMNS, (100 * j) / ROWS];
  const hills = 4 * Math.sin(x / 9) * Math.cos(y / 7) + 0.5 * Math.sin(x / 1.5 + Math.cos(y / 2));
  return [x, y, hills + Math.min(3, 0.8 * Math.abs(Math.hypot(x - 50, y - 50) - 30))];
}

const triangles = Array.from({ length: COLUMNS * ROWS }, (_, cell) => [
  cell % COLUMNS,
  Math.floor(cell / COLUMNS),
]).flatMap(([i, j]) => [
  [corner(i, j), corner(i + 1, j), corner(i + 1, j + 1)],
  [corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)],
]);
writeFileSync(join(folder, "relief.stl"), binaryStl(triangles));

for (const flags of [
  "--op finish --shape ball --tool 3 --stepover 0.2",
  "--op finish --shape ball --tool 6 --stepover 0.2",
  "--op rough --tool 6",
  "--op waterline --shape ball --tool 3",
  "--op pencil --shape ball --tool 3",
])
  measure(flags, ["generate", "relief.stl", ...flags.split(" "), "-o", "relief.nc"], 3);
