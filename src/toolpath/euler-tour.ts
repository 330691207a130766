/**
 * Strokes that cover a graph with few lifts. A stroke can end only where an odd number of branches meet, so such
 * places are paired off over short ways, which are then cut twice. Hierholzer's walk strings the rest together.
 */
import { addTo, last, minBy } from "../core/collections.js";
import { boxOf } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { dot, lengthThrough, type Point, subtract, unit } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";

/** Discs in a row. Rows that meet share that disc. */
export type Row = readonly Disc[];

/** Going back over a way pays if it is no longer than a corner's spur, in radii, nor than a lift takes, in millimetres. */
const SPUR_RADII = 3;
const LIFT = 10;

interface Way {
  readonly row: Row;
  readonly length: number;
}

const endsOf = ({ row }: Way): Disc[] => [row[0], last(row)];
const farEnd = ({ row }: Way, from: Disc): Disc => (row[0] === from ? last(row) : row[0]);

function waysAt(ways: readonly Way[]): Map<Disc, Way[]> {
  const meeting = new Map<Disc, Way[]>();
  for (const way of ways) for (const end of endsOf(way)) addTo(meeting, end, way);
  return meeting;
}

/** The strokes, in the order and the direction in which to cut them, starting near `from`. */
export function eulerTour(rows: readonly Row[], from: Point): Row[] {
  const ways = rows.map((row) => ({
    row,
    length: lengthThrough(row.map(({ centre }) => centre)),
  }));
  return nearestFirst(strokesOver([...ways, ...retraced(ways).map((way) => ({ ...way }))]), from);
}

function retraced(ways: readonly Way[]): Way[] {
  const meeting = waysAt(ways);
  const odd = new Set([...meeting].filter(([, list]) => list.length % 2 === 1).map(([disc]) => disc));
  const detours: { ends: Disc[]; ways: Way[]; length: number }[] = [];
  for (const start of odd) {
    const reached = new Map([[start, { ways: [] as Way[], length: 0, radius: start.radius }]]);
    for (const [at, before] of reached) {
      for (const way of meeting.get(at) ?? []) {
        const next = farEnd(way, at);
        const [length, radius] = [before.length + way.length, Math.max(before.radius, next.radius)];
        if (reached.has(next) || length > Math.min(LIFT, SPUR_RADII * radius) || reached.size > MAX_REACHED) continue;
        reached.set(next, { ways: [...before.ways, way], length, radius });
        if (odd.has(next)) detours.push({ ends: [start, next], ways: [...before.ways, way], length });
      }
    }
  }
  const pieces = piecesOf(meeting);
  const twice = new Set<Way>();
  for (const { ends, ways: detour } of detours.sort((a, b) => a.length - b.length)) {
    const piece = pieces.get(ends[0]);
    // One stroke has two ends to spare.
    if (!piece || piece.odd <= 2 || !ends.every((end) => odd.has(end))) continue;
    piece.odd -= 2;
    for (const end of ends) odd.delete(end);
    for (const way of detour) if (!twice.delete(way)) twice.add(way);
  }
  return [...twice];
}

/** Forks looked at round each, which bounds the search where many crowd together. */
const MAX_REACHED = 24;

/** For each end of a way, how many odd ones hang together with it. */
function piecesOf(meeting: ReadonlyMap<Disc, Way[]>): Map<Disc, { odd: number }> {
  const pieces = new Map<Disc, { odd: number }>();
  for (const start of meeting.keys()) {
    if (pieces.has(start)) continue;
    const piece = { odd: 0 };
    const members = new Set([start]);
    for (const at of members) {
      const ways = meeting.get(at) ?? [];
      pieces.set(at, piece);
      piece.odd += ways.length % 2;
      for (const way of ways) members.add(farEnd(way, at));
    }
  }
  return pieces;
}

function strokesOver(ways: readonly Way[]): Disc[][] {
  const unused = waysAt(ways);
  /** Goes on, as straight as it can, until there is no way left. */
  const walk = (start: Disc): Disc[] => {
    const stroke = [start];
    for (let choice = unused.get(start); choice?.length; choice = unused.get(last(stroke))) {
      const at = last(stroke);
      const heading = subtract(at.centre, (stroke.at(-2) ?? at).centre);
      const onward = ({ row }: Way): Row => (row[0] === at ? row : row.toReversed());
      const way = minBy(choice, (next) => -dot(heading, unit(subtract((onward(next)[1] ?? at).centre, at.centre))));
      for (const end of endsOf(way)) unused.get(end)?.splice(unused.get(end)?.indexOf(way) ?? 0, 1);
      for (const disc of onward(way).slice(1)) stroke.push(disc);
    }
    return stroke;
  };
  /** Once the odd ends are used up, every walk comes back to its start, and is spliced in there. */
  const withLoops = (stroke: readonly Disc[]): Disc[] => {
    const whole: Disc[] = [];
    const ahead = stroke.toReversed();
    for (let at = ahead.pop(); at; at = ahead.pop()) {
      if (unused.get(at)?.length) for (const disc of walk(at).reverse()) ahead.push(disc);
      else whole.push(at);
    }
    return whole;
  };
  const open: Disc[][] = [];
  for (const [disc, choice] of unused) if (choice.length % 2 === 1) open.push(walk(disc));
  const strokes = open.map(withLoops);
  for (const [disc, choice] of unused) if (choice.length > 0) strokes.push(withLoops([disc]));
  return strokes;
}

function nearestFirst(strokes: readonly Row[], from: Point): Row[] {
  const ordered: Row[] = [];
  const done = new Set<Row>();
  let at = from;
  while (ordered.length < strokes.length) {
    // The index is rebuilt as it empties, or each search would wade through what is already cut.
    const waiting = strokes.filter((stroke) => !done.has(stroke));
    const tree = new BoxTree(waiting.flatMap((stroke) => [boxOf([stroke[0].centre]), boxOf([last(stroke).centre])]));
    for (let left = Math.ceil(waiting.length / 2); left > 0; left--) {
      const end = tree.nearest(at, Infinity, (i) => !done.has(waiting[i >> 1])) ?? 0;
      const stroke = waiting[end >> 1];
      done.add(stroke);
      ordered.push(end % 2 === 0 ? stroke : stroke.toReversed());
      at = last(last(ordered)).centre;
    }
  }
  return ordered;
}
