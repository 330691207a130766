/**
 * Developable strips through a space curve, after Li, Zhu and Wang, "Researches on developable surface modeling by
 * interpolating special curves". B + s·V flattens without stretch where det(B′, V, V′) = 0.
 */
import { last } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { elevate } from "../../geometry/primitives/bernstein.js";
import {
  addScaled,
  angleBetween3,
  cross3,
  dot3,
  length3,
  scale3,
  subtract3,
  type Vec3,
  vec3From,
} from "../../geometry/primitives/vec3.js";
import { type Frame, frameAt, type SpaceCurve, spaceBezier } from "./space-curve.js";

/** A ruling, from one edge of a strip to the other. */
export type Ruling = readonly [left: Vec3, right: Vec3];

/** The curve is a geodesic of the strip, or a line of curvature, with the strip's normal `angle` from its own at the start. */
export type CurveRole = { readonly kind: "geodesic" } | { readonly kind: "curvature-line"; readonly angle: number };

export interface Strip {
  readonly rulings: readonly Ruling[];
  /** To each side of the curve, measured square to it. They are less than was asked where the edge of regression is near. */
  readonly widths: readonly [left: number, right: number];
  readonly shape: "cylinder" | "cone" | "tangent surface";
}

/** Rungs on each curve. The chords between them are short of its length by about (turn/RUNGS)²/24. */
const RULINGS_PER_TURN = 4000;
/** Of the way to the edge of regression: as far as a strip may reach. */
const MAX_REGRESSION_RATIO = 0.9;
/** Radians, or shares of a length, within which things are the same. */
const MATCH_TOLERANCE = 1e-6;

interface StripSample {
  readonly frame: Frame;
  /** A step along it moves one unit away from the curve. */
  readonly ruling: Vec3;
  readonly normal: Vec3;
}

/**
 * As a line of curvature, θ = θ₀ − ∫τ ds, so the strip's normal does not turn about the curve. Near an inflection τ is a
 * spike that no quadrature resolves, so the normal is carried along instead.
 */
function sampleStrip(curve: SpaceCurve, role: CurveRole): StripSample[] {
  const count =
    RULINGS_PER_TURN *
    Math.max(1, Math.ceil((frameAt(curve, 0.5).curvature * frameAt(curve, 0.5).speed) / (2 * Math.PI)));
  const samples: StripSample[] = [];
  for (let i = 0; i <= count; i++) {
    const frame = frameAt(curve, i / count);
    const { tangent, normal, binormal, torsion, curvature } = frame;
    if (role.kind === "geodesic")
      samples.push({ frame, normal, ruling: addScaled(binormal, tangent, torsion / curvature) });
    else {
      const own =
        i > 0
          ? transportNormal(last(samples), frame)
          : addScaled(scale3(normal, Math.cos(role.angle)), binormal, Math.sin(role.angle));
      samples.push({ frame, normal: own, ruling: cross3(own, tangent) });
    }
  }
  return samples;
}

const reflect = (v: Vec3, across: Vec3): Vec3 => addScaled(v, across, (-2 * dot3(v, across)) / dot3(across, across));

/** A station's normal at the next frame, by two reflections: one takes the point there, and the other the tangent. */
function transportNormal({ frame, normal }: StripSample, next: Frame): Vec3 {
  const step = subtract3(next.at, frame.at);
  return reflect(reflect(normal, step), subtract3(next.tangent, reflect(frame.tangent, step)));
}

