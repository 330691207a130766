/**
 * Divides a chain into as few runs as possible, each of which a line or a circle fits within the tolerance. This is a
 * shortest path over the places where a run might end. The runs' shapes are fitted separately, and need not meet.
 */

import { minBy, sumBy } from "../../core/collections.js";
import { angleBetween, distanceToChord, subtract } from "../../geometry/primitives/point.js";
import type { Chain } from "./chain.js";
import { centreLine, distanceTo, fitShapes, type Misfit, misfitOf, type Shape } from "./shapes.js";

/** The points from the index `first` to `last`. The next run starts at the same point at which this one ends. */
export interface Run extends Misfit {
  readonly first: number;
  readonly last: number;
  readonly shape: Shape;
  /** The root mean square of the distances from the shape. */
  readonly rms: number;
}

/** A line costs 1, and an arc this much, so that an arc is chosen only if it saves a run or fits much better. */
const ARC_COST = 1.4;
/** A run whose points all lay at the tolerance would cost this much more. */
const MISFIT_COST = 4;
/** A run that misses by this many tolerances will not fit again if it is made longer. */
const HOPELESS_MISFIT = 2;
/** The points at its ends may lie further from a run than the others, by this multiple of the square of the rounding. */
const END_ROUNDING = 0.35;
/** A line of at least this many points that misses by less than this many tolerances is tried again as a centre line. */
const MIN_STAIRCASE_POINTS = 24;
const NEAR_MISFIT = 1.5;
/** A staircase lies up to this many pixels from its line. */
const HALF_STEP = 0.5;
/** An arc needs this many points, since a circle passes through any three. */
const MIN_ARC_POINTS = 5;

const costOf = ({ shape, rms, worst }: Run, { tolerance }: Chain): number =>
  worst > 1 ? Infinity : (shape.kind === "arc" ? ARC_COST : 1) + MISFIT_COST * (rms / tolerance) ** 2;

/** Returns the run as a line, and as an arc if it can be one. */
function fitsOf(chain: Chain, first: number, last: number): Run[] {
  const [from, to] = chain.inner(first, last);
  const { line, arc } = fitShapes(chain, from, to);
  const slack = 1 + (END_ROUNDING * chain.rounding ** 2) / chain.tolerance;
  const runOn = (shape: Shape): Run => {
    const { worst: inner, squares, length } = misfitOf(shape, chain, from, to);
    const endMisfit = (i: number): number => distanceTo(shape, chain.at(i)) / (chain.toleranceAt(i) * slack);
    const worst = Math.max(inner, endMisfit(first), endMisfit(last));
    return { first, last, shape, worst, squares, length, rms: Math.sqrt(squares / (to - from + 1)) };
  };
  let straight = runOn(line);
  // A staircase with one step near its end pulls the least-squares line off that end, although a line does fit it.
  const mayBeStaircase = chain.tolerance >= HALF_STEP && to - from >= MIN_STAIRCASE_POINTS;
  if (mayBeStaircase && straight.worst > 1 && straight.worst < NEAR_MISFIT)
    straight = { ...runOn(centreLine(line, chain, from, to)), rms: straight.rms };
  return arc && to - from + 1 >= MIN_ARC_POINTS ? [straight, runOn(arc)] : [straight];
}

/** The runs go once round the chain, so the last ends `chain.count` after the first one starts. */
export function runsOf(chain: Chain): Run[] {
  const turnAt = (i: number): number =>
    Math.abs(angleBetween(subtract(chain.at(i), chain.at(i - 3)), subtract(chain.at(i + 3), chain.at(i))));
  const sharpest = (indices: readonly number[]): number => minBy(indices, (i) => -turnAt(i));
  const guess = sharpest([...chain.points.keys()]);
  const trial = settled(chain, fewestRuns(chain, guess, possibleEnds(chain, guess)));
  if (trial.length === 1) return trial;
  // The first round had to start at a guess, and may have lacked an end at the very corner. The second has both.
  const joints = trial.map(({ last }) => last);
  const start = sharpest(joints.slice(0, -1));
  const isLongLine = ({ shape, first, last }: Run): boolean =>
    shape.kind === "line" && last - first >= MIN_STAIRCASE_POINTS;
  const near = joints.flatMap((joint, i) => {
    const isByLine = [-1, 0, 1, 2].some((k) => isLongLine(trial[(i + k + trial.length) % trial.length]));
    return (isByLine ? JOINT_SHIFTS : [0]).map((shift) => (joint + shift - start + 2 * chain.count) % chain.count);
  });
  const ends = [...new Set(near.map((offset) => start + (offset || chain.count)))].sort((a, b) => a - b);
  return settled(chain, fewestRuns(chain, start, ends));
}

