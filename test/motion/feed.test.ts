/** Checks that fixed-feed steps and fitted arcs hold the programmed feed. */

import { describe, expect, test } from "vitest";
import { wholeEllipse } from "../../src/geometry/curves/curve.js";
import { generate, parseJob, readArtwork, simulate } from "../../src/index.js";
import { distanceBetween } from "../support/oracle.js";
import { cut, cutsIn, grbl } from "../support/programs.js";
import { disc, drawingOf, gridDrawing, phDrawing, polygon, random, rectangle, seeds } from "../support/shapes.js";

const ellipse = (a, b) => drawingOf(wholeEllipse({ centre: { x: 0, y: 0 }, u: { x: a, y: 0 }, v: { x: 0, y: b } }));
const lap = { tool: 3, entry: "plunge", feed: 3000 };
const ends = ({ from, X, Y }) => [
  { x: from.X, y: from.Y },
  { x: X, y: Y },
];
const lengthsIn = ({ gcode }) => cutsIn(gcode).map((move) => distanceBetween(...ends(move)));

/** A traced ellipse: 5,000 lines, with their ends rounded to a grid. */
function traced(grid) {
  const corner = (_, i) =>
    [50 * Math.cos((Math.PI * i) / 2500), 30 * Math.sin((Math.PI * i) / 2500)].map(
      (value) => grid * Math.round(value / grid),
    );
  return drawingOf(polygon(...Array.from({ length: 5000 }, corner)));
}

describe("fixed-feed steps", () => {
  test.each(["fixed-feed", "arcs"])(
    "with %s, a lap of an ellipse takes the time of its length at the feed, plus one start and stop",
    (motion) => {
      const program = cut(ellipse(50, 30), { ...lap, motion });
      const [before] = program.gcode.split(/(?<=G1 Z-1.*\n)/);
      const seconds =
        simulate(program.gcode.replace(/G0 Z5\nM5.*/s, ""), grbl).seconds - simulate(before, grbl).seconds;
      expect(seconds / (program.operations[0].length / 50 + 50 / 400)).toBeCloseTo(1, 2);
      expect(program.feed.held).toBeGreaterThan(0.97);
    },
  );

  test("a machine that takes corners slowly gets shorter steps, and so holds its feed", () => {
    const slowCornering = { ...grbl, junctionDeviation: 0.003, stepsPerMm: { x: 800, y: 800, z: 800 } };
    const job = parseJob({
      drawing: "a.svg",
      tool: { diameter: 3 },
      operations: [{ depth: 1, entry: "plunge", feed: 3000 }],
    });
    const [usual, own] = [grbl, slowCornering].map((machine) => generate(job, ellipse(9, 8), machine));
    expect(own.lines).toBeGreaterThan(1.2 * usual.lines);
    expect(own.feed.held).toBeGreaterThan(0.85);
    expect(simulate(usual.gcode, slowCornering).feeds.held).toBeLessThan(own.feed.held - 0.15);
  });

  test.each([
    [0.0001, "fixed-feed"],
    [0.001, "fixed-feed"],
    [0.005, "arcs"],
  ])("a dense polyline on a grid of %d mm gives almost no tiny moves, with %s", (grid, motion) => {
    const program = cut(traced(grid), { ...lap, motion });
    expect(lengthsIn(program).filter((length) => length < 0.15).length).toBeLessThan(3);
    expect(program.feed.held).toBeGreaterThan(0.97);
  });

  test("where the lines are as rough as the tolerance, the tolerance wins and the summary says so; arcs smooth them", () => {
    const [stepped, fitted] = ["fixed-feed", "arcs"].map((motion) => cut(traced(0.01), { ...lap, motion }));
    expect(stepped.feed.limitedBy.shortMoves + stepped.feed.limitedBy.bends).toBeGreaterThan(0.1);
    expect(fitted.feed.held).toBeGreaterThan(stepped.feed.held + 0.3);
    expect(cut(traced(0.005), lap).feed.held).toBeGreaterThan(0.9);
  });

  test("the tiny arcs at a polygon's blunt corners are merged into its sides", () => {
    const corner = (_, i) => [200 * Math.cos((Math.PI * i) / 100), 200 * Math.sin((Math.PI * i) / 100)];
    const lengths = lengthsIn(cut(drawingOf(polygon(...Array.from({ length: 200 }, corner))), lap));
    expect([lengths.length <= 201, lengths.filter((length) => length < 6).length <= 1]).toEqual([true, true]);
  });
});

