/**
 * What is left of an outline for offsets beyond one that has been trimmed. A point of an offset is the centre of an
 * empty disc that touches the outline, and every smaller disc that touches at the same place lies inside it. So a part
 * of the outline that has no share in one offset has none in any further one.
 */
import { emptyList, mapped } from "../../core/collections.js";
import type { Piece } from "./raw-offset.js";
import type { Slice } from "./slices.js";
import { narrowed, type Strip } from "./strip.js";

/** A slice of a trimmed offset, with its pieces. */
export class Kept {
  constructor(
    readonly slice: Slice,
    readonly pieces: readonly Piece[],
  ) {}
}

/** The share of a strip that stays beyond a crossing, so that the curves still overlap well at a distance only just larger. */
const OVERHANG = 1 / 64;

export function activeStrips(loops: readonly (readonly Strip[])[], kept: readonly Kept[]): (readonly Strip[])[] {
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
    let { place } = pieces[0];
    lows[first + place] = Math.min(lows[first + place], pieces[0].from);
    for (let i = 0; i < pieces.length; i++) {
      while (place !== pieces[i].place) {
        highs[first + place] = Infinity;
        place = place + 1 < loops[loop].length ? place + 1 : 0;
        lows[first + place] = -Infinity;
      }
      highs[first + place] = Math.max(highs[first + place], pieces[i].to);
    }
  }
  return mapped(loops, (strips, loop) =>
    isWhole[loop] || strips.length === 0 ? strips : within(strips, lows, highs, firsts[loop]),
  );
}

function within(strips: readonly Strip[], lows: Float64Array, highs: Float64Array, first: number): Strip[] {
  const left = emptyList<Strip>();
  const final = strips.length - 1;
  let isJoined = highs[first + final] + overhangOf(strips[final]) >= strips[final].hull.to;
  for (let place = 0; place <= final; place++) {
    const strip = strips[place];
    const { hull } = strip;
    const from = Math.max(hull.from, lows[first + place] - overhangOf(strip));
    const to = Math.min(hull.to, highs[first + place] + overhangOf(strip));
    const kink = isJoined && from === hull.from ? strip.kink : Infinity;
    isJoined = to === hull.to;
    if (from === hull.from && isJoined && kink === strip.kink) left.push(strip);
    else if (from < to) left.push(narrowed(strip, from, to, kink));
  }
  return left;
}

const overhangOf = ({ hull }: Strip): number => OVERHANG * (hull.to - hull.from);
