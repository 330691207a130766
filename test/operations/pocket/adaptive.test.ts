import { describe, expect, test } from "vitest";
import { generate, InputError, parseJob, parseMachine } from "../../../src/index.js";
import { burn, codesOf, cutParts, layered, on, plate, route } from "../../support/jobs.js";
import { cut, grbl, movesIn } from "../../support/programs.js";
import { disc, drawingOf, phDrawing, polygon, random, rectangle, seeds, slot } from "../../support/shapes.js";
import { fromRectangle } from "../../support/stock.js";
import { measureWidth, stepsIn } from "../../support/width-meter.js";

const ADAPTIVE = { op: "pocket", strategy: "adaptive", stepover: 1.5, depth: 3, stepDown: 3, feed: 1000 };
const adaptive = (drawing, operation?, job?) => cut(drawing, { ...ADAPTIVE, ...operation }, job);
const rings = (drawing, operation?, job?) => adaptive(drawing, { ...operation, strategy: "rings" }, job);
const measure = ({ gcode }, { tool = 6, stepDown = 3, isSolid = undefined } = {}) =>
  measureWidth([{ gcode, diameter: tool }], { stepDown, feed: ADAPTIVE.feed, isSolid });

/** The meter's cells add up to this share to the width. */
const METER_ERROR = 0.06;

function expectWithin({ peak, fastPeak }, width, name = "") {
  expect(peak, name).toBeLessThan((1 + METER_ERROR) * width);
  expect(fastPeak, name).toBeLessThan(0.15 * width);
}

/** Two programs leave the same stock, but within a tenth of a millimetre of a step in the first. */
function expectSameStock(wanted, found, [left, bottom, right, top], name = "") {
  const wrong = [];
  for (let x = left; x < right; x += 0.23)
    for (let y = bottom; y < top; y += 0.23) {
      const height = wanted.heightAt(x, y);
      if (found.heightAt(x, y) === height) continue;
      const around = [-0.1, 0, 0.1].flatMap((dx) => [-0.1, 0, 0.1].map((dy) => wanted.heightAt(x + dx, y + dy)));
      if (around.every((each) => each === height)) wrong.push([x, y]);
    }
  expect(wrong.slice(0, 3), name).toEqual([]);
}

/** A star-shaped pocket with straight and curved walls, and some islands that may touch them. */
function islandsDrawing(rng) {
  const count = rng.whole(4, 9);
  const corners = Array.from({ length: count }, (_, k) => {
    const [angle, reach] = [(2 * Math.PI * (k + rng.between(-0.3, 0.3))) / count, rng.between(14, 30)];
    return [reach * Math.cos(angle), reach * Math.sin(angle), rng.pick([0, 0, rng.between(-0.3, 0.4)])];
  });
  const islands = Array.from({ length: rng.whole(1, 3) }, () => {
    const [x, y] = [rng.between(-10, 8), rng.between(-10, 8)];
    return rng.next() < 0.5 ? disc(x, y, rng.between(0.5, 4)) : rectangle(x, y, rng.between(1, 6), rng.between(1, 6));
  });
  return drawingOf(polygon(...corners), ...islands);
}

const TRAY = drawingOf(rectangle(0, 0, 40, 26), disc(27, 13, 3));
const AROUND_TRAY = [-4, -4, 44, 30];

test("the meter finds the whole diameter in a slot, and the stepover beside it", () => {
  const program = (...lines) => ({ gcode: ["G0 Z5", "G0 X0 Y0", "G1 Z-3 F100", ...lines].join("\n"), diameter: 6 });
  const first = program("G1 X30");
  expect(measureWidth([first], { stepDown: 3 }).peak).toBeCloseTo(6, 1);
  const beside = { ...first, gcode: "G0 Z5\nG0 X5 Y1.5\nG1 Z-3 F100\nG1 X25" };
  expect(measureWidth([first, beside], { stepDown: 3 }).peak).toBeCloseTo(1.5, 1);
});

test.each(seeds(8))("random pocket %i with islands is cut within its width, to what rings leave", (seed) => {
  const rng = random(seed);
  const drawing = seed % 4 === 0 ? phDrawing(rng) : islandsDrawing(rng);
  const tool = rng.pick([4, 6]);
  const keys = {
    tool,
    stepover: tool * rng.pick([0.12, 0.25, 0.4, 0.7]),
    direction: rng.pick(["climb", "conventional"]),
  };
  const found = measure(adaptive(drawing, keys), keys);
  expectWithin(found, keys.stepover);
  expectSameStock(measure(rings(drawing, { tool }), keys), found, [-40, -40, 70, 80]);
});

