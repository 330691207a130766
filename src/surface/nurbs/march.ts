/**
 * Follows the intersection of two offsets through the four parameters of their faces. Steps are measured on the faces
 * themselves, where the curve stays smooth even as an offset folds into a cusp.
 */
import { last } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatPosition } from "../../core/format.js";
import { addScaled, cross3, dot3, length3, scale3, subtract3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import { spanAt } from "./evaluate.js";
import { type Face, type OffsetJet, offsetAt, wrapped } from "./face.js";
import { solveLinear } from "./linear.js";
import { AXES } from "./net.js";
import type { Two } from "./transitions.js";

export interface Limits {
  /** Millimetres between the curve and its chords. */
  readonly tolerance: number;
  /** Radians. Where the offsets cross at less, they are taken to touch, and the curve is not followed. */
  readonly shallowest: number;
  /** Millimetres. */
  readonly longestChord: number;
}

export interface Offsets extends Limits {
  readonly faces: Two<Face>;
  /** Along each face's normal. */
  readonly distances: Two<number>;
}

/** A point of the intersection. */
export interface Station {
  /** u and v of the first face, then of the second. They run on past a seam. */
  readonly x: readonly number[];
  readonly jets: Two<OffsetJet>;
  /** The points of the two faces, as six numbers. */
  readonly feet: readonly number[];
  /** The unit tangent among those six. */
  readonly heading: readonly number[];
  /** The derivatives of `x` along it. */
  readonly rates: readonly number[];
}

/** How a march ended: back at its start, on an edge, or where the curve has no one direction. */
export type Ending = "closed" | "edge" | "singular";

/** The fourth equation: one parameter stays as it is, or the feet stay on a plane. */
type Hold = { readonly fixed: number } | { readonly through: readonly number[]; readonly normal: readonly number[] };

const FOUR = [0, 1, 2, 3];
const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const plus = (a: readonly number[], b: readonly number[], factor: number): number[] =>
  a.map((value, i) => value + factor * b[i]);
const apart = (a: readonly number[], b: readonly number[]): number => Math.hypot(...plus(a, b, -1));

/** Newton's method needs three or four from a good guess. */
const MAX_CORRECTIONS = 8;

/** Millimetres between the two offsets' points, at which they are one: some thousand times the rounding at 100 mm. */
const MET = 1e-10;

/** The point of the intersection near a guess, if Newton's method finds one at which the offsets cross. */
export function stationNear(
  { faces, distances, shallowest }: Offsets,
  guess: readonly number[],
  hold: Hold,
): Station | undefined {
  let x = guess;
  for (let step = 0; step < MAX_CORRECTIONS; step++) {
    const a = offsetAt(faces[0], [x[0], x[1]], distances[0]);
    const b = offsetAt(faces[1], [x[2], x[3]], distances[1]);
    const miss = subtract3(b.point, a.point);
    const columns = [...a.tangents, scale3(b.tangents[0], -1), scale3(b.tangents[1], -1)];
    const feet = [...a.base.point, ...b.base.point];
    const moves = [
      [...a.base.du, 0, 0, 0],
      [...a.base.dv, 0, 0, 0],
      [0, 0, 0, ...b.base.du],
      [0, 0, 0, ...b.base.dv],
    ];
    const held =
      "fixed" in hold
        ? [...FOUR.map((i) => Number(i === hold.fixed)), 0]
        : [...moves.map((move) => dot(move, hold.normal)), dot(plus(hold.through, feet, -1), hold.normal)];
    if (length3(miss) <= MET && Math.abs(held[4]) <= MET) {
      if (length3(cross3(a.normal, b.normal)) < Math.sin(shallowest)) return undefined;
      // The minors of three equations in four unknowns solve them, and keep one sense along a whole branch.
      const minors = FOUR.map((i) => {
        const [p, q, r] = columns.toSpliced(i, 1);
        return (-1) ** (i + 1) * dot3(p, cross3(q, r));
      });
      const velocity = feet.map((_, k) =>
        dot(
          minors,
          moves.map((move) => move[k]),
        ),
      );
      const speed = Math.hypot(...velocity);
      if (!(speed > 0)) return undefined;
      return { x, jets: [a, b], feet, heading: velocity.map((v) => v / speed), rates: minors.map((v) => v / speed) };
    }
    x = plus(x, solveLinear([...[0, 1, 2].map((k) => [...columns.map((column) => column[k]), miss[k]]), held]), 1);
  }
  return undefined;
}

/** Share of its range by which a parameter may pass an edge through rounding. */
const EDGE_SLACK = 1e-9;

/** The edge, if any, that the ith parameter has passed at the value `t`. */
function edgePassed({ faces }: Offsets, i: number, t: number): number | undefined {
  const [low, high] = faces[i >> 1].ranges[i % 2];
  if (faces[i >> 1].wraps[i % 2]) return undefined;
  const slack = EDGE_SLACK * (high - low);
  return t < low - slack ? low : t > high + slack ? high : undefined;
}

export const isOnFaces = (offsets: Offsets, { x }: Station): boolean =>
  x.every((t, i) => edgePassed(offsets, i, t) === undefined);

/** Radians in one step. More could be a jump to a neighbouring branch. */
const MAX_TURN = 0.25;

/** Millimetres. Two solutions nearer together are one, and a curve that needs shorter steps is at a singular point. */
const SHORTEST_STEP = 1e-6;

/** Share of a chord by which two solutions may also differ, since a shallow crossing fixes them less well. */
const SAME_BRANCH = 1e-4;

/** True if the curve passes through `station` between two neighbours on it. */
export function passesThrough(offsets: Offsets, from: Station, to: Station, station: Station): boolean {
  const [p, q, r] = [from.jets[0].point, to.jets[0].point, station.jets[0].point];
  if (distanceToSegment(r, p, q) > 2 * offsets.tolerance + SHORTEST_STEP) return false;
  const chord = plus(to.feet, from.feet, -1);
  const length = Math.hypot(...chord);
  const along = dot(plus(station.feet, from.feet, -1), chord) / length;
  if (along < -SHORTEST_STEP || along > length + SHORTEST_STEP) return false;
  if (dot(station.heading, from.heading) <= 0) return false;
  const guess = plus(from.x, plus(to.x, from.x, -1), along / length);
  const own = stationNear(offsets, guess, { through: station.feet, normal: station.heading });
  return own !== undefined && apart(own.feet, station.feet) <= SHORTEST_STEP + SAME_BRANCH * length;
}

/** Of one march, refused ones included. */
const MAX_STEPS = 2e5;

/** From `start`, with or against its heading. The stations include the start, and a closed march ends with it again. */
export function march(offsets: Offsets, start: Station, sense: 1 | -1): { stations: Station[]; ending: Ending } {
  const stations = [start];
  let step = Infinity;
  for (let count = 0; count < MAX_STEPS; count++) {
    const from = last(stations);
    step = Math.min(step, ...FOUR.map((i) => longestStep(offsets, i, from.x[i], sense * from.rates[i])));
    const next = advance(offsets, from, sense * step);
    if (!next) {
      step /= 2;
      if (step < SHORTEST_STEP) return { stations, ending: "singular" };
      continue;
    }
    if (next.to !== from) {
      if (from !== start && passesThrough(offsets, from, next.to, start)) {
        return {
          stations: [...stations, { ...start, x: start.x.map((t, i) => unwound(offsets, i, t, from.x[i])) }],
          ending: "closed",
        };
      }
      // A march that has jumped onto another loop would go round it for ever, and so passes its latest landmark again.
      const landmark = stations[2 ** Math.floor(Math.log2(stations.length)) - 1];
      if (apart(landmark.feet, from.feet) > 2 * SHORTEST_STEP && passesThrough(offsets, from, next.to, landmark)) break;
      stations.push(next.to);
    }
    if (next.isEdge) return { stations, ending: "edge" };
    step *= next.growth;
  }
  throw new UnsafeError(
    `the crossing of two offset surfaces could not be followed from ${formatPosition(start.jets[0].point)}`,
  );
}

/** The value of the ith parameter nearest to `near` that means the same as `t`. */
function unwound({ faces }: Offsets, i: number, t: number, near: number): number {
  const [low, high] = faces[i >> 1].ranges[i % 2];
  return faces[i >> 1].wraps[i % 2] ? t + (high - low) * Math.round((near - t) / (high - low)) : t;
}

/** Share of a span by which a step may aim beyond an edge, so that it does cross it. */
const OVERSHOOT = 1e-3;

/** No step covers more than half of a span, so none is stepped over unseen. */
function longestStep({ faces }: Offsets, i: number, at: number, rate: number): number {
  const face = faces[i >> 1];
  const breaks = face.net.breaks[i % 2];
  const t = wrapped(face, AXES[i % 2], at);
  const span = spanAt(breaks, t);
  const spans = breaks.length - 1;
  const widthOf = (k: number): number => breaks[k + 1] - breaks[k];
  const next = span + (rate > 0 ? 1 : -1);
  const hasNext = face.wraps[i % 2] || (next >= 0 && next < spans);
  const beyond = hasNext ? widthOf((next + spans) % spans) / 2 : OVERSHOOT * widthOf(span);
  const left = Math.abs(breaks[rate > 0 ? span + 1 : span] - t);
  return Math.min(widthOf(span) / 2, left + beyond) / Math.abs(rate);
}

/** A step that used this share of what is allowed is followed by one as long. */
const AIM = 0.85;

/** One step of a signed length, cut short at an edge. Nothing is returned if it must be shorter. */
function advance(
  offsets: Offsets,
  from: Station,
  step: number,
): { to: Station; isEdge: boolean; growth: number } | undefined {
  const outward = (i: number, edge: number): boolean =>
    step * from.rates[i] * (edge === offsets.faces[i >> 1].ranges[i % 2][0] ? -1 : 1) > 0;
  const guess = plus(from.x, from.rates, step);
  let to = stationNear(offsets, guess, { through: plus(from.feet, from.heading, step), normal: from.heading });
  // Beyond a pole the normal turns over and there is no solution, so the guess must then show the way out.
  const aim = to?.x ?? guess;
  const [exit] = FOUR.flatMap((i) => {
    const edge = edgePassed(offsets, i, aim[i]);
    return edge === undefined ? [] : [{ i, edge, share: (edge - from.x[i]) / (aim[i] - from.x[i]) }];
  }).sort((a, b) => a.share - b.share);
  if (exit) {
    if (!outward(exit.i, exit.edge)) return undefined;
    if (to && exit.share * Math.abs(step) <= SHORTEST_STEP) return { to: from, isEdge: true, growth: 1 };
    to = stationNear(offsets, plus(from.x, plus(aim, from.x, -1), exit.share).with(exit.i, exit.edge), {
      fixed: exit.i,
    });
  }
  if (!to || !isOnFaces(offsets, to)) return undefined;
  const length = Math.sign(step) * apart(to.feet, from.feet);
  const strain = strainOf(offsets, from, to, length);
  return strain <= 1 ? { to, isEdge: exit !== undefined, growth: Math.min(2, AIM / strain) } : undefined;
}

/** Share of the tolerance. A step this short may take any kink that a knot makes, if it keeps its sense. */
const KINK_STEP = 0.1;

/** The step's length as a share of the most that could be trusted, judged by the cubic through its ends and tangents. */
function strainOf(offsets: Offsets, from: Station, to: Station, length: number): number {
  const { faces, tolerance } = offsets;
  const chord = plus(to.feet, from.feet, -1).map((value) => value / length);
  const slipsOut = FOUR.some((i) => {
    const [before, after] = [from.rates[i], to.rates[i]];
    const furthest = from.x[i] + (length * before * before) / (2 * (before - after));
    return before * after < 0 && edgePassed(offsets, i, furthest) !== undefined;
  });
  if (slipsOut || dot(from.heading, to.heading) <= 0 || dot(from.heading, chord) <= 0) return Infinity;
  const spanOf = ({ x }: Station, i: number): number =>
    spanAt(faces[i >> 1].net.breaks[i % 2], wrapped(faces[i >> 1], AXES[i % 2], x[i]));
  if (Math.abs(length) <= KINK_STEP * tolerance && FOUR.some((i) => spanOf(from, i) !== spanOf(to, i))) return AIM / 2;
  const handle = ({ jets: [{ point, tangents }], rates }: Station, reach: number): Vec3 =>
    addScaled(addScaled(point, tangents[0], reach * rates[0]), tangents[1], reach * rates[1]);
  const [p, q] = [from.jets[0].point, to.jets[0].point];
  const bulge = Math.max(
    distanceToSegment(handle(from, length / 3), p, q),
    distanceToSegment(handle(to, -length / 3), p, q),
  );
  const turn = apart(from.heading, chord) + apart(to.heading, chord);
  return Math.max(turn / MAX_TURN, Math.sqrt(bulge / tolerance), distanceBetween(p, q) / offsets.longestChord);
}
