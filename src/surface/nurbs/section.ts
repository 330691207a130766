/**
 * Intersects surfaces with a plane. The results are cubic splines whose joints lie on both the surface and the plane.
 */

import { last, sumBy } from "../../core/collections.js";
import { InputError, UnsafeError } from "../../core/errors.js";
import { bezier } from "../../geometry/curves/bezier.js";
import type { Contour } from "../../geometry/curves/curve.js";
import type { Plane } from "../../geometry/ph/ruled.js";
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
  /** The spline's segments in order. Each starts where the previous one ends. */
  readonly cubics: readonly Cubic[];
}

/** The fraction of the tolerance by which the chords between samples may deviate from the true section. */
const SAMPLING_RATIO = 0.5;
/** The fraction of the tolerance by which the spline may deviate from those chords. */
const FITTING_RATIO = 0.5;

/** The minimum tolerance, in millimetres. The sampled points themselves are not guaranteed to be more accurate. */
const MIN_TOLERANCE = 1e-6;

/**
 * A plane that is tangent to a surface along a whole curve, across both axes, would need cells as narrow as rounding
 * noise. The second attempt therefore lowers the plane by `shift` mm, so that it cuts two curves close beside that one.
 */
const ATTEMPTS = [
  { shift: 0, maxCells: 2e4 },
  { shift: 9e-7, maxCells: 1e6 },
];

/** Each patch of the surface raises an attempt's `maxCells` by this number. */
const EXTRA_CELLS_PER_PATCH = 500;

/**
 * Returns the curves in which the plane meets the surfaces. A curve ends at the edges of its surface. Where a surface
 * lies in the plane, the outline of that part is returned. A curve that several surfaces share, such as an edge that
 * lies in the plane, is returned only once if another curve covers it.
 *
 * The plane is either `{ origin, normal }`, or the `Plane` that `section` takes: the points p with
 * normal·p + offset = 0. In both forms the normal may have any non-zero length.
 */
export function planeSection(
  surfaces: readonly Nurbs[],
  plane: PointNormalPlane | Plane,
  tolerance: number,
): SectionCurve[] {
  return sectionOf(surfaces, "origin" in plane ? plane : toPointNormal(plane), tolerance, true);
}

/** Describes the plane by its point nearest to the origin. */
function toPointNormal({ normal, offset }: Plane): PointNormalPlane {
  return { origin: scale3(unit3(normal), -offset / length3(normal)), normal };
}

/** If `isTwoSided` is false, the result is only the boundary of the part below the plane. */
function sectionOf(
  surfaces: readonly Nurbs[],
  { origin, normal }: PointNormalPlane,
  tolerance: number,
  isTwoSided: boolean,
): SectionCurve[] {
  if (!(tolerance >= MIN_TOLERANCE)) throw new InputError(`a section's tolerance must be at least ${MIN_TOLERANCE} mm`);
  if (!Number.isFinite(length3(origin) + length3(unit3(normal)))) {
    throw new InputError("a plane needs a point or an offset, and a non-zero normal, all in finite numbers");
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
      throw new UnsafeError(
        `could not compute the section of surface ${i + 1}, because the plane is almost tangent to it; move the plane slightly`,
      );
    };
    const { chains, touches } = boundaryBelow(1);
    // A part that touches the plane from above is not in the boundary of the part below, so it needs a second pass.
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

/** Sorts closed chains before open ones, and then longer chains before shorter ones. */
function sortChains(chains: readonly Chain[]): Chain[] {
  return chains
    .map((chain) => ({ chain, length: sumBy(chordsOf(chain), ([a, b]) => distanceBetween(a, b)) }))
    .sort((a, b) => Number(b.chain.closed) - Number(a.chain.closed) || b.length - a.length)
    .map(({ chain }) => chain);
}

/** Removes the chains that are only a point, or that lie within `tolerance` of earlier chains. */
function distinctChains(chains: readonly Chain[], tolerance: number): Chain[] {
  const known: Vec3[][] = [];
  let lastHit = 0;
  // The search works outward from the chord that covered the previous point.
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
 * Returns the section at height `z` in XY. Curves of neighbouring surfaces are not joined, but their ends meet. If
 * `side` is given, the section runs just under or just over any face that lies in the plane.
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