/** The strip along curves that follow on from each other. Throws unless its parts join with G¹ continuity. */
export function stripAlong(curves: readonly SpaceCurve[], role: CurveRole, width: number): Strip {
  const samples: StripSample[] = [];
  for (const [i, curve] of curves.entries()) {
    const before = samples.at(-1);
    const { normal, binormal } = frameAt(curve, 0);
    // A line of curvature carries the strip's normal on over a joint, whatever its own does.
    const angle = before && Math.atan2(dot3(before.normal, binormal), dot3(before.normal, normal));
    const own = sampleStrip(curve, role.kind === "curvature-line" ? { ...role, angle: angle ?? role.angle } : role);
    if (before) requireJoint(before, own[0], i);
    for (const sample of before ? own.slice(1) : own) samples.push(sample);
  }
  // An edge at s moves at 1 + s·spread times the curve's speed, and stands still on the edge of regression.
  const spreads = samples.slice(1).map(({ frame, ruling }, i) => {
    const step = subtract3(frame.at, samples[i].frame.at);
    return dot3(subtract3(ruling, samples[i].ruling), step) / dot3(step, step);
  });
  const maxWidth = (side: number): number =>
    MAX_REGRESSION_RATIO / spreads.reduce((max, spread) => Math.max(max, -side * spread), 0);
  const [left, right] = [1, -1].map((side) => Math.min(width / 2, maxWidth(side)));
  return {
    rulings: samples.map(({ frame: { at }, ruling }) => [addScaled(at, ruling, left), addScaled(at, ruling, -right)]),
    widths: [left, right],
    shape: shapeOf(samples, spreads),
  };
}

function requireJoint(before: StripSample, after: StripSample, index: number): void {
  const name = `curves ${index} and ${index + 1}`;
  const gap = length3(subtract3(before.frame.at, after.frame.at));
  if (gap > MATCH_TOLERANCE * before.frame.speed) throw new InputError(`${name} are ${formatNumber(gap)} mm apart`);
  for (const [what, angle] of [
    ["tangents", angleBetween3(before.frame.tangent, after.frame.tangent)],
    ["tangent planes", angleBetween3(before.normal, after.normal)],
    ["rulings", angleBetween3(before.ruling, after.ruling)],
  ] as const) {
    if (angle > MATCH_TOLERANCE)
      throw new InputError(
        `where ${name} meet, their ${what} differ by ${formatNumber((angle * 180) / Math.PI, 4)} degrees; "smooth": true moves control points to mend that`,
      );
  }
}

function shapeOf(samples: readonly StripSample[], spreads: readonly number[]): Strip["shape"] {
  if (samples.every(({ ruling }) => angleBetween3(ruling, samples[0].ruling) <= MATCH_TOLERANCE)) return "cylinder";
  const apex = addScaled(samples[0].frame.at, samples[0].ruling, -1 / spreads[0]);
  const isCone = samples.every(
    ({ frame, ruling }) => Math.sin(angleBetween3(subtract3(frame.at, apex), ruling)) <= MATCH_TOLERANCE,
  );
  return isCone ? "cone" : "tangent surface";
}

/**
 * The next curve's first control points, moved as little as will join its strip to the one before with G¹: the second onto
 * the tangent and, for a geodesic, the third into the osculating plane and the fourth to where τ/κ goes on unchanged.
 */
export function smoothJoint(before: readonly Vec3[], next: readonly Vec3[], { kind }: CurveRole): Vec3[] {
  const { tangent, normal, binormal, curvature, torsion } = frameAt(spaceBezier(before), 1);
  const degree = Math.max(3, next.length - 1);
  const raised = [0, 1, 2].map((axis) =>
    elevate(
      next.map((p) => p[axis]),
      degree,
    ),
  );
  const points = raised[0].map((_, i) => vec3From((axis) => raised[axis][i]));
  const start = last(before);
  const height = (i: number, direction: Vec3): number => dot3(subtract3(points[i], start), direction);
  const handleLength = Math.abs(height(1, tangent));
  points.splice(0, 2, start, addScaled(start, tangent, handleLength));
  if (kind !== "geodesic") return points;
  const rise = Math.abs(height(2, normal));
  points[2] = addScaled(addScaled(start, tangent, height(2, tangent)), normal, rise);
  // At the start of a curve of degree n, κ = (n − 1)/n · rise/reach² and τ = (n − 2)/n · lift/(reach·rise).
  const lift = ((torsion / curvature) * (degree - 1) * rise * rise) / ((degree - 2) * handleLength);
  points[3] = addScaled(points[3], binormal, lift - height(3, binormal));
  return points;
}
