/** A toolpath as the moves of a machine: rapids, plunges, lines and arcs, each with its feed. */
import { last, sumBy } from "../core/collections.js";
import { MIN_WALL_RATIO } from "../geometry/curves/arc-length.js";
import { type Arc, lengthTo, type Segment } from "../geometry/curves/segment.js";
import { clamp, distance, type Point } from "../geometry/primitives/point.js";
import type { Operation } from "../job/operation.js";
import type { Toolpath } from "../operations/context.js";
import type { Machine } from "../tooling/machine.js";
import type { Step } from "../toolpath/toolpath.js";
import { checkMoves } from "../toolpath/workload.js";
import { fittedArcs } from "./arcs.js";
import { fixedFeed, type Stepping } from "./fixed-feed.js";
import type { PlanarMove } from "./planar-move.js";
import { checkSteps } from "./step-count.js";
import { stepWindow } from "./window.js";

export type MachineMove =
  | { readonly kind: "rapid"; readonly to?: Point | undefined; readonly z: number }
  | { readonly kind: "line"; readonly to?: Point | undefined; readonly z: number; readonly feed: number }
  | { readonly kind: "arc"; readonly arc: Arc; readonly z: number; readonly feed: number };

export interface MotionSettings extends Pick<Operation, "feed" | "plunge" | "feedAt" | "motion"> {
  readonly machine: Machine;
  readonly safeZ: number;
  /** How far a step or a fitted arc may stray from its curve. */
  readonly tolerance: number;
  /** Without arcs, they are stepped like any other curve. */
  readonly arcs: boolean;
}

/** Millimetres above the stock at which a descent slows to the plunge feed. */
const APPROACH = 1;

/** The centre is slowed to no less than this share of the feed, or the cutter would rub in tight bends. */
const SLOWEST_SHARE = 0.1;

/** Gradients that differ by less than this share are one ramp's. */
const SAME_GRADIENT = 1e-6;

/** Starts and ends at the safe height. On a ramp the tool never goes down faster than the plunge feed. */
export function movesOf(toolpath: Toolpath, settings: MotionSettings): MachineMove[] {
  const { cuts, wall, rough, intent } = toolpath;
  const { feed, plunge, safeZ, machine, tolerance } = settings;
  const edge = settings.feedAt === "edge" ? wall : 0;
  // The strokes of dogbones cut into the wall on purpose, so the verifier must be able to tell them from the rest.
  const reliefTips = new Set(intent.reliefs?.map(({ end }) => end));
  const stepping: Stepping = {
    window: stepWindow(machine, feed),
    wall: edge,
    arcs: settings.arcs,
    isKept: ({ start, end }) => reliefTips.has(start) || reliefTips.has(end),
    toleranceOf: (segment) => (rough?.segments.has(segment) ? Math.max(tolerance, rough.tolerance) : tolerance),
  };
  if (settings.motion !== "arcs") checkSteps(toolpath, stepping, tolerance);
  const stridesOf = (settings.motion === "arcs" ? fittedArcs : fixedFeed)(stepping);
  const limitOn = (gradient: number): number => (gradient > 0 ? plunge * Math.hypot(1, 1 / gradient) : Infinity);
  const moves: MachineMove[] = [];
  for (const { start, steps } of cuts) {
    let at = start;
    let z = Math.min(safeZ, APPROACH);
    moves.push({ kind: "rapid", to: start, z: safeZ }, { kind: "rapid", z });
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      if (step.kind === "along") {
        const segments = evenStretch(steps, i, z);
        const strides = stridesOf(segments, segmentOf(steps[i - 1]), segmentOf(steps[i + segments.length]));
        i += segments.length - 1;
        const end = steps[i].z;
        const gradient = end === z ? 0 : (z - end) / sumBy(strides, ({ length }) => length);
        const limit = limitOn(gradient);
        for (let k = 0; k < strides.length; k++) {
          const stride = strides[k];
          z = k === strides.length - 1 ? end : z - gradient * stride.length;
          const rate = Math.min(limit, edge === 0 ? feed : feedAtEdge(stride, edge, settings));
          moves.push(
            stride.arc
              ? { kind: "arc", arc: stride.arc, z, feed: rate }
              : { kind: "line", to: stride.end, z, feed: rate },
          );
        }
        at = last(segments).end;
        checkMoves(moves.length);
      } else if (step.kind === "straight") {
        moves.push({
          kind: "line",
          to: step.to,
          z: step.z,
          feed: Math.min(feed, limitOn((z - step.z) / distance(at, step.to))),
        });
        at = step.to;
      } else if (step.z !== z) {
        const rate = step.kind === "lower" ? Math.max(plunge, Math.min(feed, machine.maxFeed.z)) : plunge;
        moves.push(step.kind === "rapid" ? { kind: "rapid", z: step.z } : { kind: "line", z: step.z, feed: rate });
      }
      z = steps[i].z;
    }
    moves.push({ kind: "rapid", z: safeZ });
  }
  return moves;
}

const segmentOf = (step: Step | undefined): Segment | undefined => (step?.kind === "along" ? step.segment : undefined);

/** The segments from this step on that are level, or on one slope, starting at height `z`. */
function evenStretch(steps: readonly Step[], first: number, z: number): Segment[] {
  const segments: Segment[] = [];
  let gradient: number | undefined;
  for (let i = first, above = z; i < steps.length; above = steps[i++].z) {
    const segment = segmentOf(steps[i]);
    if (!segment) break;
    const own = steps[i].z === above ? 0 : (above - steps[i].z) / lengthTo(segment);
    gradient ??= own;
    if (i > first && !(Math.abs(own - gradient) <= SAME_GRADIENT * Math.abs(gradient))) break;
    segments.push(segment);
  }
  return segments;
}

/**
 * The centre's feed at which the edge covers the wall at the set one. Round a boss that is faster, but never
 * more than the axes can do, in speed or in turning. Round a sharp corner the edge covers no wall at all.
 */
function feedAtEdge({ length, turn }: PlanarMove, edge: number, { feed, machine }: MotionSettings): number {
  const wall = length - edge * turn;
  if (!(wall > MIN_WALL_RATIO * length)) return feed;
  const { maxFeed, acceleration } = machine;
  const turning = 60 * Math.sqrt((Math.min(acceleration.x, acceleration.y) * length) / Math.abs(turn));
  return clamp((feed * length) / wall, feed * SLOWEST_SHARE, Math.max(feed, Math.min(maxFeed.x, maxFeed.y, turning)));
}
