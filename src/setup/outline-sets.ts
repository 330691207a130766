/** Operations are compared by the outlines that they work on, however their selections are written. */
import type { Outline } from "../drawing/drawing.js";
import { sitesAmong } from "../drawing/repair.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";

export type OutlineSet = ReadonlySet<Outline>;

/** Whether `a` holds every outline of `b`. */
export const includesAll = (a: OutlineSet, b: OutlineSet): boolean => [...b].every((outline) => a.has(outline));

export function shareOutlines(a: OutlineSet, b: OutlineSet): boolean {
  const [smaller, larger] = a.size < b.size ? [a, b] : [b, a];
  for (const outline of smaller) if (larger.has(outline)) return true;
  return false;
}

/** Whether the shared outlines bound the same areas in both sets: no outline that only one set has lies in or round them. */
export function boundSameAreas(a: OutlineSet, b: OutlineSet, join: number): boolean {
  const unshared = [[...a].filter((each) => !b.has(each)), [...b].filter((each) => !a.has(each))];
  if (unshared.every(({ length }) => length === 0)) return true;
  const shared = [...a].filter((each) => b.has(each));
  const tree = new BoxTree(sitesAmong(shared, join).map(({ box }) => box));
  return unshared.every((some) => sitesAmong(some, join).every(({ box }) => tree.overlapping(box).length === 0));
}
