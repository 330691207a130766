/** Points on both sides of an operation's walls, at which the stock is examined. */

import { flatten } from "../geometry/curves/curve.js";
import { along, type Point } from "../geometry/primitives/point.js";
import { POLYGON_TOLERANCE, samplesAlong } from "../geometry/spatial/nesting.js";
import { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import type { ConeSpec, WallSpec } from "../operations/spec.js";
import { withToolOnLeft } from "./walls.js";

/** Each wall is tried at this many places, this many millimetres to either side of it. */
const SAMPLES = 24;
export const SIDE_DISTANCE = 0.05;

/** This share of a wall's samples decides for all of it. The rest may lie on tabs or in rounded corners. */
const MAJORITY_SHARE = 0.6;

/** One wall of an operation, as points just beside it: on the side that is kept, and on the side that is cut. */
export interface WallSamples {
  readonly kept: readonly Point[];
  readonly cut: readonly Point[];
}

export const holdsForMost = <T>(samples: readonly T[], holds: (sample: T, i: number) => boolean): boolean =>
  samples.length > 0 && samples.filter(holds).length >= MAJORITY_SHARE * samples.length;

export function wallSamplesOf({ walls, side }: WallSpec | ConeSpec): WallSamples[] {
  const outlines = walls.map(({ curves }) => flatten(curves, POLYGON_TOLERANCE));
  const sided = side === "inside" || side === "outside" ? { index: new PolylineIndex(outlines), side } : undefined;
  return outlines.map((outline) => {
    const samples = samplesAlong(sided ? withToolOnLeft(outline, sided.index, sided.side) : outline, SAMPLES);
    const [left, right] = [SIDE_DISTANCE, -SIDE_DISTANCE].map((by) =>
      samples.map(({ at, left }) => along(at, left, by)),
    );
    // A drilled hole's wall is a single point.
    const both = samples.length > 0 ? [...left, ...right] : [outline[0]];
    return side === "on" ? { kept: both, cut: both } : { kept: right, cut: left };
  });
}
