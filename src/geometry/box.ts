import Flatbush from "flatbush";
import type { Point } from "./point.js";

export interface Box {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

export function boxOf(points: readonly Point[]): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    minX = Math.min(minX, x);
    minY = Math.min(minY, y);
    maxX = Math.max(maxX, x);
    maxY = Math.max(maxY, y);
  }
  return { minX, minY, maxX, maxY };
}

export function unionOf(boxes: readonly Box[]): Box {
  return boxes.reduce(
    (a, b) => ({
      minX: Math.min(a.minX, b.minX),
      minY: Math.min(a.minY, b.minY),
      maxX: Math.max(a.maxX, b.maxX),
      maxY: Math.max(a.maxY, b.maxY),
    }),
    boxOf([]),
  );
}

export const widthOf = (box: Box): number => box.maxX - box.minX;
export const heightOf = (box: Box): number => box.maxY - box.minY;
export const centreOf = (box: Box): Point => ({ x: (box.minX + box.maxX) / 2, y: (box.minY + box.maxY) / 2 });

export function encloses(outer: Box, inner: Box, slack = 0): boolean {
  const overhang = Math.max(
    outer.minX - inner.minX,
    outer.minY - inner.minY,
    inner.maxX - outer.maxX,
    inner.maxY - outer.maxY,
  );
  return overhang <= slack;
}

/** The largest coordinate in the box, and at least 1 mm. Rounding noise is in proportion to it. */
export function magnitudeOf(box: Box): number {
  return Math.max(1, -box.minX, -box.minY, box.maxX, box.maxY);
}

/** A static index of boxes, which may be none. Queries answer with positions in the list given. */
export class BoxTree {
  private readonly tree: Flatbush | undefined;

  constructor(boxes: readonly Box[]) {
    if (boxes.length === 0) return;
    this.tree = new Flatbush(boxes.length, 8);
    for (const box of boxes) this.tree.add(box.minX, box.minY, box.maxX, box.maxY);
    this.tree.finish();
  }

  /** The boxes that come within `margin` of `box` along both axes. */
  overlapping(box: Box, margin = 0): number[] {
    return this.tree?.search(box.minX - margin, box.minY - margin, box.maxX + margin, box.maxY + margin) ?? [];
  }

  /** The boxes that come within `reach` of `p` along both axes. */
  around(p: Point, reach: number): number[] {
    return this.tree?.search(p.x - reach, p.y - reach, p.x + reach, p.y + reach) ?? [];
  }

  /** The nearest box within `reach` that `accept` takes. */
  nearest(p: Point, reach = Infinity, accept?: (index: number) => boolean): number | undefined {
    return this.tree?.neighbors(p.x, p.y, 1, reach, accept)[0];
  }
}
