import { expect, test } from "vitest";
import { Writer } from "../../src/gcode/writer.js";
import { line } from "../../src/geometry/curves/segment.js";
import { toMachineMoves } from "../../src/motion/moves.js";
import { linkCuts } from "../../src/toolpath/linking.js";
import { follow, straight, vertical } from "../../src/toolpath/toolpath.js";
import { Travel } from "../../src/toolpath/travel.js";
import { grbl } from "../support/programs.js";

const point = (x, y = 0) => ({ x, y });

const travel = new Travel({ safeZ: 5, retractZ: 5, clamps: [], pins: [], tool: { diameter: 3 }, climbCost: 5 });
const LINKS = { travel, endZ: 5, lowerFeed: 600 };

/** Links one cut, and prints it. */
function print(cut, isLaser) {
  const linked = linkCuts([cut], { ...LINKS, isLaser });
  const settings = {
    feed: 800,
    plunge: 250,
    feedAt: "centre",
    motion: "fixed-feed",
    machine: grbl,
    tolerance: 0.01,
    arcs: true,
  };
  const writer = new Writer({ decimals: 3, unit: 1, isLaser, powerWord: (percent) => `S${10 * percent}` });
  writer.usePower(50, 50);
  for (const move of toMachineMoves(linked, { cuts: [cut] }, settings)) writer.move(move);
  return writer.text.trim().split("\n");
}

test("links travel at the safe height, and lower quickly through what is cleared", () => {
  const cut = { start: point(1), clearZ: -4, moves: [vertical(-5), straight(point(9), -5)] };
  expect(print(cut, false)).toEqual([
    "G0 Z5",
    "G0 X1 Y0",
    "G0 Z1",
    "G1 Z-3 F600",
    "G1 Z-5 F250",
    "G1 X9 F800",
    "G0 Z5",
  ]);
  expect(linkCuts([cut], LINKS).map(({ role }) => role)).toEqual([
    "link",
    "link",
    "link",
    "link",
    "entry",
    "cut",
    "link",
  ]);
});

test("a move's own feed and power are printed for that move alone, and a laser is off above Z0", () => {
  const stretch = (from, z, own = {}) => ({ ...follow(line(point(from), point(from + 10)), z), ...own });
  const moves = [
    vertical(-1),
    stretch(0, -1),
    stretch(10, -1, { feed: 300 }),
    stretch(20, -1, { power: 20 }),
    stretch(30, -1),
    vertical(0),
    stretch(40, 0),
  ];
  expect(print({ start: point(0), moves }, true)).toEqual([
    "G0 X0 Y0",
    "G1 X10 F800",
    "G1 X20 F300",
    "G1 X30 F800 S200",
    "G1 X40 S500",
    "G0 X50",
  ]);
});
