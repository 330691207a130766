/** Which outlines each operation works on. Operations are compared by those, however their selections are spelt. */
import type { Outline } from "../drawing/drawing.js";
import type { FullJob } from "./job.js";
import type { Operation } from "./operation.js";

type Selecting = Pick<FullJob, "selections">;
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

/** For rest machining: of each outline that it selects, the last pocket before it. Some may have had none. */
export function roughingsOf(
  job: Selecting & Pick<FullJob, "operations">,
  operation: Pick<Operation, "number" | "rest">,
): { pockets: Operation[]; isWhole: boolean } {
  const left = new Set(operation.rest === false ? [] : outlinesOf(job, operation));
  const pockets = job.operations.toReversed().filter((other) => {
    if (left.size === 0 || other.number >= operation.number || other.op !== "pocket" || other.isFloor) return false;
    const before = left.size;
    for (const outline of outlinesOf(job, other)) left.delete(outline);
    return left.size < before;
  });
  return { pockets, isWhole: left.size === 0 };
}
