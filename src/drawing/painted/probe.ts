/** Tells which shapes cover a point, from polygons. It is for comparing and checking, and is never cut. */

import { flatten, mapContour } from "../../geometry/curves/curve.js";
import { IDENTITY } from "../../geometry/primitives/affine.js";
import { type Box, boxOf, containsPoint, heightOf } from "../../geometry/primitives/box.js";
import type { Point } from "../../geometry/primitives/point.js";
import { loopsOfStroke } from "./marks.js";
import type { MarkShape } from "./scene.js";

export class ShapeProbe {
  private readonly polygons = new WeakMap<MarkShape, Polygons>();

  /** The polygons stay within `tolerance` of the shapes. */
  constructor(private readonly tolerance: number) {}

  /** Returns a test of whether a shape covers the point. */
  at(p: Point): (shape: MarkShape) => boolean {
    return (shape) => {
      const winding = this.polygonsOf(shape).windingAbout(p);
      return (shape.kind === "fill" && shape.rule === "evenodd" ? winding % 2 : winding) !== 0;
    };
  }

  private polygonsOf(shape: MarkShape): Polygons {
    const known = this.polygons.get(shape);
    if (known) return known;
    const contours =
      shape.kind === "fill"
        ? shape.contours
        : loopsOfStroke(shape, this.tolerance).map(({ segments }) =>
            mapContour({ closed: true, curves: segments }, shape.stretch ?? IDENTITY),
          );
    const polygons = new Polygons(contours.map(({ curves }) => flatten(curves, this.tolerance)));
    this.polygons.set(shape, polygons);
    return polygons;
  }
}

/** The sides of closed polygons, sorted into level bands. */
class Polygons {
  private readonly box: Box;
  /** The two ends of each side that reaches into the band. */
  private readonly bands: Point[][];

  constructor(polygons: readonly (readonly Point[])[]) {
    const corners = polygons.flat();
    this.box = boxOf(corners);
    this.bands = Array.from({ length: Math.ceil(Math.sqrt(corners.length)) }, () => []);
    for (const points of polygons) {
      for (const [i, a] of points.entries()) {
        const b = points[(i + 1) % points.length];
        for (let k = this.bandOf(Math.min(a.y, b.y)); k <= this.bandOf(Math.max(a.y, b.y)); k++)
          this.bands[k].push(a, b);
      }
    }
  }

  windingAbout(p: Point): number {
    if (!containsPoint(this.box, p)) return 0;
    const ends = this.bands[this.bandOf(p.y)];
    let winding = 0;
    for (let i = 0; i < ends.length; i += 2) {
      const a = ends[i];
      const b = ends[i + 1];
      if (a.y <= p.y !== b.y <= p.y && a.x + ((p.y - a.y) * (b.x - a.x)) / (b.y - a.y) > p.x)
        winding += a.y < b.y ? 1 : -1;
    }
    return winding;
  }

  private bandOf(y: number): number {
    const { box, bands } = this;
    return Math.min(bands.length - 1, Math.floor(((y - box.minY) / heightOf(box)) * bands.length) || 0);
  }
}
