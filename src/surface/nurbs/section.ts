/** The curves in which a plane meets surfaces, as cubic splines whose joints lie on both. */
import { last, sumBy } from "../../core/collections.js";
import { InputError, UnsafeError } from "../../core/errors.js";
import { bezier } from "../../geometry/curves/bezier.js";
import type { Contour } from "../../geometry/curves/curve.js";
import { addScaled, length3, scale3, toXY, unit3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { distanceBetween, distanceToSegment } from "./distance.js";
import { type Cubic, fitSpline } from "./fit.js";
import { spanCount } from "./net.js";
import type { Nurbs } from "./nurbs.js";
import { findPlaneCells, type PointNormalPlane } from "./plane-cells.js";
import { type Chain, chainsOf } from "./plane-curves.js";

/** A spline in the plane of a section. */
export interface SectionCurve {
  readonly closed: boolean;
  /** End to end, sharing their ends. */
  readonly cubics: readonly Cubic[];
}

/** Shares of the tolerance: the chords between samples stray from the section, and the spline from them. */
const SAMPLING_RATIO = 0.5;
const FITTING_RATIO = 0.5;

/** Millimetres. The points themselves are promised no better. */
const MIN_TOLERANCE = 1e-6;

/**
 * A plane that touches a surface all along a curve, across both its axes, needs cells as narrow as rounding noise.
 * It is then sunk by `shift` mm, and cuts two curves close beside that one.
 */
const ATTEMPTS = [
  { shift: 0, maxCells: 2e4 },
  { shift: 9e-7, maxCells: 1e6 },
];

/** Further cells allowed for each patch. */
const EXTRA_CELLS_PER_PATCH = 500;

/**
 * A curve ends at the edges of its surface. Where a surface lies in the plane, the outline of that part is given.
 * What several surfaces have in common, such as an edge that lies in the plane, is given once if one curve covers it.
 */
export function planeSection(surfaces: readonly Nurbs[], plane: PointNormalPlane, tolerance: number): SectionCurve[] {
  return sectionOf(surfaces, plane, tolerance, true);
}

/** Unless it `isTwoSided`, it is only the rim of what lies below the plane. */
function sectionOf(
  surfaces: readonly Nurbs[],
  { origin, normal }: PointNormalPlane,
  tolerance: number,
  isTwoSided: boolean,
): SectionCurve[] {
  if (!(tolerance >= MIN_TOLERANCE)) throw new InputError(`a section's tolerance must be at least ${MIN_TOLERANCE} mm`);
  if (!Number.isFinite(length3(origin) + length3(unit3(normal)))) {
    throw new InputError("a plane needs a point, and a normal of some length");
  }
  const crossing: Chain[] = [];
  const below: Chain[] = [];
  const above: Chain[] = [];
  for (const [i, surface] of surfaces.entries()) {
    const boundaryBelow = (sign: number) => {
      const up = scale3(unit3(normal), sign);
      for (const { shift, maxCells } of ATTEMPTS) {
        const plane = { origin: addScaled(origin, up, -shift), normal: up };
        const cells = findPlaneCells(
          surface,
          plane,
          maxCells + EXTRA_CELLS_PER_PATCH * spanCount(surface, 0) * spanCount(surface, 1),
        );
        if (!cells) continue;
        const chains = chainsOf(
          surface,
          plane,
          isTwoSided ? cells : { ...cells, flat: [] },
          SAMPLING_RATIO * tolerance,
        );
        return { chains, touches: cells.touches || shift > 0 };
      }
      throw new UnsafeError(`the plane grazes surface ${i + 1} too closely to find their section; move it a little`);
    };
    const { chains, touches } = boundaryBelow(1);
    // What touches the plane from above is no part of the rim below it.
    if (touches && isTwoSided) above.push(...boundaryBelow(-1).chains);
    (touches ? below : crossing).push(...chains);
  }
  const touching = [...sortChains(below), ...sortChains(above)];
  return [...crossing, ...distinctChains(touching, SAMPLING_RATIO * tolerance)].map(({ closed, samples }) => ({
    closed,
    cubics: fitSpline(
      closed ? samples.with(-1, { ...last(samples), point: samples[0].point }) : samples,
      FITTING_RATIO * tolerance,
    ),
  }));
}

const chordsOf = ({ samples }: Chain): Vec3[][] => samples.slice(1).map(({ point }, i) => [samples[i].point, point]);

/** Loops first, and then long chains before short ones. */
function sortChains(chains: readonly Chain[]): Chain[] {
  return chains
    .map((chain) => ({ chain, length: sumBy(chordsOf(chain), ([a, b]) => distanceBetween(a, b)) }))
    .sort((a, b) => Number(b.chain.closed) - Number(a.chain.closed) || b.length - a.length)
    .map(({ chain }) => chain);
}

/** Without those that are mere points, or that lie within `reach` of earlier ones. */
function distinctChains(chains: readonly Chain[], tolerance: number): Chain[] {
  const known: Vec3[][] = [];
  let lastHit = 0;
  // The search spreads from the chord that covered the point before.
  const isCovered = (p: Vec3): boolean => {
    for (let k = 0; k < known.length; k++) {
      const i = (lastHit + known.length + (k % 2 ? (k + 1) / 2 : -k / 2)) % known.length;
      if (distanceToSegment(p, known[i][0], known[i][1]) > tolerance) continue;
      lastHit = i;
      return true;
    }
    return false;
  };
  return chains.filter((chain) => {
    const points = chain.samples.map(({ point }) => point);
    if (points.every((p) => distanceBetween(p, points[0]) <= tolerance) || points.every(isCovered)) return false;
    for (const chord of chordsOf(chain)) known.push(chord);
    return true;
  });
}

/**
 * The section at height `z`, seen from above. Curves of neighbouring surfaces are not joined, but their ends meet.
 * With a `side`, it runs just under or just over what lies in the plane.
 */
export function levelSection(
  surfaces: readonly Nurbs[],
  z: number,
  tolerance: number,
  side?: "under" | "over",
): Contour[] {
  const plane: PointNormalPlane = { origin: [0, 0, z], normal: [0, 0, side === "over" ? -1 : 1] };
  return sectionOf(surfaces, plane, tolerance, side === undefined).map(({ closed, cubics }) => {
    const joints = cubics.map((cubic) => toXY(cubic[0]));
    joints.push(closed ? joints[0] : toXY(last(cubics)[3]));
    return {
      closed,
      curves: cubics.map(([, a, b], i) => bezier([joints[i], toXY(a), toXY(b), joints[i + 1]])),
    };
  });
}
