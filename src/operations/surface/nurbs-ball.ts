/**
 * A ball end mill resting on NURBS faces. Its centre lies on their offsets, wherever no other part of the model is in
 * its way.
 */

import { last } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { lerpPoint3, type Point3, point3 } from "../../geometry/primitives/point3.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { DropCutter } from "../../surface/mesh/drop-cutter.js";
import { type Face, facesOf } from "../../surface/nurbs/face.js";
import { intersectOffsets, type OffsetBranch } from "../../surface/nurbs/intersection.js";
import type { FacePair, PerFace } from "../../surface/nurbs/transitions.js";
import { offsetCutter } from "../../tooling/cutter.js";
import type { SurfaceContext } from "./context.js";
import type { SpliceOptions } from "./nurbs-splice.js";

/**
 * The shares of the tolerance, less the mesh's error, for the chords made in marching along a curve and for simplifying
 * them.
 */
const MARCHING_SHARE = 0.2;
const SIMPLIFY_SHARE = 0.7;

/** Where offsets cross at less than this many radians, they locate the ball no better than the mesh does. */
const MIN_CROSSING_ANGLE = 0.01;

/** The longest chord, as a share of the ball's radius. Little is lost if so short a chord is blocked in its middle. */
const MAX_CHORD_SHARE = 0.25;

/**
 * An exact curve may be this many tolerances from the mesh's curve. The shallower the angle between the faces, the
 * further apart the two are.
 */
const MATCH_TOLERANCES = 8;

/** The end of a gouge-free stretch is found to within this share of the tolerance. */
const END_SEARCH_SHARE = 0.02;

export class NurbsBall {
  readonly faces: readonly Face[];
  readonly radius: number;
  /** The height of the ball's centre above the tool's tip. */
  readonly centreHeight: number;
  readonly spliceOptions: SpliceOptions;
  private readonly chordError: number;
  /**
   * This cutter is undersize by the errors of the mesh and the chords, so it touches only what is really in the way.
   */
  private readonly dropCutter: DropCutter;

  constructor(private readonly context: SurfaceContext) {
    const { mesh, meshError, surfaces, cutter, tolerance } = context;
    const undersize = new DropCutter(mesh, offsetCutter(cutter, -tolerance));
    this.faces = surfaces.flatMap(facesOf);
    this.radius = cutter.radius;
    this.centreHeight = cutter.lift + cutter.radius;
    this.chordError = MARCHING_SHARE * (tolerance - meshError);
    this.dropCutter = new DropCutter(mesh, offsetCutter(cutter, -meshError - this.chordError));
    this.spliceOptions = {
      matchDistance: MATCH_TOLERANCES * tolerance,
      separateDistance: MATCH_TOLERANCES * tolerance + MAX_CHORD_SHARE * cutter.radius,
      simplifyTolerance: SIMPLIFY_SHARE * (tolerance - meshError),
      isSafe: (a, b) => !undersize.hitsBetween(a, b),
    };
  }

  /**
   * Returns the signed offsets of a face on which the ball could rest. Normals may point either way, so there may be
   * two.
   */
  offsetsOf({ tree: { normal, spread } }: Face): number[] {
    const mayFaceUp = (side: number): boolean =>
      spread >= Math.PI / 2 || side * normal[2] >= -Math.sin(spread + MIN_CROSSING_ANGLE);
    return [1, -1].filter(mayFaceUp).map((side) => side * this.radius);
  }

  /**
   * Intersects the offsets of two faces. If they nearly coincide, nothing is returned and the mesh's curves are kept.
   */
  branchesOf(pair: FacePair, distances: PerFace<number>): OffsetBranch[] {
    try {
      return intersectOffsets(pair, distances, this.chordError, {
        shallowest: MIN_CROSSING_ANGLE,
        longestChord: MAX_CHORD_SHARE * this.radius,
      });
    } catch (error) {
      if (error instanceof UnsafeError) return [];
      throw error;
    }
  }

  /**
   * Moves the ball's centre through `centres`, and returns the stretches of the tip's path that gouge nothing and pass
   * `isWanted`. A loop that is entirely free ends on the point object that it starts from.
   */
  freeRuns(centres: readonly Vec3[], isWanted: (at: Point3) => boolean = () => true): Point3[][] {
    const tips = this.tipsAlong(centres);
    const isFree = (p: Point3): boolean => isWanted(p) && !this.dropCutter.hits(p.x, p.y, p.z);
    const isFreeMove = (from: Point3, to: Point3): boolean => isWanted(to) && !this.dropCutter.hitsBetween(from, to);
    const lastFreePoint = (from: Point3, towards: Point3): Point3 => {
      let [free, blocked] = [from, towards];
      for (let gap = MAX_CHORD_SHARE * this.radius; gap > END_SEARCH_SHARE * this.context.tolerance; gap /= 2) {
        const middle = lerpPoint3(free, blocked, 0.5);
        if (isFreeMove(free, middle)) free = middle;
        else blocked = middle;
      }
      return free;
    };
    const runs: Point3[][] = [];
    let wasFree = false;
    for (const [i, tip] of tips.entries()) {
      if (wasFree && isFreeMove(tips[i - 1], tip)) last(runs).push(tip);
      else {
        if (wasFree) last(runs).push(lastFreePoint(tips[i - 1], tip));
        wasFree = isFree(tip);
        if (wasFree) runs.push(i === 0 ? [tip] : [lastFreePoint(tip, tips[i - 1]), tip]);
      }
    }
    const isCutLoop = runs.length > 1 && runs[0][0] === last(last(runs));
    return isCutLoop ? [...runs.slice(1, -1), [...last(runs), ...runs[0].slice(1)]] : runs;
  }

  private tipsAlong(centres: readonly Vec3[]): Point3[] {
    const tips = centres.map(([x, y, z]) => point3(x, y, z - this.centreHeight));
    return centres.length > 1 && centres[0] === last(centres) ? tips.with(-1, tips[0]) : tips;
  }
}

export const isBallOnNurbs = ({ cutter, surfaces }: SurfaceContext): boolean => cutter.isBall && surfaces.length > 0;