/** A joint near a long line may move by these numbers of points. Among arcs, that would only stretch them into kinks. */
const JOINT_SHIFTS = [-2, -1, 0, 1, 2];

function settled(chain: Chain, runs: Run[]): Run[] {
  for (let i = 0; i < runs.length && runs.length > 1; i++) settleJoint(chain, runs, i);
  return runs;
}

/** The `ends` rise, from after `start` to once round the chain. */
function fewestRuns(chain: Chain, start: number, ends: readonly number[]): Run[] {
  interface Path {
    readonly end: number;
    readonly cost: number;
    readonly step?: { readonly run: Run; readonly before: Path };
  }
  let best: Path = { end: start, cost: 0 };
  const open = new Set([best]);
  for (const end of ends) {
    // A run from the end before is always allowed, so that there is a path even where nothing fits.
    const [direct] = fitsOf(chain, best.end, end);
    const cost = best.cost + Math.min(costOf(direct, chain), ARC_COST + MISFIT_COST);
    best = { end, cost, step: { run: direct, before: best } };
    for (const before of open) {
      if (before.cost + 1 >= best.cost) continue;
      const fits = fitsOf(chain, before.end, end);
      if (fits.every(({ worst }) => worst > HOPELESS_MISFIT)) open.delete(before);
      for (const run of fits) {
        const total = before.cost + costOf(run, chain);
        if (total < best.cost) best = { end, cost: total, step: { run, before } };
      }
    }
    open.add(best);
  }
  const runs: Run[] = [];
  for (let { step } = best; step; step = step.before.step) runs.push(step.run);
  return runs.reverse();
}

/** A run may end at the corners of a polygon that follows the chain within this share of the tolerance. */
const POLYGON_SHARE = 0.7;

/** A stretch of more points than this that one shape fits needs no ends within it. That keeps the search short. */
const LONG_RUN_POINTS = 32;

const isOneLongRun = (chain: Chain, first: number, last: number): boolean =>
  last - first > LONG_RUN_POINTS && fitsOf(chain, first, last).some(({ worst }) => worst <= 1);

/** The polygon is Douglas and Peucker's. */
function possibleEnds(chain: Chain, start: number): number[] {
  const ends: number[] = [];
  const pending = [start + chain.count];
  for (let from = start, to = pending.at(-1); to !== undefined; to = pending.at(-1)) {
    const [a, b] = [chain.at(from), chain.at(to)];
    let [furthest, worst] = [from, POLYGON_SHARE];
    for (let i = from + 1; i < to; i++) {
      const misfit = distanceToChord(chain.at(i), a, b) / chain.toleranceAt(i);
      if (misfit > worst) [furthest, worst] = [i, misfit];
    }
    if (furthest > from && !isOneLongRun(chain, from, to)) pending.push(furthest);
    else {
      from = to;
      ends.push(to);
      pending.pop();
    }
  }
  return ends;
}

/** Moves the joint at the end of a run to where that run and the next fit best. */
function settleJoint(chain: Chain, runs: Run[], index: number): void {
  const next = (index + 1) % runs.length;
  const lap = next === 0 ? chain.count : 0;
  // An arc may become a line, since it may have been bent only by a point that belongs to its neighbour.
  const refit = ({ shape }: Run, first: number, last: number): Run | undefined => {
    if (last <= first) return undefined;
    const fits = fitsOf(chain, first, last).filter((run) => run.shape.kind === "line" || shape.kind === "arc");
    const best = minBy(fits, (run) => costOf(run, chain));
    return best.worst <= 1 ? best : undefined;
  };
  const misfit = (...pair: Run[]): number =>
    sumBy(pair, ({ shape, squares }) => squares + (shape.kind === "arc" ? chain.tolerance ** 2 : 0));
  const shorter = Math.min(...[runs[index], runs[next]].map(({ first, last }) => last - first));
  for (let step = Math.ceil(shorter / 4); step >= 1; ) {
    const [before, after] = [runs[index], runs[next]];
    for (const joint of [before.last - step, before.last + step]) {
      const a = refit(before, before.first, joint);
      const b = a && refit(after, joint - lap, after.last);
      if (a && b && misfit(a, b) < misfit(runs[index], runs[next])) [runs[index], runs[next]] = [a, b];
    }
    if (runs[index] === before) step >>= 1;
  }
}
