/** The surface that a tool's tip follows when it is lowered onto a model, and straight moves that keep to it. */
import { thinned } from "../../core/collections.js";
import { distance, type Point } from "../../geometry/primitives/point.js";
import { distanceToWay, type Spot, spot, spotBetween } from "../../geometry/primitives/point3.js";
import { Feeler } from "../../surface/mesh/drop-cutter.js";
import type { Mesh } from "../../surface/mesh/mesh.js";
import { type Cutter, thickened } from "../../tooling/cutter.js";
import type { Cut, Step } from "../../toolpath/toolpath.js";

/** Of the tolerance: for finding a curve, and for then leaving out those of its points that are not needed. */
export const FINDING = 0.25;
export const THINNING = 0.7;

/** Millimetres that are only rounding noise. */
const LEVEL = 1e-9;

/** A move that left a flat face early would be within the tolerance, but would show on it as a scratch. */
function tiltsFlat(p: Spot, a: Spot, b: Spot): boolean {
  return Math.abs(a.z - b.z) > LEVEL && Math.min(Math.abs(p.z - a.z), Math.abs(p.z - b.z)) <= LEVEL;
}

export class Ground {
  readonly feeler: Feeler;
  /** A tolerance smaller and larger. The first must never touch the model, and the second always. */
  private readonly slim: Feeler;
  private readonly fat: Feeler;

  /** `spacing` is the furthest apart that the model is felt. Nothing between can be gouged, but a pit may be passed over. */
  constructor(
    readonly mesh: Mesh,
    readonly cutter: Cutter,
    readonly tolerance: number,
    private readonly spacing = cutter.radius / 4,
  ) {
    [this.feeler, this.slim, this.fat] = [0, -tolerance, tolerance].map(
      (by) => new Feeler(mesh, thickened(cutter, by)),
    );
  }

  at({ x, y }: Point, floor: number): Spot {
    return spot(x, y, this.feeler.drop(x, y, floor));
  }

  /** The way over the ground along a straight line, both ends included. */
  ride(from: Point, to: Point, floor: number): Spot[] {
    const [first, final] = [this.at(from, floor), this.at(to, floor)];
    const felt = [first];
    const refine = (a: Spot, b: Spot): void => {
      const middle = this.at(spotBetween(a, b, 0.5), floor);
      if (this.isStep(a, b) || distanceToWay(middle, a, b) <= FINDING * this.tolerance) felt.push(middle, b);
      else {
        refine(a, middle);
        refine(middle, b);
      }
    };
    const count = Math.ceil(distance(from, to) / (2 * this.spacing));
    for (let i = 1; i <= count; i++)
      refine(felt[felt.length - 1], i === count ? final : this.at(spotBetween(first, final, i / count), floor));
    return this.follow(felt, floor);
  }

  /** Few moves through spots that lie on the ground. Any that would cut into it, or leave it, is divided. */
  follow(spots: readonly Spot[], floor: number): Spot[] {
    const { slim, fat, tolerance } = this;
    const kept = thinned(spots, (p, a, b) => distanceToWay(p, a, b) <= THINNING * tolerance && !tiltsFlat(p, a, b));
    const way = [kept[0]];
    const add = (a: Spot, b: Spot): void => {
      const middle = spotBetween(a, b, 0.5);
      const isDown = (): boolean => middle.z <= floor + tolerance || fat.hits(middle.x, middle.y, middle.z);
      if (this.isStep(a, b) || (isDown() && !slim.hitsBetween(a, b))) way.push(b);
      else {
        const below = this.at(middle, floor);
        add(a, below);
        add(below, b);
      }
    };
    for (let i = 1; i < kept.length; i++) add(kept[i - 1], kept[i]);
    return way;
  }

  /** Up or down a wall. All the way, the tool is above its lower place and less than a tolerance beside it. */
  private isStep(a: Spot, b: Spot): boolean {
    return distance(a, b) <= this.tolerance / 2;
  }
}

const stepsTo = (spots: readonly Spot[]): Step[] => spots.map((to) => ({ kind: "straight", to, z: to.z }));

/** Goes straight down to the first spot. */
export function cutAlong(way: readonly Spot[]): Cut {
  return { start: way[0], steps: [{ kind: "plunge", z: way[0].z }, ...stepsTo(way.slice(1))] };
}
