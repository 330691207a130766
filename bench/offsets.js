// From a parsed drawing to its offsets, against Clipper2: one process, warm, at 0.001 mm.
// Arguments, if any, choose the cases whose names contain them all.
import { join } from "node:path";
import { mapOutline } from "../dist/drawing/drawing.js";
import { flatten } from "../dist/geometry/curves/curve.js";
import { offsets, readDrawing, toRegion } from "../dist/index.js";
import { PolylineIndex } from "../dist/verify/polyline-index.js";
import { clipperLevels } from "./clipper.js";

const TOLERANCE = 0.001;
const STEP = 1.5;
const LEVELS = 20;
const WARM_UP_MS = 1500;
/** Both sides take turns of this length, so that a busy spell of the host falls on both. */
const TURN_MS = 200;
const TURNS = 7;
/** Millimetres. Clipper2 drifts by a few tolerances over twenty levels, and a sharp corner magnifies that. */
const AGREEMENT = 0.05;
/** Millimetres within which curves are measured as polylines. */
const RESOLUTION = 1e-4;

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

/** Milliseconds of CPU time for each run, over a spell of at least `duration`. The collector's threads count too. */
function meanTime(run, duration) {
  const before = process.cpuUsage();
  const end = performance.now() + duration;
  let runs = 0;
  for (; runs === 0 || performance.now() < end; runs++) run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / runs;
}

function medianTimes(sides) {
  const turns = Array.from({ length: TURNS }, () => sides.map((run) => meanTime(run, TURN_MS)));
  return sides.map((_, side) => turns.map((turn) => turn[side]).sort((a, b) => a - b)[TURNS >> 1]);
}

/** The furthest that a vertex of either result lies from the other result, up to twice the agreement asked for. */
function gapBetween(loops, polygons) {
  const ours = loops.map(({ segments }) => flatten(segments, RESOLUTION));
  const theirs = polygons.map((c) =>
    Array.from({ length: c.length / 2 + 1 }, (_, i) => ({ x: c[(2 * i) % c.length], y: c[(2 * i + 1) % c.length] })),
  );
  const furthest = (polylines, other) =>
    polylines.reduce((most, points) => Math.max(most, other.rangeOf(points, 2 * AGREEMENT).most), 0);
  const isCovered = (polylines, other) => polylines.flat().every((p) => other.isWithin(p, AGREEMENT));
  const [ourIndex, theirIndex] = [new PolylineIndex(ours), new PolylineIndex(theirs)];
  if (!isCovered(ours, theirIndex) || !isCovered(theirs, ourIndex)) return Infinity;
  return Math.max(furthest(ours, theirIndex), furthest(theirs, ourIndex));
}

const chosen = CASES.filter(({ name }) => process.argv.slice(2).every((word) => name.includes(word))).map(
  ({ name, drawing, step, count }) => {
    const distances = Array.from({ length: count }, (_, i) => (i + 1) * step);
    const ours = () => offsets(toRegion(drawing, { tolerance: TOLERANCE }), distances);
    return { name, ours, theirs: () => clipperLevels(drawing, step, count, TOLERANCE) };
  },
);
// All the cases are warmed up before any is timed, or the first would be charged for compiling the code of the rest.
for (const { ours, theirs } of chosen) for (const run of [ours, theirs]) meanTime(run, WARM_UP_MS);

console.log("| Case | hodocam | Clipper2 | Ratio | Furthest apart |\n| --- | --- | --- | --- | --- |");
const ratios = [];
for (const { name, ours, theirs } of chosen) {
  const [ourTime, theirTime] = medianTimes([ours, theirs]);
  const theirLevels = theirs();
  const gap = Math.max(...ours().map((loops, i) => gapBetween(loops, theirLevels[i])));
  if (!(gap <= AGREEMENT)) process.exitCode = 1;
  ratios.push(theirTime / ourTime);
  const times = [ourTime, theirTime].map((time) => `${Number(time.toPrecision(3))} ms`).join(" | ");
  const agreement = gap <= AGREEMENT ? `${gap.toFixed(4)} mm` : "THE RESULTS DIFFER";
  console.log(`| ${name} | ${times} | ${ratios.at(-1).toFixed(2)} | ${agreement} |`);
}
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(`\nGeometric mean: ${mean.toFixed(2)} times as fast as Clipper2`);
