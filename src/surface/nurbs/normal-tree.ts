/**
 * A tree of a face's cells, each with a box around its points and a cone around its normals. Cells are halved on
 * demand.
 */

import {
  addScaled,
  angleBetween3,
  cross3,
  length3,
  lerp3,
  scale3,
  subtract3,
  unit3,
  type Vec3,
  vec3From,
  ZERO,
} from "../../geometry/primitives/vec3.js";
import { distanceBetween } from "./distance.js";
import { derivativesAt } from "./evaluate.js";
import {
  AXES,
  type Axis,
  controlPoints,
  halvesOf,
  isPatch,
  minMaxOf,
  type Net,
  orderByAxis,
  otherAxis,
  type PerAxis,
  spanCount,
  widthOf,
} from "./net.js";

/** An axis-aligned box in space, as its minimum and maximum corners. */
export type Box3 = readonly [Vec3, Vec3];

export function box3Of(points: readonly Vec3[], margin = 0): Box3 {
  const extremes = [0, 1, 2].map((axis) => minMaxOf(points.map((p) => p[axis])));
  return [vec3From((axis) => extremes[axis][0] - margin), vec3From((axis) => extremes[axis][1] + margin)];
}

/** Returns the distance between two boxes, which is zero if they overlap. */
export const box3Distance = (a: Box3, b: Box3): number =>
  length3(vec3From((axis) => Math.max(0, a[0][axis] - b[1][axis], b[0][axis] - a[1][axis])));

/**
 * A cell's cone is widened by this factor. It is computed from the facets of the control net, which bend more than the
 * surface does.
 */
const CONE_MARGIN = 1.25;

/**
 * A cell whose `spread` is within this angle, in radians, is not halved further. It is then nearly a paraboloid, on
 * which Newton's method has only one solution to converge to.
 */
const MAX_LEAF_SPREAD = 0.2;

/** A cell within this radius, in millimetres, that still bends has a singular point, which halving cannot remove. */
const MIN_CELL_RADIUS = 1e-3;

/** The maximum number of times that a span is halved along each axis. */
const MAX_HALVINGS = 12;

/** A facet has no normal, as at a pole, if its area is less than this fraction of its cell's squared radius. */
const MIN_FACET_AREA_RATIO = 1e-10;

export class NormalTree {
  readonly block: Box3;
  readonly centre: Vec3;
  readonly radius: number;
  /** The axis of the cone of normals. */
  readonly normal: Vec3;
  /** The half-angle of that cone, in radians. */
  readonly spread: number;
  private readonly axisToHalve: Axis | undefined;
  private cachedHalves: NormalTree[] | undefined;

  /** `halvings` counts the cuts that were made inside one span. */
  constructor(
    readonly net: Net,
    private readonly halvings: PerAxis<number> = [0, 0],
  ) {
    const points = controlPoints(net);
    this.block = box3Of(points);
    this.centre = lerp3(...this.block, 0.5);
    this.radius = distanceBetween(...this.block) / 2;
    const normals = facetNormals(net, points, MIN_FACET_AREA_RATIO * this.radius ** 2);
    const sum = normals.reduce((total, normal) => addScaled(total, normal, 1), ZERO);
    this.normal = length3(sum) > 0 ? unit3(sum) : [0, 0, 1];
    const maxChord = normals.reduce((max, normal) => Math.max(max, distanceBetween(normal, this.normal)), 0);
    this.spread = CONE_MARGIN * 2 * Math.asin(Math.min(1, maxChord / 2));
    this.axisToHalve = this.chooseAxis();
  }

  /** The two halves of this cell, or an empty list for a leaf. */
  get halves(): NormalTree[] {
    const { net, axisToHalve: axis } = this;
    if (axis === undefined) return [];
    const halvings = orderByAxis(
      axis,
      this.halvings[axis] + Number(spanCount(net, axis) === 1),
      this.halvings[otherAxis(axis)],
    );
    this.cachedHalves ??= halvesOf(net, axis).map((half) => new NormalTree(half, halvings));
    return this.cachedHalves;
  }

  /** Returns a box that contains this cell's offset. */
  offsetBlock(distance: number): Box3 {
    const corners = this.block.map((corner) => addScaled(corner, this.normal, distance));
    return box3Of(corners, Math.abs(distance) * Math.min(2, this.spread));
  }

  private chooseAxis(): Axis | undefined {
    const { net, halvings } = this;
    if (!isPatch(net)) return spanCount(net, 0) >= spanCount(net, 1) ? 0 : 1;
    // Even a span that bends gently may have as many humps as its degree allows, so it is always divided that finely.
    const coarseAxis = AXES.find((axis) => 2 ** halvings[axis] < net.degrees[axis] && net.degrees[axis] > 1);
    if (coarseAxis !== undefined || this.spread <= MAX_LEAF_SPREAD || this.radius <= MIN_CELL_RADIUS) return coarseAxis;
    const [u, v] = AXES.map((axis) => turnAlong(net, axis));
    return (u >= v ? AXES : AXES.toReversed()).find((axis) => halvings[axis] < MAX_HALVINGS);
  }
}

/** The fractions of a patch's width at which its normals are compared. */
const SAMPLE_FRACTIONS = [0.05, 0.5, 0.95];

/** Estimates the maximum angle through which the normal turns along the axis. */
function turnAlong(patch: Net, axis: Axis): number {
  const at = (k: Axis, fraction: number): number => patch.breaks[k][0] + fraction * widthOf(patch, k);
  const turns = SAMPLE_FRACTIONS.map((across) => {
    const [a, b, c] = SAMPLE_FRACTIONS.map((along) => {
      const { du, dv } = derivativesAt(patch, orderByAxis(axis, at(axis, along), at(otherAxis(axis), across)));
      return cross3(du, dv);
    });
    return angleBetween3(a, b) + angleBetween3(b, c);
  });
  return Math.max(...turns);
}

/** Returns the unit normals at the four corners of each facet of the control net. */
function facetNormals({ counts: [rows, columns] }: Net, points: readonly Vec3[], minArea: number): Vec3[] {
  const normals: Vec3[] = [];
  for (let i = 0; i + 1 < rows; i++) {
    for (let at = i * columns; at + 1 < (i + 1) * columns; at++) {
      for (const du of [
        subtract3(points[at + columns], points[at]),
        subtract3(points[at + columns + 1], points[at + 1]),
      ]) {
        for (const dv of [
          subtract3(points[at + 1], points[at]),
          subtract3(points[at + columns + 1], points[at + columns]),
        ]) {
          const cross = cross3(du, dv);
          const area = length3(cross);
          if (area > minArea) normals.push(scale3(cross, 1 / area));
        }
      }
    }
  }
  return normals;
}

/** Returns the pairs of leaves that pass a test. A pair of cells that fails it is skipped with all its descendants. */
export function leafPairs(
  first: NormalTree,
  second: NormalTree,
  passes: (a: NormalTree, b: NormalTree) => boolean,
): [NormalTree, NormalTree][] {
  const pairs: [NormalTree, NormalTree][] = [];
  const visit = (a: NormalTree, b: NormalTree): void => {
    if (!passes(a, b)) return;
    if (a.halves.length > 0 && (a.radius >= b.radius || b.halves.length === 0))
      for (const half of a.halves) visit(half, b);
    else if (b.halves.length > 0) for (const half of b.halves) visit(a, half);
    else pairs.push([a, b]);
  };
  visit(first, second);
  return pairs;
}
