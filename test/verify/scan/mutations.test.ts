/** Spoils the text of a program between printing and reading back, and expects the verifier to withhold it. */

import { afterEach, describe, expect, test, vi } from "vitest";
import { UnsafeError } from "../../../src/index.js";
import { burnsIn, laserMoves, pictureOf, scanWith } from "../../support/scans.js";
import { disc, drawingOf, random } from "../../support/shapes.js";

const spoiler = vi.hoisted(() => ({ edit: undefined }));

vi.mock("../../../src/gcode/post.js", async (original) => {
  const real = await original();
  const post = (...args) => {
    const posted = real.post(...args);
    return { ...posted, gcode: spoiler.edit?.(posted.gcode) ?? posted.gcode };
  };
  return { ...real, post };
});

afterEach(() => {
  spoiler.edit = undefined;
});

/** Returns an edit that changes some moves, and prints every move in full so that the change goes no further. */
const changing = (choose, change) => (gcode) => {
  const [moves, lines] = [laserMoves(gcode), gcode.split("\n")];
  const chosen = new Set(choose(moves));
  for (const move of moves) {
    const { to, isRapid, power, feed } = chosen.has(move) ? { ...move, ...change(move) } : move;
    lines[move.line - 1] = `G${isRapid ? 0 : 1} X${to.x} Y${to.y} S${power} F${feed || 1000}`;
  }
  return lines.join("\n");
};

const middleOf = (moves) => moves.slice(moves.length >> 1, (moves.length >> 1) + 1);
const aBurn = (moves) => middleOf(moves.filter(({ power }) => power > 0));

/** The moves of the scan line with the burn at this share of the way through. */
const aLine = (share) => (moves) => {
  const at = moves.indexOf(
    moves.filter(({ power }) => power > 0).at(share * (moves.filter(({ power }) => power > 0).length - 1)),
  );
  const [first, end] = [
    moves.findLastIndex((move, i) => i < at && move.isRapid),
    moves.findIndex((move, i) => i > at && move.isRapid),
  ];
  return moves.slice(first + 1, end < 0 ? undefined : end);
};

const rng = random(1);
const photograph = pictureOf(80, 40, 0.1, (x) => (x >= 36 && x < 44 ? 0 : rng.between(0.7, 0.95)));
const ring = drawingOf(disc(30, 30, 6), disc(30, 30, 3));

const JOBS = {
  "a fill": () => scanWith(ring, { op: "fill", stepover: 0.4 }),
  "an oblique, crosshatched fill": () => scanWith(ring, { op: "fill", stepover: 0.4, passAngle: 25, crosshatch: true }),
  "a picture in grey": () => scanWith(photograph, { op: "image" }),
  "an oblique picture": () => scanWith(photograph, { op: "image", passAngle: 20 }),
  "a dithered picture": () => scanWith(photograph, { op: "image", tones: "dither" }),
  "a picture in black and white": () => scanWith(photograph, { op: "image", tones: "threshold" }),
};

const gapsIn = (moves) =>
  moves.filter(
    (move, i) => move.length > 0.5 && move.power === 0 && moves[i - 1]?.power > 0 && moves[i + 1]?.power > 0,
  );

const MUTATIONS = {
  "a missing line": [changing(aLine(0.5), () => ({ power: 0 })), /unburnt|too few dots/],
  "a burnt link": [
    changing(
      (moves) => middleOf(moves.filter(({ isRapid }) => isRapid)),
      () => ({ isRapid: false, power: 500 }),
    ),
    /between the scan lines|overscan/,
  ],
  "a burnt gap": [
    changing(
      (moves) => middleOf(gapsIn(moves)),
      () => ({ power: 500 }),
    ),
    /outside the shapes|is white/,
  ],
  "a burnt overscan": [
    changing(
      (moves) => aLine(0.5)(moves).slice(0, 1),
      () => ({ power: 500 }),
    ),
    /overscan/,
  ],
  "a gap crossed by a rapid": [
    changing(
      (moves) => middleOf(gapsIn(moves)),
      () => ({ isRapid: true }),
    ),
    /overscan/,
  ],
  "one wrong power": [changing(aBurn, () => ({ power: 600 })), /60% power/],
  "a wrong feed": [changing(aLine(0.5), () => ({ feed: 900 })), /at 900 mm\/min/],
  "a burn off its line": [
    changing(aBurn, ({ to }) => ({ to: { x: to.x + 0.02, y: to.y - 0.03 } })),
    /between the scan lines|overscan/,
  ],
  "a beam that is never switched on": [(gcode) => gcode.replace("M4 S0", "M5"), /unburnt|too few dots/],
};

describe.each(Object.entries(JOBS))("%s", (_, generate) => {
  test("passes if it is only printed in another way", () => {
    const { gcode } = generate();
    spoiler.edit = changing(() => []);
    expect(burnsIn(generate().gcode)).toEqual(burnsIn(gcode));
  });

  test.each(Object.entries(MUTATIONS))("is withheld for %s", (_, [edit, message]) => {
    spoiler.edit = edit;
    expect(generate).toThrow(UnsafeError);
    expect(generate).toThrow(message);
  });
});

test.each([0, 1])("a fill is withheld without its outermost line on side %d", (share) => {
  spoiler.edit = changing(aLine(share), () => ({ power: 0 }));
  expect(JOBS["a fill"]).toThrow(/leaves a scan line unburnt/);
});

test("a fill is withheld if a burn stops 0.03 mm short, or if one of its passes lacks a line", () => {
  spoiler.edit = changing(aBurn, ({ from, to }) => ({ to: { x: to.x + 0.03 * Math.sign(from.x - to.x), y: to.y } }));
  expect(JOBS["a fill"]).toThrow(/unburnt/);
  spoiler.edit = changing(aLine(0.2), () => ({ power: 0 }));
  expect(() => scanWith(ring, { op: "fill", passes: 2 })).toThrow(/1 time, and not 2 times/);
});

const light = () =>
  scanWith(
    pictureOf(64, 64, 0.1, () => 0.3),
    { op: "image", tones: "dither" },
  );

test("one pixel that is 3% of full power off is found, and so is a light grey that lacks dots or a line", () => {
  spoiler.edit = changing(aBurn, ({ power }) => ({ power: power - 30 }));
  expect(JOBS["a picture in grey"]).toThrow(/where the picture needs/);
  spoiler.edit = changing(
    (moves) => moves.filter((_, i) => i % 3 === 0),
    () => ({ power: 0 }),
  );
  expect(light).toThrow(/too few dots/);
  spoiler.edit = changing(aLine(0.5), () => ({ power: 0 }));
  expect(light).toThrow(/leaves 1 row of the picture unburnt/);
});
