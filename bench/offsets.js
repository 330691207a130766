// Times the work from a parsed drawing to its offsets, and compares it with Clipper2. Both run in one process, warmed
// up, at a tolerance of 0.001 mm. If there are arguments, only the cases whose names contain them all are run.

import { join } from "node:path";
import { mapOutline } from "../dist/drawing/drawing.js";
import { flatten } from "../dist/geometry/curves/curve.js";
import { PolylineIndex } from "../dist/geometry/spatial/polyline-index.js";
import { offsets, readDrawing, toRegion } from "../dist/index.js";
import { clipperLevels } from "./clipper.js";

const TOLERANCE = 0.001;
const STEP = 1.5;
const LEVELS = 20;
const WARM_UP_MS = 1500;
/** The two libraries alternate in rounds of this length, so that a busy period on the host affects both. */
const ROUND_MS = 200;
const ROUNDS = 7;
/**
 * The two results must agree within this many millimetres. Clipper2 drifts by a few tolerances over twenty levels, and
 * a sharp corner magnifies the drift.
 */
const AGREEMENT_TOLERANCE = 0.05;
/** To compare the results, curves are flattened to within this many millimetres. */
const FLATTEN_TOLERANCE = 1e-4;

const read = (name) => readDrawing(join(import.meta.dirname, `${name}.svg`));
const lettering = await read("lettering");
const swapped = {
  ...lettering,
  outlines: lettering.outlines.map((outline) => mapOutline(outline, [0, 1, 1, 0, 0, 0])),
};
const CASES = [
  ["lettering", lettering, STEP],
  ["lettering, x and y swapped", swapped, STEP],
  ["blob-200", await read("blob-200"), -STEP],
  ["blob-2000", await read("blob-2000"), -STEP],
].flatMap(([name, drawing, step]) => [
  { name: `${name}: one offset`, drawing, step: STEP, count: 1 },
  { name: `${name}: ${LEVELS} levels`, drawing, step, count: LEVELS },
]);

/**
 * Returns the mean CPU time of a run in milliseconds, over at least `duration` milliseconds. It includes the garbage
 * collector's threads.
 */
function meanTime(run, duration) {
  const before = process.cpuUsage();
  const end = performance.now() + duration;
  let runs = 0;
  for (; runs === 0 || performance.now() < end; runs++) run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / runs;
}

function medianTimes(sides) {
  const rounds = Array.from({ length: ROUNDS }, () => sides.map((run) => meanTime(run, ROUND_MS)));
  return sides.map((_, side) => rounds.map((round) => round[side]).sort((a, b) => a - b)[ROUNDS >> 1]);
}

/**
 * Returns the maximum distance between the two results, measured up to twice `AGREEMENT_TOLERANCE`. Returns infinity if
 * a vertex of either is further than that tolerance from the other.
 */
function gapBetween(loops, polygons) {
  const ours = loops.map(({ segments }) => flatten(segments, FLATTEN_TOLERANCE));
  const theirs = polygons.map((c) =>
    Array.from({ length: c.length / 2 + 1 }, (_, i) => ({ x: c[(2 * i) % c.length], y: c[(2 * i + 1) % c.length] })),
  );
  const maxDistance = (polylines, other) =>
    polylines.reduce((max, points) => Math.max(max, other.distanceRange(points, 2 * AGREEMENT_TOLERANCE).max), 0);
  const isCovered = (polylines, other) => polylines.flat().every((p) => other.isWithin(p, AGREEMENT_TOLERANCE));
  const [ourIndex, theirIndex] = [new PolylineIndex(ours), new PolylineIndex(theirs)];
  if (!isCovered(ours, theirIndex) || !isCovered(theirs, ourIndex)) return Infinity;
  return Math.max(maxDistance(ours, theirIndex), maxDistance(theirs, ourIndex));
}

const chosen = CASES.filter(({ name }) => process.argv.slice(2).every((word) => name.includes(word))).map(
  ({ name, drawing, step, count }) => {
    const distances = Array.from({ length: count }, (_, i) => (i + 1) * step);
    const ours = () => offsets(toRegion(drawing, { tolerance: TOLERANCE }), distances);
    return { name, ours, theirs: () => clipperLevels(drawing, step, count, TOLERANCE) };
  },
);
// All the cases are warmed up before any is timed. Otherwise the first would include the time to compile shared code.
for (const { ours, theirs } of chosen) for (const run of [ours, theirs]) meanTime(run, WARM_UP_MS);

console.log("| Case | hodocam | Clipper2 | Ratio | Furthest apart |\n| --- | --- | --- | --- | --- |");
const ratios = [];
for (const { name, ours, theirs } of chosen) {
  const [ourTime, theirTime] = medianTimes([ours, theirs]);
  const theirLevels = theirs();
  const gap = Math.max(...ours().map((loops, i) => gapBetween(loops, theirLevels[i])));
  if (!(gap <= AGREEMENT_TOLERANCE)) process.exitCode = 1;
  ratios.push(theirTime / ourTime);
  const times = [ourTime, theirTime].map((time) => `${Number(time.toPrecision(3))} ms`).join(" | ");
  const agreement = gap <= AGREEMENT_TOLERANCE ? `${gap.toFixed(4)} mm` : "THE RESULTS DIFFER";
  console.log(`| ${name} | ${times} | ${ratios.at(-1).toFixed(2)} | ${agreement} |`);
}
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(`\nGeometric mean: ${mean.toFixed(2)} times as fast as Clipper2`);
