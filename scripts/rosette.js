// Draws toolpaths/rosette.stl: a flower of twelve petals in a beaded dish, 70 mm across and 10 mm thick.

import { writeFileSync } from "node:fs";
import { binaryStl } from "./stl.js";

const [PETALS, SIDES] = [12, 120];
// In millimetres: the radii of the central boss, the petal tips, the flat field and the rim, and the height of the floor.
const [BOSS, TIPS, FIELD, RIM, FLOOR] = [7, 27, 29, 35, 5];

const steps = (count, from, to) => Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1)) / count);
const arch = (t) => Math.sqrt(Math.max(0, 1 - t * t));

/** Returns [radius, height] pairs from the centre outward. `side` is 0 along the middle of a petal and 1 between two. */
function profile(side) {
  const tip = TIPS - 7 * (1 - arch(0.95 * side));
  const petal = (t) => FLOOR + (2 + 2.6 * arch(0.9 * side) * Math.sin(2.6 * t) ** 2) * arch(t ** 4);
  return [
    ...[0, ...steps(5, 0, Math.PI / 2)].map((angle) => [BOSS * Math.sin(angle), FLOOR + 2 + 3 * Math.cos(angle)]),
    ...steps(12, 0, Math.PI / 2).map((angle) => [BOSS + (tip - BOSS) * Math.sin(angle), petal(Math.sin(angle))]),
    [FIELD, FLOOR],
    ...steps(8, 0, Math.PI).map((angle) => [
      (FIELD + RIM - (RIM - FIELD) * Math.cos(angle)) / 2,
      FLOOR + 3.5 * Math.sin(angle),
    ]),
    [RIM, 0],
    [0, 0],
  ];
}

const spokes = Array.from({ length: SIDES }, (_, i) => {
  const angle = (2 * Math.PI * i) / SIDES;
  const side = Math.abs(2 * (((i * PETALS) / SIDES) % 1) - 1);
  return profile(side).map(([radius, z]) => [radius * Math.cos(angle), radius * Math.sin(angle), z]);
});
const triangles = spokes.flatMap((spoke, i) => {
  const next = spokes[(i + 1) % SIDES];
  const quads = spoke.slice(1).flatMap((outer, k) => [
    [spoke[k], outer, next[k + 1]],
    [spoke[k], next[k + 1], next[k]],
  ]);
  // The two triangles that have a zero-length side on the axis are dropped.
  return quads.filter((_, k) => k !== 1 && k !== quads.length - 2);
});
writeFileSync(new URL("../toolpaths/rosette.stl", import.meta.url), binaryStl(triangles, "hodocam rosette"));