test.each([
  ["a plunge", { entry: "plunge" }],
  ["several levels", { depth: 9 }],
  ["stock to leave", { stockToLeave: 0.5 }],
  ["a finishing pass", { stockToLeave: 1, finish: true }],
  ["a finishing pass that is wider than the stepover", { stockToLeave: 2.5, finish: true }],
  ["dogbones", { corners: "dogbone" }],
  ["T-bones on a finishing pass", { corners: "t-bone", stockToLeave: 0.3, finish: true }],
  ["the whole diameter as its stepover", { stepover: 6 }],
])("with %s, it keeps its width and leaves what rings leave", (_, keys) => {
  const program = adaptive(TRAY, keys);
  const found = measure(program);
  expectWithin(found, { ...ADAPTIVE, ...keys }.stepover);
  expectSameStock(measure(rings(TRAY, keys)), found, AROUND_TRAY);
  expect(codesOf(program)).not.toContain("narrow-channel");
});

test("a machine without arcs keeps the width too", () => {
  const job = parseJob({ drawing: "tray.svg", origin: "drawing", tool: { diameter: 6 }, operations: [ADAPTIVE] });
  const program = generate(job, TRAY, parseMachine({ ...grbl, arcs: false }));
  expect(program.gcode).not.toMatch(/^G[23] /m);
  expectWithin(measure(program), 1.5);
});

test.each([
  ["climb", "G3"],
  ["conventional", "G2"],
])("a %s cut turns with %s", (direction, code) => {
  const moves = movesIn(adaptive(drawingOf(rectangle(0, 0, 40, 20)), { direction }).gcode);
  const arcs = moves.filter(({ text, F }) => /^G[23]/.test(text) && F <= ADAPTIVE.feed);
  expect(new Set(arcs.map(({ text }) => text.slice(0, 2)))).toEqual(new Set([code]));
});

test("the helix keeps to the ramp angle however deep the level is", () => {
  const steps = stepsIn(adaptive(drawingOf(disc(0, 0, 8)), { depth: 12, stepDown: 12, rampAngle: 2 }).gcode);
  const slopes = steps
    .filter(({ from, to, text }) => /^G[23]/.test(text) && to[2] < from[2] && to[2] > -11)
    .map(({ from, to }) => (from[2] - to[2]) / Math.hypot(to[0] - from[0], to[1] - from[1]));
  expect(Math.max(...slopes)).toBeLessThan(Math.tan((2.02 * Math.PI) / 180));
  expect(Math.max(...slopes)).toBeGreaterThan(Math.tan((1.8 * Math.PI) / 180));
});

test("the tool goes back at the link feed, off the floor, and never in a rapid", () => {
  const steps = stepsIn(adaptive(TRAY, {}, { linkFeed: 3210 }).gcode).filter(({ from }) => from[2] < 0);
  expect(steps.filter(({ feed, to }) => feed === 3210 && to[2] > -3).length).toBeGreaterThan(50);
  expect(steps.filter(({ feed, text }) => feed > 3210 && /[XY]/.test(text))).toEqual([]);
});

test("one area is finished before the next is begun", () => {
  const moves = movesIn(adaptive(drawingOf(disc(0, 0, 9), disc(30, 0, 9)), { depth: 6 }).gcode);
  const sides = moves.filter(({ Z }) => Z < 0).map(({ X }) => X > 15);
  expect(sides.filter((side, i) => i > 0 && side !== sides[i - 1])).toHaveLength(1);
});

test("the flat of a bull nose passes over the whole floor", () => {
  const tool = { diameter: 6, shape: "bull", cornerRadius: 2 };
  const job = parseJob({ drawing: "tray.svg", origin: "drawing", tool, operations: [ADAPTIVE] });
  const program = generate(job, TRAY, grbl);
  expectWithin(measure(program), 1.5);
  const flats = [program, rings(TRAY, { stepover: 0.5 })].map((each) => measure(each, { tool: 2 }));
  expectSameStock(flats[1], flats[0], AROUND_TRAY);
});