describe("the summary of the feed", () => {
  const limitOf = (gcode, machine = grbl) => {
    const { held, limitedBy } = simulate(`G21 G91\n${gcode}`, machine).feeds;
    expect(Object.values(limitedBy).reduce((a, b) => a + b, held)).toBeCloseTo(1, 9);
    return Object.entries(limitedBy).sort((a, b) => b[1] - a[1])[0][0];
  };

  test.each([
    ["corners", "G1 X10 F3000\nY10\nX-10\nY-10\n"],
    ["bends", "G2 X0 Y0 I1 F3000\n".repeat(10)],
    ["shortMoves", `G1 F3000\n${"X0.05\n".repeat(2000)}`],
    ["topSpeed", "G1 X100 F9000\n"],
  ])("names %s as the limit", (limit, gcode) => {
    expect(limitOf(gcode)).toBe(limit);
  });

  test("generate gives the figures that the simulator finds", () => {
    const program = cut(drawingOf(rectangle(0, 0, 30, 20)), { ...lap, op: "inside" });
    expect(simulate(program.gcode, grbl).feeds).toMatchObject(program.feed);
    expect(program.feed.limitedBy.corners).toBeGreaterThan(0.2);
  });
});

describe("fitted arcs", () => {
  /** The headings at which a printed move leaves and arrives. */
  function headingsOf(move) {
    const [from, to] = ends(move);
    if (move.G === 1) return [0, 1].map(() => Math.atan2(to.y - from.y, to.x - from.x));
    const turn = ((move.G === 3 ? 1 : -1) * Math.PI) / 2;
    return [from, to].map((p) => Math.atan2(p.y - from.y - move.J, p.x - from.x - move.I) + turn);
  }

  test("an ellipse becomes a few arcs that are tangent as printed, through ramps and levels too", () => {
    const moves = cutsIn(cut(ellipse(50, 30), { tool: 3, depth: 2, motion: "arcs" }).gcode);
    const kinks = moves
      .slice(1)
      .map((move, i) => Math.abs(Math.sin((headingsOf(move)[0] - headingsOf(moves[i])[1]) / 2)) * 2);
    expect(Math.max(...kinks)).toBeLessThan(0.002);
    expect(moves.every(({ G }) => G > 1)).toBe(true);
    expect(cutsIn(cut(ellipse(50, 30), { ...lap, motion: "arcs" }).gcode).length).toBeLessThan(28);
  });

  test("true lines and arcs stay, and the parts of one circle are joined", () => {
    const moves = cutsIn(cut(drawingOf(polygon([0, 0], [40, 0], [0, 10])), { ...lap, motion: "arcs" }).gcode);
    expect(moves.map(({ G }) => G).sort()).toEqual([1, 1, 1, 2, 2, 2]);
  });

  test("text takes under a third of the lines", async () => {
    const text = await readArtwork(parseJob({ lettering: [{ text: "Gauges 38", height: 30 }] }));
    const [stepped, fitted] = ["fixed-feed", "arcs"].map((motion) => cut(text, { ...lap, motion }).lines);
    expect(fitted).toBeLessThan(stepped / 3);
  });

  test("random shapes pass verification, at any tolerance and in inches", () => {
    for (const seed of seeds(25)) {
      const rng = random(seed);
      const drawing = rng.pick([gridDrawing, phDrawing])(rng);
      const operation = {
        op: rng.pick(["outside", "on"]),
        tool: rng.pick([0.2, 1, 3]),
        feed: rng.pick([500, 4000]),
        depth: 1.5,
        motion: "arcs",
      };
      const job = { tolerance: rng.pick([0.002, 0.01, 0.1]), outputUnits: rng.pick(["mm", "in"]) };
      expect(cut(drawing, operation, job).operations[0].deviation, `seed ${seed}`).toBeLessThan(job.tolerance);
    }
  });

  test("fitted arcs are refused where arcs are turned off", () => {
    expect(() => cut(ellipse(9, 5), { motion: "arcs" }, { arcs: false })).toThrow(/the job has arcs turned off/);
  });
});

describe("the feed at the edge", () => {
  test.each(["fixed-feed", "arcs"])(
    "with %s, a lap of an ellipse takes the time of its wall's length at the feed",
    (motion) => {
      const moves = cutsIn(
        cut(ellipse(20, 12), { op: "inside", tool: 10, entry: "plunge", feed: 600, feedAt: "edge", motion }).gcode,
      );
      const lengthOf = (move) => {
        const [chord, radius] = [distanceBetween(...ends(move)), Math.hypot(move.I, move.J)];
        return move.G === 1 ? chord : 2 * radius * Math.asin(chord / 2 / radius);
      };
      const minutes = moves.reduce((sum, move) => sum + lengthOf(move) / move.F, 0);
      expect((600 * minutes) / 102.108).toBeCloseTo(1, 2);
    },
  );

  test("round a small boss the centre goes no faster than the machine can turn", () => {
    const feeds = cutsIn(
      cut(drawingOf(disc(0, 0, 0.5)), { tool: 7, entry: "plunge", feed: 1000, feedAt: "edge" }).gcode,
    ).map(({ F }) => F);
    expect(feeds[0]).toBeCloseTo(60 * Math.sqrt(400 * 4), -1);
  });
});
