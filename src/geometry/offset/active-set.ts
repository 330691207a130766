/**
 * Finds the parts of an outline that can still contribute to offsets beyond one that has been trimmed. A point of an
 * offset is the centre of an empty disc that touches the outline, and every smaller disc that touches at the same place
 * lies inside that disc. So a part of the outline that contributes nothing to one offset contributes nothing to any
 * further one.
 */

import { emptyList, mapped } from "../../core/collections.js";
import type { OffsetPiece } from "./raw-offset.js";
import type { Slice } from "./slices.js";
import { type Strip, sliceStrip } from "./strip.js";

/** A slice of a trimmed offset, with its pieces. */
export class KeptSlice {
  constructor(
    readonly slice: Slice,
    readonly pieces: readonly OffsetPiece[],
  ) {}
}

/**
 * This fraction of a strip is kept beyond a crossing, so that the curves still overlap well at a slightly larger
 * distance.
 */
const OVERLAP_FRACTION = 1 / 64;

export function activeStrips(loops: readonly (readonly Strip[])[], kept: readonly KeptSlice[]): (readonly Strip[])[] {
  const firsts = [0];
  for (let loop = 0; loop < loops.length; loop++) firsts.push(firsts[loop] + loops[loop].length);
  /** For each strip, the first and last fraction that survive. They are infinite where a slice runs on into the next. */
  const lows = new Float64Array(firsts[loops.length]).fill(Infinity);
  const highs = new Float64Array(lows.length).fill(-Infinity);
  const isWhole = mapped(loops, () => false);
  for (const { slice, pieces } of kept) {
    const { loop } = slice.run;
    if (!slice.from) {
      isWhole[loop] = true;
      continue;
    }
    const first = firsts[loop];
    let { stripIndex } = pieces[0];
    lows[first + stripIndex] = Math.min(lows[first + stripIndex], pieces[0].from);
    for (let i = 0; i < pieces.length; i++) {
      while (stripIndex !== pieces[i].stripIndex) {
        highs[first + stripIndex] = Infinity;
        stripIndex = stripIndex + 1 < loops[loop].length ? stripIndex + 1 : 0;
        lows[first + stripIndex] = -Infinity;
      }
      highs[first + stripIndex] = Math.max(highs[first + stripIndex], pieces[i].to);
    }
  }
  return mapped(loops, (strips, loop) =>
    isWhole[loop] || strips.length === 0 ? strips : clipStrips(strips, lows, highs, firsts[loop]),
  );
}

function clipStrips(strips: readonly Strip[], lows: Float64Array, highs: Float64Array, first: number): Strip[] {
  const active = emptyList<Strip>();
  const lastIndex = strips.length - 1;
  let isJoined = highs[first + lastIndex] + overlapOf(strips[lastIndex]) >= strips[lastIndex].bound.to;
  for (let stripIndex = 0; stripIndex <= lastIndex; stripIndex++) {
    const strip = strips[stripIndex];
    const { bound } = strip;
    const from = Math.max(bound.from, lows[first + stripIndex] - overlapOf(strip));
    const to = Math.min(bound.to, highs[first + stripIndex] + overlapOf(strip));
    const kink = isJoined && from === bound.from ? strip.kink : Infinity;
    isJoined = to === bound.to;
    if (from === bound.from && isJoined && kink === strip.kink) active.push(strip);
    else if (from < to) active.push(sliceStrip(strip, from, to, kink));
  }
  return active;
}

const overlapOf = ({ bound }: Strip): number => OVERLAP_FRACTION * (bound.to - bound.from);
