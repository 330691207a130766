// Draws toolpaths/moonrise.png: the seascape in a circle, on white.

import { writeFileSync } from "node:fs";
import { encode } from "fast-png";
import { seascapeAt } from "./seascape.js";

const SIDE = 480;
/** Fewer greys make a smaller file, and wood shows no more than these. */
const GREYS = 52;

const data = Uint8Array.from({ length: SIDE * SIDE }, (_, i) => {
  let sum = 0;
  for (const [dx, dy] of [0.25, 0.75].flatMap((a) => [0.25, 0.75].map((b) => [a, b]))) {
    const [x, y] = [((i % SIDE) + dx) / SIDE, (Math.floor(i / SIDE) + dy) / SIDE];
    const radius = Math.hypot(x - 0.5, y - 0.5);
    sum += radius > 0.5 ? 1 : radius > 0.492 ? 0 : seascapeAt(x, y);
  }
  return (Math.round((sum / 4) * (GREYS - 1)) * 255) / (GREYS - 1);
});

writeFileSync(
  new URL("../toolpaths/moonrise.png", import.meta.url),
  encode({ width: SIDE, height: SIDE, data, channels: 1 }, { zlib: { level: 9 } }),
);
