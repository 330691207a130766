/** Turns the linked moves of an operation into the moves of a machine: rapids, lines and arcs, each with its feed. */

import { sumBy } from "../core/collections.js";
import { MIN_WALL_RATIO } from "../geometry/curves/arc-length.js";
import { type Arc, lengthTo, type Segment } from "../geometry/curves/segment.js";
import { clamp, distance, ORIGIN, type Point } from "../geometry/primitives/point.js";
import type { Operation } from "../job/operation.js";
import type { Machine } from "../tooling/machine.js";
import { type Move, type Stretches, type Toolpath, targetOf } from "../toolpath/toolpath.js";
import { checkMoves } from "../toolpath/workload.js";
import { fittedArcs } from "./arcs.js";
import { fixedFeed, type Stepping } from "./fixed-feed.js";
import type { PlanarMove } from "./planar-move.js";
import { checkSteps } from "./step-count.js";
import { stepWindow } from "./window.js";

interface Feeding {
  readonly z: number;
  readonly feed: number;
  /** A laser's power in percent, if the move has its own. */
  readonly power?: number | undefined;
}

export type MachineMove =
  | { readonly kind: "rapid"; readonly to?: Point | undefined; readonly z: number }
  | ({ readonly kind: "line"; readonly to?: Point | undefined } & Feeding)
  | ({ readonly kind: "scan"; readonly from: Point; readonly to: Point } & Stretches & Feeding)
  | ({ readonly kind: "arc"; readonly arc: Arc } & Feeding);

export interface MotionSettings extends Pick<Operation, "feed" | "plunge" | "feedAt" | "motion"> {
  readonly machine: Machine;
  /** How far a step or a fitted arc may stray from its curve. */
  readonly tolerance: number;
  /** Without arcs, true arcs are stepped like any other curve. */
  readonly arcs: boolean;
}

/** The centre is slowed to no less than this share of the feed, or the cutter would rub in tight bends. */
const MIN_FEED_SHARE = 0.1;

/** Slopes that differ by less than this share belong to one ramp. */
const SLOPE_TOLERANCE = 1e-6;

/** `linked` are the toolpath's cuts with their links. On a ramp, the tool never goes down faster than the plunge rate. */
export function toMachineMoves(linked: readonly Move[], toolpath: Toolpath, settings: MotionSettings): MachineMove[] {
  const { plunge } = settings;
  const edge = settings.feedAt === "edge" ? (toolpath.wall ?? 0) : 0;
  const stepperAt = steppers(toolpath, edge, settings);
  const maxFeedOn = (slope: number): number => (slope > 0 ? plunge * Math.hypot(1, 1 / slope) : Infinity);
  const moves: MachineMove[] = [];
  let [at, z] = [ORIGIN, Infinity];
  for (let i = 0; i < linked.length; i++) {
    const move = linked[i];
    const { power } = move;
    const feed = move.feed ?? (move.kind === "vertical" ? plunge : settings.feed);
    if (move.kind === "along") {
      const segments = uniformRun(linked, i, z);
      const steps = stepperAt(feed)(segments, segmentOf(linked[i - 1]), segmentOf(linked[i + segments.length]));
      i += segments.length - 1;
      const end = linked[i].z;
      const slope = end === z ? 0 : (z - end) / sumBy(steps, ({ length }) => length);
      // A move with a feed of its own is not sped up round a boss.
      const maxFeed = Math.min(maxFeedOn(slope), move.feed ?? Infinity);
      for (let k = 0; k < steps.length; k++) {
        const step = steps[k];
        z = k === steps.length - 1 ? end : z - slope * step.length;
        const rate = Math.min(maxFeed, edge === 0 ? feed : feedAtEdge(step, edge, feed, settings.machine));
        if (power === 0) moves.push({ kind: "rapid", to: step.end, z });
        else if (step.arc) moves.push({ kind: "arc", arc: step.arc, z, feed: rate, power });
        else moves.push({ kind: "line", to: step.end, z, feed: rate, power });
      }
      checkMoves(moves.length);
    } else if (move.kind === "scan") moves.push({ ...move, from: at, feed });
    else if (move.kind === "rapid" || power === 0) moves.push({ kind: "rapid", to: targetOf(move), z: move.z });
    else if (move.kind === "straight") {
      const rate = Math.min(feed, maxFeedOn((z - move.z) / distance(at, move.to)));
      moves.push({ kind: "line", to: move.to, z: move.z, feed: rate, power });
    } else if (move.z !== z) moves.push({ kind: "line", to: undefined, z: move.z, feed, power });
    at = targetOf(linked[i]) ?? at;
    z = linked[i].z;
  }
  return moves;
}

type Stepper = ReturnType<typeof fittedArcs>;

/** The length of a step depends on the feed, so each feed has a stepper of its own. Throws if there would be too many steps. */
function steppers(toolpath: Toolpath, wall: number, settings: MotionSettings): (feed: number) => Stepper {
  const { coarse, fixedPoints = new Set() } = toolpath;
  const { machine, tolerance, arcs, motion } = settings;
  const steppingAt = (feed: number): Stepping => ({
    window: stepWindow(machine, feed),
    wall,
    arcs,
    isKept: ({ start, end }) => fixedPoints.has(start) || fixedPoints.has(end),
    toleranceOf: (segment) => (coarse?.segments.has(segment) ? Math.max(tolerance, coarse.tolerance) : tolerance),
  });
  if (motion !== "arcs") checkSteps(toolpath, steppingAt(settings.feed), tolerance);
  const byFeed = new Map<number, Stepper>();
  return (feed) => {
    const stepper = byFeed.get(feed) ?? (motion === "arcs" ? fittedArcs : fixedFeed)(steppingAt(feed));
    byFeed.set(feed, stepper);
    return stepper;
  };
}

const segmentOf = (move: Move | undefined): Segment | undefined => (move?.kind === "along" ? move.segment : undefined);

/** The segments of the moves from `first` on that have one slope, one feed and one power. They start at the height `z`. */
function uniformRun(moves: readonly Move[], first: number, z: number): Segment[] {
  const { feed, power } = moves[first];
  const segments: Segment[] = [];
  let slope: number | undefined;
  for (let i = first, above = z; i < moves.length; above = moves[i++].z) {
    const segment = segmentOf(moves[i]);
    if (!segment || moves[i].feed !== feed || moves[i].power !== power) break;
    const own = moves[i].z === above ? 0 : (above - moves[i].z) / lengthTo(segment);
    slope ??= own;
    if (i > first && !(Math.abs(own - slope) <= SLOPE_TOLERANCE * Math.abs(slope))) break;
    segments.push(segment);
  }
  return segments;
}

/**
 * The feed of the tool's centre at which its edge passes the wall at `feed`. Round a boss that is faster, but never more
 * than the axes can do, in speed or in turning. Round a sharp corner the edge passes no wall at all.
 */
function feedAtEdge(
  { length, turn }: PlanarMove,
  edge: number,
  feed: number,
  { maxFeed, acceleration }: Machine,
): number {
  const wall = length - edge * turn;
  if (!(wall > MIN_WALL_RATIO * length)) return feed;
  const turning = 60 * Math.sqrt((Math.min(acceleration.x, acceleration.y) * length) / Math.abs(turn));
  return clamp((feed * length) / wall, feed * MIN_FEED_SHARE, Math.max(feed, Math.min(maxFeed.x, maxFeed.y, turning)));
}
