/** The surface that a tool's tip follows when it is lowered onto a model, and straight moves that keep to it. */
import { simplifyBy } from "../../core/collections.js";
import { distance, type Point } from "../../geometry/primitives/point.js";
import { distanceToSegment3, lerpPoint3, type Point3, point3 } from "../../geometry/primitives/point3.js";
import { DropCutter } from "../../surface/mesh/drop-cutter.js";
import type { Mesh } from "../../surface/mesh/mesh.js";
import { type Cutter, offsetCutter } from "../../tooling/cutter.js";
import type { Cut } from "../../toolpath/toolpath.js";
import { straight, vertical } from "../../toolpath/toolpath.js";

/** Of the tolerance: for finding a curve, and for then leaving out those of its points that are not needed. */
export const FINDING = 0.25;
export const THINNING = 0.7;

/** Millimetres that are only rounding noise. */
const HEIGHT_EPSILON = 1e-9;

/** A move that left a flat face early would be within the tolerance, but would show on it as a scratch. */
function tiltsFlat(p: Point3, a: Point3, b: Point3): boolean {
  return Math.abs(a.z - b.z) > HEIGHT_EPSILON && Math.min(Math.abs(p.z - a.z), Math.abs(p.z - b.z)) <= HEIGHT_EPSILON;
}

export class ClSurface {
  readonly dropCutter: DropCutter;
  /** A tolerance smaller and larger. The first must never touch the model, and the second always. */
  private readonly undersize: DropCutter;
  private readonly oversize: DropCutter;

  /** `spacing` is the furthest apart that the model is felt. Nothing between can be gouged, but a pit may be passed over. */
  constructor(
    readonly mesh: Mesh,
    readonly cutter: Cutter,
    readonly tolerance: number,
    private readonly spacing = cutter.radius / 4,
  ) {
    [this.dropCutter, this.undersize, this.oversize] = [0, -tolerance, tolerance].map(
      (by) => new DropCutter(mesh, offsetCutter(cutter, by)),
    );
  }

  at({ x, y }: Point, floor: number): Point3 {
    return point3(x, y, this.dropCutter.drop(x, y, floor));
  }

  /** The way over the ground along a straight line, both ends included. */
  pathBetween(from: Point, to: Point, floor: number): Point3[] {
    const [start, end] = [this.at(from, floor), this.at(to, floor)];
    const samples = [start];
    const refine = (a: Point3, b: Point3): void => {
      const middle = this.at(lerpPoint3(a, b, 0.5), floor);
      if (this.isVertical(a, b) || distanceToSegment3(middle, a, b) <= FINDING * this.tolerance)
        samples.push(middle, b);
      else {
        refine(a, middle);
        refine(middle, b);
      }
    };
    const count = Math.ceil(distance(from, to) / (2 * this.spacing));
    for (let i = 1; i <= count; i++)
      refine(samples[samples.length - 1], i === count ? end : this.at(lerpPoint3(start, end, i / count), floor));
    return this.pathThrough(samples, floor);
  }

  /** Few moves through spots that lie on the ground. Any that would cut into it, or leave it, is divided. */
  pathThrough(points: readonly Point3[], floor: number): Point3[] {
    const { undersize, oversize, tolerance } = this;
    const kept = simplifyBy(
      points,
      (p, a, b) => distanceToSegment3(p, a, b) <= THINNING * tolerance && !tiltsFlat(p, a, b),
    );
    const path = [kept[0]];
    const add = (a: Point3, b: Point3): void => {
      const middle = lerpPoint3(a, b, 0.5);
      const isOnSurface = (): boolean => middle.z <= floor + tolerance || oversize.hits(middle.x, middle.y, middle.z);
      if (this.isVertical(a, b) || (isOnSurface() && !undersize.hitsBetween(a, b))) path.push(b);
      else {
        const below = this.at(middle, floor);
        add(a, below);
        add(below, b);
      }
    };
    for (let i = 1; i < kept.length; i++) add(kept[i - 1], kept[i]);
    return path;
  }

  /** Up or down a wall. All the way, the tool is above its lower place and less than a tolerance beside it. */
  private isVertical(a: Point3, b: Point3): boolean {
    return distance(a, b) <= this.tolerance / 2;
  }
}

/** Goes straight down to the first point, and then through the others. */
export function cutAlong(points: readonly Point3[]): Cut {
  return { start: points[0], moves: [vertical(points[0].z), ...points.slice(1).map((to) => straight(to, to.z))] };
}
