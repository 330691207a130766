/**
 * Trims raw offsets to the points that are exactly the distance from the whole outline.
 *
 * A slice can belong to the result only if it emerges at one crossing and dives at the next, where the
 * slice that emerges there takes over. So loops are linked by the identity of crossings, and a distance
 * query then keeps or drops each loop whole.
 *
 * That holds at all but finitely many distances; at those, three curves meet or two touch, and round
 * numbers hit them all the time. So the work is done at a distance larger by a nudge, far above rounding
 * noise and far below any tolerance, and the result is moved back. It is also audited: every slice that
 * is clear of the outline must have ended up in a loop. If not, a larger nudge is tried.
 */
import { last, leastBy, sumBy } from "../collections.js";
import { UnsafeError } from "../errors.js";
import { figure, place } from "../words.js";
import { magnitudeOf } from "./box.js";
import { RELATIVE_NOISE } from "./crossings.js";
import { Obstacles } from "./nearest.js";
import { add, along, distance, dot, leftNormal, type Point } from "./point.js";
import { type Piece, rawOffset, thread } from "./raw-offset.js";
import { pointAt, type Segment, shift, tangentAt, UNSPECIAL_FRACTION } from "./segment.js";
import { piecesOf, type Slice, slicesOf } from "./slices.js";

/** The first nudge, as a share of the largest coordinate: about 1e-9 mm on a one-metre sheet. */
const FIRST_NUDGE = 2 ** -40;
const NUDGE_GROWTH = 7;
/** Millimetres. A nudge is the most that a tie can cost in accuracy; this is half the fitting tolerance. */
export const LARGEST_NUDGE = 5e-4;
/** A loop shorter than this many nudges is a point that the nudge blew up. */
const SPECK = 100;
/** 1 + cos(turn) below which a corner is too sharp to be moved back along its bisector. */
const SHARPEST_MITRE = 0.01;

/** Loops that do not cross, indexed once for offsets to their left at any number of distances. */
export class Trimmer {
  private readonly outline: Obstacles;
  private readonly magnitude: number;

  constructor(private readonly loops: readonly (readonly Segment[])[]) {
    const segments = loops.flat();
    this.outline = new Obstacles(segments);
    this.magnitude = segments.reduce(
      (largest, segment) => (segment.kind === "arc" ? Math.max(largest, segment.radius) : largest),
      magnitudeOf(this.outline.box),
    );
  }

  /** The loops that bound all points further than `by` to the left. Those points lie on their left. */
  offset(by: number): Piece[][] {
    const scale = 2 ** Math.ceil(Math.log2(this.magnitude + by));
    for (let nudge = FIRST_NUDGE * scale; ; nudge *= NUDGE_GROWTH) {
      const { loops, stray } = this.trim(by + nudge, nudge, RELATIVE_NOISE * scale);
      if (!stray) return loops.map((loop) => moveBack(loop, nudge)).filter((loop) => loop.length > 1);
      if (nudge * NUDGE_GROWTH > LARGEST_NUDGE) {
        throw new UnsafeError(`the offset at ${figure(by)} mm could not be closed near ${place(stray)}`);
      }
    }
  }

  private trim(by: number, nudge: number, noise: number): { loops: Piece[][]; stray?: Point } {
    const slack = nudge / 4;
    const slices = slicesOf(
      this.loops.flatMap((loop) => rawOffset(loop, by, slack / 4)),
      noise,
    );
    const isClear = (probe: Point): boolean => this.outline.isClear(probe, by - slack);
    const loops: Piece[][] = [];
    const kept = new Set<Slice>();
    for (const cycle of cyclesOf(slices)) {
      const parts = cycle.map(piecesOf);
      if (!parts.every((part) => isClear(probeOf(part)))) continue;
      for (const member of cycle) kept.add(member);
      if (extentOf(parts.flat()) > SPECK * nudge) loops.push(parts.flat());
    }
    // A slice shorter than this can be spoilt by less than the slack, so its clearance proves nothing.
    const telling = 10 * Math.sqrt(slack * by);
    for (const member of slices) {
      if (kept.has(member)) continue;
      const part = piecesOf(member);
      if (extentOf(part) > telling && isClear(probeOf(part))) return { loops, stray: probeOf(part) };
    }
    return { loops };
  }
}

const chordOf = ({ segment }: Piece): number => distance(segment.start, segment.end);
const extentOf = (pieces: readonly Piece[]): number => sumBy(pieces, chordOf);

/** A point well inside a slice. */
function probeOf(pieces: readonly Piece[]): Point {
  return pointAt(leastBy(pieces, (piece) => -chordOf(piece)).segment, UNSPECIAL_FRACTION);
}

/** The closed chains of slices that emerge and then dive, and the closed runs that nothing crosses. */
function cyclesOf(slices: readonly Slice[]): Slice[][] {
  const cycles: Slice[][] = [];
  const emerging = new Map<Point, Slice>();
  for (const member of slices) {
    if (member.run.closed && !member.from) cycles.push([member]);
    else if (member.from?.emerges && member.to && !member.to.emerges) emerging.set(member.from.at, member);
  }
  for (const start of emerging.keys()) {
    const chain: Slice[] = [];
    let at: Point | undefined = start;
    for (let next = emerging.get(start); at && next; next = at && emerging.get(at)) {
      emerging.delete(at);
      chain.push(next);
      at = next.to?.at;
    }
    if (at === start) cycles.push(chain);
  }
  return cycles;
}

/** Takes the nudge out of a loop again. */
function moveBack(loop: readonly Piece[], nudge: number): Piece[] {
  const joints = loop.map(({ segment }, i) => {
    const before = leftNormal(tangentAt((loop[i - 1] ?? last(loop)).segment, 1));
    const after = leftNormal(tangentAt(segment, 0));
    const opening = 1 + dot(before, after);
    return opening < SHARPEST_MITRE ? segment.start : along(segment.start, add(before, after), -nudge / opening);
  });
  const moved = loop.map(({ segment, sources }) => ({ segment: shift(segment, -nudge), sources }));
  return thread(moved, [...joints, joints[0]], nudge);
}
