/**
 * Random jobs of several operations on nested parts, some with the mistakes that people make. The oracle cuts each, and
 * the part must be the one that was meant, or the verdict must be `check`.
 */

import { expect, test } from "vitest";
import { generate, parseJob } from "../../src/index.js";
import { grbl } from "../support/programs.js";
import { disc, drawingOf, random, rectangle, seeds } from "../support/shapes.js";
import { Sheet } from "../support/sheet.js";

const [THICKNESS, POCKET_DEPTH, TAB_HEIGHT, CELL] = [6, 2, 2, 0.4];
/** Cells within this many millimetres of a wall are not judged. */
const WALL_MARGIN = 0.1;

/** A rectangle or a disc in a box, with its signed distance, which is negative inside. */
function shapeIn(rng, role, [x, y, w, h], isRound = rng.next() < 0.3) {
  const [cx, cy, radius] = [x + w / 2, y + h / 2, Math.min(w, h) / 2];
  const inner = isRound ? [cx - 0.7 * radius, cy - 0.7 * radius, 1.4 * radius, 1.4 * radius] : [x, y, w, h];
  const distance = (px, py) => {
    if (isRound) return Math.hypot(px - cx, py - cy) - radius;
    const [dx, dy] = [Math.abs(px - cx) - w / 2, Math.abs(py - cy) - h / 2];
    return Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) + Math.min(Math.max(dx, dy), 0);
  };
  return {
    role,
    inner,
    distance,
    isRound,
    box: [x, y, w, h],
    contour: isRound ? disc(cx, cy, radius) : rectangle(x, y, w, h),
  };
}

/** Fills a box with parts. A part holds windows and pockets, and a window holds more parts. Outer shapes come first. */
function layOut(rng, [x, y, w, h], parent) {
  const gap = parent?.role === "window" ? 12 : parent ? 6 : 7;
  const count = w > 2.2 * Math.max(30, 2 * gap) ? rng.whole(1, 2) : 1;
  const [width, height] = [(w - gap * (count + 1)) / count, h - 2 * gap];
  if (Math.min(width, height) < (parent?.role === "part" ? 9 : 18)) return [];
  return Array.from({ length: count }, (_, i) => {
    const role = parent?.role !== "part" ? "part" : rng.pick(["window", "window", "pocket"]);
    const [dw, dh] = [rng.between(0, 2), rng.between(0, 2)];
    const shape = {
      ...shapeIn(rng, role, [x + gap + i * (width + gap * (parent ? 1 : 1.5)), y + gap, width - dw, height - dh]),
      parent,
    };
    return [shape, ...(role === "pocket" ? [] : layOut(rng, shape.inner, shape))];
  }).flat();
}

const CUT_OUT = { depth: "through", stepDown: 6.2, tabs: 4, tabHeight: TAB_HEIGHT };
const POCKET = { op: "pocket", depth: POCKET_DEPTH, stepDown: 2, stepover: "60%" };

/** Three sound ways to write the job. Each operation has the `shapes` that it selects. */
function operationsFor(rng, shapes) {
  const having = (...roles) => shapes.filter(({ role }) => roles.includes(role));
  const profiles = rng.pick([
    [{ ...CUT_OUT, op: "outside", shapes: having("part", "window") }],
    [
      { ...CUT_OUT, op: "outside", shapes: having("part") },
      { ...CUT_OUT, op: "inside", shapes: having("window") },
    ],
    having("part", "window").map((shape) => ({
      ...CUT_OUT,
      op: shape.role === "part" ? "outside" : "inside",
      shapes: [shape],
    })),
  ]);
  return [...profiles, { ...POCKET, shapes: having("pocket") }]
    .filter((operation) => operation.shapes.length > 0)
    .map((operation) => [rng.next(), operation])
    .sort(([a], [b]) => a - b)
    .map(([, operation]) => operation);
}

const outsideCut = (rng, { operations }) => rng.pick(operations.filter(({ op }) => op === "outside"));

