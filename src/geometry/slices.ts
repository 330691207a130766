/** Cuts the runs of a raw offset into slices at every crossing. */
import { last } from "../collections.js";
import { BoxTree } from "./box.js";
import { crossings } from "./crossings.js";
import { type Hull, hullBox, hullOf, widthOfCone } from "./hull.js";
import { cross, type Point } from "./point.js";
import type { Piece, Run } from "./raw-offset.js";
import { slice, tangentAt } from "./segment.js";

/**
 * One run's passage through a crossing. Just to the right of any run, points are nearer the outline than
 * the offset is. So at each crossing one run dives into that zone, and the other emerges from it.
 */
export interface Passage {
  readonly at: Point;
  readonly index: number;
  readonly f: number;
  readonly emerges: boolean;
}

/** A stretch of a run. `from` or `to` is missing at a loose end; both are if the run is closed and uncrossed. */
export interface Slice {
  readonly run: Run;
  readonly from: Passage | undefined;
  readonly to: Passage | undefined;
}

interface Entry {
  readonly hull: Hull;
  readonly run: number;
  readonly index: number;
  /** The most that the run turns before this piece, and up to its end. */
  readonly turnBefore: number;
  readonly turnAfter: number;
}

/** A smooth curve must turn by more than this before it can cross itself. */
const HALF_TURN = Math.PI;

export function slicesOf(runs: readonly Run[], noise: number): Slice[] {
  const byRun = runs.map(entriesOf);
  const entries = byRun.flat();
  const boxes = entries.map(({ hull }) => hullBox(hull));
  const tree = new BoxTree(boxes);
  const passages = runs.map((): Passage[] => []);

  for (const [i, a] of entries.entries()) {
    const wholeTurn = runs[a.run].closed ? last(byRun[a.run]).turnAfter : Infinity;
    for (const j of tree.overlapping(boxes[i], noise)) {
      if (j <= i) continue;
      const b = entries[j];
      const turnBetween = Math.min(b.turnAfter - a.turnBefore, wholeTurn - b.turnBefore + a.turnAfter);
      if (a.run === b.run && turnBetween <= HALF_TURN) continue;
      for (const { at, onA, onB } of crossings(a.hull, b.hull, noise)) {
        const emerges = cross(tangentAt(b.hull.segment, onB), tangentAt(a.hull.segment, onA)) > 0;
        passages[a.run].push({ at, index: a.index, f: onA, emerges });
        passages[b.run].push({ at, index: b.index, f: onB, emerges: !emerges });
      }
    }
  }
  return runs.flatMap((run, r) => {
    const stops = passages[r].sort((p, q) => p.index - q.index || p.f - q.f);
    const starts = run.closed && stops.length > 0 ? [last(stops), ...stops.slice(0, -1)] : [undefined, ...stops];
    return starts.map((from, i) => ({ run, from, to: stops.at(i) }));
  });
}

function entriesOf({ pieces }: Run, run: number): Entry[] {
  let turnAfter = 0;
  return pieces.map(({ segment }, index) => {
    const hull = hullOf(segment);
    const turnBefore = turnAfter;
    turnAfter += widthOfCone(hull);
    return { hull, run, index, turnBefore, turnAfter };
  });
}

export function piecesOf({ run: { pieces }, from, to }: Slice): Piece[] {
  const first = from?.index ?? 0;
  const wraps = from && to && (to.index < from.index || (to.index === from.index && to.f <= from.f));
  const final = (to?.index ?? pieces.length - 1) + (wraps ? pieces.length : 0);
  const result: Piece[] = [];
  for (let i = first; i <= final; i++) {
    const piece = pieces[i % pieces.length];
    const head = i === first ? from : undefined;
    const tail = i === final ? to : undefined;
    if (!head && !tail) result.push(piece);
    else result.push({ ...piece, segment: slice(piece.segment, head?.f ?? 0, tail?.f ?? 1, head?.at, tail?.at) });
  }
  return result;
}