test("copies of a part, and a pocket in the floor of another, verify", async () => {
  const parts = [plate(24, 16, { at: [10, 10], grid: { count: [3, 1], gap: 10 } })];
  const [program] = await cutParts(parts, [
    { ...ADAPTIVE, stepover: 0.75, depth: 2 },
    { ...ADAPTIVE, stepover: 0.75, startDepth: 2, depth: 5 },
  ]);
  expect(program.verdict).toBe("verified");
  expectWithin(measure(program, { tool: 3 }), 0.75);
});

describe("narrow channels", () => {
  test.each([6, 6.2])("a channel %s mm wide is slotted in shallow passes, and reported", (width) => {
    const drawing = drawingOf(slot(0, 0, 40, width));
    const program = adaptive(drawing, { depth: 8, stepDown: 8 });
    expect(program.warnings.find(({ code }) => code === "narrow-channel").at.y).toBeCloseTo(width / 2, 0);
    const middle = stepsIn(program.gcode).filter(({ from, to }) => (from[0] - 20) * (to[0] - 20) < 0 && to[2] < 0);
    const depths = middle.map(({ from, to }) => from[2] + ((to[2] - from[2]) * (20 - from[0])) / (to[0] - from[0]));
    for (const [i, z] of depths.entries()) expect(((depths[i - 1] ?? 0) - z) * 6).toBeLessThanOrEqual(1.5 * 8);
    expectSameStock(measure(rings(drawing, { depth: 8 })), measure(program), [-2, -2, 42, 9]);
  });

  test("two rooms with a narrow passage between them are each cleared, and joined", () => {
    const [low, high] = [6.9, 13.1];
    const drawing = drawingOf(
      polygon(
        [0, 0],
        [20, 0],
        [20, low],
        [40, low],
        [40, 0],
        [60, 0],
        [60, 20],
        [40, 20],
        [40, high],
        [20, high],
        [20, 20],
        [0, 20],
      ),
    );
    const program = adaptive(drawing);
    expect(codesOf(program)).toContain("narrow-channel");
    expectWithin(measure(program), 1.5);
    expectSameStock(measure(rings(drawing)), measure(program), [-2, -2, 62, 22]);
  });

  test.each([10, 20, 45])("a corner of %i degrees is no channel", (degrees) => {
    const length = 8 / Math.tan((degrees * Math.PI) / 360);
    const program = adaptive(drawingOf(polygon([0, 0], [length, -8], [length, 8])));
    expect(codesOf(program)).not.toContain("narrow-channel");
    expectWithin(measure(program), 1.5);
  });
});

test.each([0, 0.4])("after a larger tool that left %s mm, only the rest is cut", (stockToLeave) => {
  const operations = [
    { op: "pocket", tool: "large", depth: 3, stepDown: 3, stockToLeave },
    { ...ADAPTIVE, tool: "small", stepover: 1, rest: true },
  ];
  const tools = { large: { diameter: 12 }, small: { diameter: 4 } };
  const parts = route(TRAY, operations, { tool: undefined, tools }).gcode.split(/^M0\b/m);
  const programs = parts.map((gcode, i) => ({ gcode, diameter: [12, 4][i] }));
  const found = measureWidth(programs, { stepDown: 3, feed: ADAPTIVE.feed });
  expectWithin(found, 1);
  const whole = measure(adaptive(TRAY, { tool: 4, stepover: 1 }), { tool: 4 });
  expectSameStock(whole, found, AROUND_TRAY);
  expect(found.cutLength).toBeLessThan(0.8 * whole.cutLength);
});

test.each([
  [{ shape: "bull", cornerRadius: 1 }, 1],
  [{ shape: "bull", cornerRadius: 3 }, 3],
  [{ shape: "ball" }, 4],
])("the fillet that %j has left is stock, and is not crossed at the link feed", (end, fillet) => {
  const operations = [
    { op: "pocket", tool: "large", depth: 4, stepDown: 4 },
    { ...ADAPTIVE, tool: "small", stepover: 1, depth: 4, stepDown: 4, rest: true },
  ];
  const tools = { large: { diameter: 8, ...end }, small: { diameter: 4 } };
  const program = route(drawingOf(rectangle(0, 0, 30, 20)), operations, { tool: undefined, tools });
  const isSolid = (x, y) => fromRectangle(x, y, [0, 0, 30, 20]) > -fillet;
  const found = measure({ gcode: program.gcode.split(/^M0\b/m)[1] }, { tool: 4, stepDown: 4, isSolid });
  expectWithin(found, 1);
  expect(found.heightAt(15, 0.2)).toBe(-4);
});