/** Each changes the job, or adds to the drawing. What was meant stays the same. */
const MISTAKES = {
  none: () => {},
  noTabs: (rng, job) => Object.assign(outsideCut(rng, job), { tabs: 0, tabHeight: undefined }),
  tooShallow: (rng, job) => Object.assign(outsideCut(rng, job), { depth: rng.pick([undefined, 3.5, 5.5]) }),
  selectsAll: (rng, job) => Object.assign(outsideCut(rng, job), { shapes: job.shapes }),
  bothSides: (rng, job) =>
    job.operations.push({
      ...CUT_OUT,
      op: "inside",
      shapes: [rng.pick(job.shapes.filter(({ role }) => role === "part"))],
    }),
  windowAsPart: (rng, job) => {
    const window = rng.pick(job.shapes.filter(({ role }) => role === "window"));
    if (!window) return;
    for (const operation of job.operations) operation.shapes = operation.shapes.filter((shape) => shape !== window);
    job.operations.push({ ...CUT_OUT, op: "outside", shapes: [window] });
  },
  border: (rng, job) => {
    const border = { ...shapeIn(rng, "border", [-8, -8, 186, 136], false), layer: "Sheet" };
    outsideCut(rng, job).shapes.push(border);
    job.extra = border;
  },
  closeNeighbour: (rng, job) => {
    const [x, y, , h] = job.shapes[0].box;
    const neighbour = shapeIn(rng, "part", [x - 20 - rng.between(0.5, 2), y + h / 2 - 10, 20, 20], false);
    job.shapes.push(neighbour);
    job.operations.push({ ...CUT_OUT, op: "outside", shapes: [neighbour] });
  },
};

/** What is wrong with the sheet, or nothing if it holds the parts that were meant. */
function faultIn(sheet, shapes) {
  const isHeld = sheet.held(-THICKNESS);
  for (const [i, height] of sheet.heights.entries()) {
    const [x, y] = sheet.centreOf(i);
    const distances = shapes.map(({ distance }) => distance(x, y));
    const toWall = Math.min(...distances.map(Math.abs));
    const innermost = distances.findLastIndex((distance) => distance < 0);
    const { role, isRound, box } = shapes[innermost] ?? {};
    // A round tool cannot cut into the corners of a window or a pocket.
    const isInCorner =
      role &&
      role !== "part" &&
      !isRound &&
      Math.min(x - box[0], box[0] + box[2] - x) < 2 &&
      Math.min(y - box[1], box[1] + box[3] - y) < 2;
    if (toWall < WALL_MARGIN || isInCorner) continue;
    const meant = { part: 0, pocket: -POCKET_DEPTH }[role];
    if (meant !== undefined && Math.abs(height - meant) > 0.01)
      return `the height at ${x}, ${y} is ${height}, not ${meant}`;
    if (meant !== undefined && !isHeld[i]) return `the part at ${x}, ${y} is loose`;
    const wall = shapes[distances.findIndex((distance) => Math.abs(distance) === toWall)];
    if (meant !== undefined || toWall > 1) continue;
    if (height > TAB_HEIGHT - THICKNESS + 0.01) return `the kerf at ${x}, ${y} is not cut`;
    wall.isParted ||= height <= -THICKNESS;
  }
  return shapes.some(({ role, isParted }) => role !== "pocket" && !isParted)
    ? "an outline is not cut through"
    : undefined;
}

function tryJob(seed, mistake) {
  const rng = random(seed);
  const shapes = layOut(rng, [0, 0, rng.between(90, 165), rng.between(70, 120)]);
  const job = { shapes, operations: operationsFor(rng, shapes) };
  MISTAKES[mistake](rng, job);
  const drawn = [...shapes, ...(job.extra ? [job.extra] : [])];
  const drawing = drawingOf(
    ...drawn.map(({ contour, layer = "0" }, i) => ({
      ...contour,
      source: { layers: [layer], ids: [`s${i}`], colours: [] },
    })),
  );
  const operations = job.operations
    .filter((operation) => operation.shapes.length > 0)
    .map(({ shapes: own, ...keys }) => ({ ...keys, select: { id: own.map((shape) => `s${drawn.indexOf(shape)}`) } }));
  const diameter = rng.pick([2.5, 3, 3.175]);
  const { gcode, verdict, warnings } = generate(
    parseJob({ origin: "drawing", stock: { thickness: THICKNESS }, tool: { diameter }, operations }),
    drawing,
    grbl,
  );
  const fault = faultIn(new Sheet([-24, -16, 186, 136], CELL).cut(gcode, diameter / 2), shapes);
  // Three outlines inside one another in a single operation could also be a border round a part with a hole.
  const hasTwoReadings = job.operations.some(({ shapes: own }) =>
    own.some(({ parent }) => own.includes(parent) && own.includes(parent.parent)),
  );
  const risks = warnings.filter(
    ({ severity, code }) => severity === "risk" && !(hasTwoReadings && code === "border-or-part"),
  );
  return { verdict, fault, risks };
}

test.each(seeds(12))("sound job %i leaves the parts that were meant, with no false alarm", (seed) => {
  expect(tryJob(seed, "none")).toMatchObject({ fault: undefined, risks: [] });
});

test.each(Object.keys(MISTAKES).slice(1))("with the mistake %s, a job is either right or flagged", (mistake) => {
  const results = seeds(5).map((seed) => ({ seed, ...tryJob(100 + seed, mistake) }));
  expect(results.filter(({ verdict, fault }) => fault && verdict === "verified")).toEqual([]);
  expect(results.some(({ fault }) => fault)).toBe(true);
});
