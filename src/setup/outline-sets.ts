/** Operations are compared by the outlines that they work on, however their selections are written. */
import type { Outline } from "../drawing/drawing.js";

export type OutlineSet = ReadonlySet<Outline>;

/** Whether `a` holds every outline of `b`. */
export const includesAll = (a: OutlineSet, b: OutlineSet): boolean => [...b].every((outline) => a.has(outline));

export function shareOutlines(a: OutlineSet, b: OutlineSet): boolean {
  const [smaller, larger] = a.size < b.size ? [a, b] : [b, a];
  for (const outline of smaller) if (larger.has(outline)) return true;
  return false;
}

/** Whether both are painted areas, and different ones. Those never overlap, however their boxes do. */
export const areOtherPaint = (a: OutlineSet, b: OutlineSet): boolean =>
  [...a, ...b].every(({ source }) => source.isPainted) && !shareOutlines(a, b);