describe("open edges", () => {
  const stock = { thickness: 6, box: [0, 0, 60, 40] };
  const isSolid = (x, y) => x > 0 && x < 60 && y > 0 && y < 40;

  test.each([
    ["a dado", [20, 0, 14, 40]],
    ["a rebate narrower than the tool", [0, 0, 4, 40]],
    ["a corner", [40, 25, 20, 15]],
  ])("%s is entered from the air beside the stock", (_, [x, y, w, h]) => {
    const open = (keys) =>
      route(layered({ dado: rectangle(x, y, w, h) }), [{ ...ADAPTIVE, openEdges: true, ...keys }], {
        stock,
        tool: { diameter: 6 },
      });
    const program = open({});
    const found = measure(program, { isSolid });
    expectWithin(found, 1.5);
    expect(
      stepsIn(program.gcode).filter(({ from, to }) => to[2] < from[2] && from[2] > -2.8 && to[2] < 0 && isSolid(...to)),
    ).toEqual([]);
    expectSameStock(measure(open({ strategy: "rings" }), { isSolid }), found, [0, 0, 60, 40]);
  });

  test("the waste round a part that is cut out later is not taken for air", () => {
    const drawing = layered({ plate: rectangle(0, 0, 60, 30), dado: rectangle(20, 0, 14, 30) });
    const operations = [
      on("dado", { ...ADAPTIVE, openEdges: true }),
      on("plate", { op: "outside", depth: "through", tabs: 4 }),
    ];
    const { gcode } = route(drawing, operations, { tool: { diameter: 6 } });
    expectWithin(measure({ gcode: gcode.slice(0, gcode.search(/^\(.*outside/im)) }), 1.5);
  });

  test("nor is it in a job that gives no stock size, and leaves the cutting out to another", () => {
    const drawing = layered({ plate: rectangle(0, 0, 60, 30), dado: rectangle(20, 0, 14, 30) });
    expectWithin(
      measure(route(drawing, [on("dado", { ...ADAPTIVE, openEdges: true })], { tool: { diameter: 6 } })),
      1.5,
    );
  });

  test("rest machining does not take them for cleared after a pocket that stopped at them", () => {
    const operations = [
      { op: "pocket", tool: "large", depth: 3, stepDown: 3 },
      { ...ADAPTIVE, tool: "small", stepover: 1, rest: true, openEdges: true },
    ];
    const tools = { large: { diameter: 8 }, small: { diameter: 4 } };
    const { gcode } = route(layered({ dado: rectangle(20, 0, 14, 40) }), operations, { stock, tool: undefined, tools });
    const programs = gcode.split(/^M0\b/m).map((each, i) => ({ gcode: each, diameter: [8, 4][i] }));
    // The meter leaves plunges out, so the stock is taken to be larger than it is, and a link through it shows.
    const found = measureWidth(programs, { stepDown: 3, feed: ADAPTIVE.feed });
    expectWithin(found, 1);
    expect(found.heightAt(20.1, 0.1)).toBe(-3);
  });
});

test("a laser is refused", () => {
  expect(() => burn(TRAY, [{ op: "pocket", strategy: "adaptive" }])).toThrow(/laser has no cutter to overload/);
});

test("a pocket that would take for ever is refused at once", () => {
  for (const width of [3000, 1.2])
    expect(() => adaptive(drawingOf(rectangle(0, 0, 3000, width)), { tool: 1, stepover: 0.02 })).toThrow(InputError);
});

test("the loops stop at a pinch that the tool only just passes, and the lap takes the small room behind it", () => {
  const half = [
    [-20, 12],
    [-6, 12],
    [-2, 4.5],
    [0, 3.008],
    [1.5, 4.5],
    [4.3, 4.5],
  ];
  const pinched = drawingOf(polygon(...half, ...half.map(([x, y]) => [x, -y]).reverse()));
  const program = adaptive(pinched);
  const tiny = movesIn(program.gcode).filter(
    ({ X, Y, Z, from }) => Z === from.Z && Math.hypot(X - from.X, Y - from.Y) < 0.01,
  );
  expect(tiny.length).toBeLessThan(20);
  expectWithin(measure(program), 1.5);
  expectSameStock(measure(rings(pinched)), measure(program), [-21, -13, 6, 13]);
});
