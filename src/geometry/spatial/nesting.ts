/** Which closed loops lie inside which, for loops that may also cross or coincide. */

import { boxOfCurves, type Curve, flatten } from "../curves/curve.js";
import { GENERIC_FRACTION } from "../curves/segment.js";
import { type Box, containsPoint, encloses, expandBox, heightOf, widthOf } from "../primitives/box.js";
import {
  distance,
  leftNormal,
  lerp,
  type Point,
  polylineLength,
  subtract,
  unit,
  type Vector,
} from "../primitives/point.js";
import { BoxTree } from "./box-tree.js";
import { PolylineIndex } from "./polyline-index.js";

/** Loops are compared as polygons that lie within this many millimetres of them. */
export const POLYGON_TOLERANCE = 0.01;
/** Two polygons within this many millimetres of each other stand for the same line. */
export const SAME_LINE_TOLERANCE = 3 * POLYGON_TOLERANCE;
/** One loop is compared with another at this many of its points. */
const SAMPLES = 16;

/** A closed loop, which is flattened and indexed only if a question cannot be answered from its box. */
export class Enclosure {
  readonly box: Box;
  private flattened: { points: Point[]; index: PolylineIndex } | undefined;

  constructor(readonly curves: readonly Curve[]) {
    this.box = boxOfCurves(curves);
  }

  get polygon(): { points: Point[]; index: PolylineIndex } {
    if (!this.flattened) {
      const points = flatten(this.curves, POLYGON_TOLERANCE);
      this.flattened = { points, index: new PolylineIndex([points]) };
    }
    return this.flattened;
  }

  get boxArea(): number {
    return widthOf(this.box) * heightOf(this.box);
  }

  contains(p: Point): boolean {
    return containsPoint(this.box, p) && this.polygon.index.encloses(p);
  }

  /** Where a point lies, if it may also be on the loop. */
  locate(p: Point, tolerance = SAME_LINE_TOLERANCE): "inside" | "outside" | "on" {
    if (!containsPoint(expandBox(this.box, tolerance), p)) return "outside";
    return this.polygon.index.isWithin(p, tolerance) ? "on" : this.contains(p) ? "inside" : "outside";
  }

  /** Whether another loop lies inside this one, which it may touch, or coincides with it. */
  relationOf(other: Enclosure): "inside" | "same" | "other" {
    if (!encloses(this.box, other.box, SAME_LINE_TOLERANCE)) return "other";
    const places = samplesAlong(other.polygon.points, SAMPLES).map(({ at }) => this.locate(at));
    if (places.includes("outside")) return "other";
    return places.includes("inside") ? "inside" : "same";
  }
}

/** Returns evenly spaced points on a polyline, each with the unit normal on its left. None lies on a vertex by design. */
export function samplesAlong(points: readonly Point[], count: number): { at: Point; left: Vector }[] {
  const step = polylineLength(points) / count;
  const samples: { at: Point; left: Vector }[] = [];
  for (let i = 1, ahead = GENERIC_FRACTION * step; i < points.length && step > 0; i++) {
    const length = distance(points[i - 1], points[i]);
    for (; ahead < length; ahead += step)
      samples.push({
        at: lerp(points[i - 1], points[i], ahead / length),
        left: leftNormal(unit(subtract(points[i], points[i - 1]))),
      });
    ahead -= length;
  }
  return samples;
}

export interface Nesting {
  /** The index of the smallest loop that it lies inside. */
  readonly parent: number | undefined;
  /** The index of an earlier loop that it coincides with. Such a copy is nobody's parent. */
  readonly copyOf: number | undefined;
}

export function nestLoops(loops: readonly Enclosure[]): Nesting[] {
  const tree = new BoxTree(loops.map(({ box }) => box));
  const candidates = loops.map((loop, i) =>
    tree.overlapping(loop.box).filter((k) => k !== i && encloses(loops[k].box, loop.box, SAME_LINE_TOLERANCE)),
  );
  const copies = loops.map((loop, i) =>
    candidates[i]
      .filter((k) => k < i && encloses(loop.box, loops[k].box, SAME_LINE_TOLERANCE))
      .sort((a, b) => a - b)
      .find((k) => loops[k].relationOf(loop) === "same"),
  );
  return loops.map((loop, i) => ({
    copyOf: copies[i],
    parent: candidates[i]
      .filter((k) => copies[k] === undefined && loops[k].boxArea > loop.boxArea)
      .sort((a, b) => loops[a].boxArea - loops[b].boxArea)
      .find((k) => loops[k].relationOf(loop) === "inside"),
  }));
}
