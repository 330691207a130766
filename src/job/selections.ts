/** Which outlines each operation works on. Operations are compared by those, however their selections are spelt. */
import type { Outline } from "../drawing/drawing.js";
import { sitesAmong } from "../drawing/repair.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { ResolvedJob } from "./job.js";
import type { Operation } from "./operation.js";

type Selecting = Pick<ResolvedJob, "selections">;
type Numbered = Pick<Operation, "number">;

export const outlinesOf = ({ selections }: Selecting, { number }: Numbered): ReadonlySet<Outline> =>
  selections.get(number) ?? new Set();

/** Whether `a` selects all that `b` does. */
export function covers(job: Selecting, a: Numbered, b: Numbered): boolean {
  const outlines = outlinesOf(job, a);
  return [...outlinesOf(job, b)].every((outline) => outlines.has(outline));
}

export const selectsAlike = (job: Selecting, a: Numbered, b: Numbered): boolean =>
  outlinesOf(job, a).size === outlinesOf(job, b).size && covers(job, a, b);

export function sharesOutlines(job: Selecting, a: Numbered, b: Numbered): boolean {
  const [fewer, more] = [a, b].map((each) => outlinesOf(job, each)).sort((p, q) => p.size - q.size);
  for (const outline of fewer) if (more.has(outline)) return true;
  return false;
}

/** Whether the outlines that both select bound the same areas in both: none that only one selects lies in or round them. */
function agree(job: Selecting & Pick<ResolvedJob, "join">, a: Numbered, b: Numbered): boolean {
  const [first, second] = [outlinesOf(job, a), outlinesOf(job, b)];
  const strangers = [[...first].filter((each) => !second.has(each)), [...second].filter((each) => !first.has(each))];
  if (strangers.every(({ length }) => length === 0)) return true;
  const shared = [...first].filter((each) => second.has(each));
  const tree = new BoxTree(sitesAmong(shared, job.join).map(({ box }) => box));
  return strangers.every((some) => sitesAmong(some, job.join).every(({ box }) => tree.overlapping(box).length === 0));
}

/** For rest machining: of each area that it selects, the last pocket before it. Some may have had none. */
export function roughingsOf(
  job: Selecting & Pick<ResolvedJob, "operations" | "join">,
  operation: Pick<Operation, "number" | "rest">,
): { pockets: Operation[]; isWhole: boolean } {
  const left = new Set(operation.rest === false ? [] : outlinesOf(job, operation));
  const pockets = job.operations.toReversed().filter((other) => {
    if (left.size === 0 || other.number >= operation.number || other.op !== "pocket" || other.isFloor) return false;
    const taken = [...outlinesOf(job, other)].filter((outline) => left.has(outline));
    if (taken.length === 0 || !agree(job, other, operation)) return false;
    for (const outline of taken) left.delete(outline);
    return true;
  });
  return { pockets, isWhole: left.size === 0 };
}
