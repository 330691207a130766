/** The order of a job's operations: each part is finished before it is freed, and the tool is changed seldom. */
import type { Drawing } from "../drawing/drawing.js";
import { repair } from "../drawing/repair.js";
import { type Box, BoxTree, encloses } from "../geometry/box.js";
import { boxOfCurves } from "../geometry/curve.js";
import type { FullJob } from "../job/job.js";
import type { Operation } from "../job/operation.js";
import { sharesOutlines } from "../job/selections.js";
import type { Setting } from "./setting.js";

/** What an operation may cut loose from inside an outline. Waste can be cut out of a part, but not the other way round. */
type Freed = "part" | "waste";

export interface Site {
  /** Of an outline that an operation works on. */
  readonly box: Box;
  readonly frees: Freed | undefined;
}

export interface Task {
  readonly tool: number;
  readonly sites: readonly Site[];
}

const FREED: Partial<Record<Operation["op"], Freed>> = {
  outside: "part",
  on: "part",
  inside: "waste",
  pocket: "waste",
};

/** Loose lines are joined first, since it is the loop that they make which holds other things. */
export function sitesOf({ outlines }: Drawing, { operation, mayGoThrough }: Setting, join: number): Site[] {
  return repair(outlines, join).outlines.map(({ closed, curves }) => ({
    box: boxOfCurves(curves),
    frees: closed && mayGoThrough ? FREED[operation.op] : undefined,
  }));
}

/** Whether the later of two operations counts on what the earlier has taken away. */
export function prepares(job: FullJob, earlier: Operation, later: Operation): boolean {
  const leavesStock = earlier.stockToLeave > 0 && !earlier.finish;
  return (earlier.op === later.op || leavesStock || later.rest !== false) && sharesOutlines(job, earlier, later);
}

/** Millimetres by which a box must lie inside another, to be a different outline. */
const INSIDE = 0.01;

/** Whether cutting `a` may free what `b` is cut in. Their boxes overlap. */
function undermines(a: Site, b: Site): boolean {
  if (!a.frees) return false;
  if (!b.frees || encloses(a.box, b.box, -INSIDE)) return true;
  return a.frees === "part" && b.frees === "waste" && !encloses(b.box, a.box, -INSIDE);
}

/**
 * Operations that touch the same place keep their order, unless the earlier would free what the later works on.
 * One that is a `preparation` for a later one stays before it even then.
 */
export function sequence<T extends Task>(tasks: readonly T[], preparation: (earlier: T, later: T) => boolean): T[] {
  const trees = tasks.map(({ sites }) => new BoxTree(sites.map(({ box }) => box)));
  const meet = (a: number, b: number, holds: (first: Site, second: Site) => boolean): boolean =>
    tasks[b].sites.some((site) => trees[a].overlapping(site.box).some((i) => holds(tasks[a].sites[i], site)));
  const before = tasks.map((): number[] => []);
  for (let later = 1; later < tasks.length; later++) {
    for (let earlier = 0; earlier < later; earlier++) {
      if (!meet(earlier, later, () => true)) continue;
      const waits =
        meet(earlier, later, undermines) &&
        !meet(later, earlier, undermines) &&
        !preparation(tasks[earlier], tasks[later]);
      if (waits) before[earlier].push(later);
      else before[later].push(earlier);
    }
  }
  const done = new Set<number>();
  let inSpindle: number | undefined;
  while (done.size < tasks.length) {
    const waiting = [...tasks.keys()].filter((i) => !done.has(i));
    const ready = waiting.filter((i) => before[i].every((other) => done.has(other)));
    /** A tool is best taken up when all its work can be done at one go. */
    const isComplete = (i: number): boolean =>
      waiting.every(
        (j) =>
          tasks[j].tool !== tasks[i].tool || before[j].every((k) => done.has(k) || tasks[k].tool === tasks[i].tool),
      );
    const next = ready.find((i) => tasks[i].tool === inSpindle) ?? ready.find(isComplete) ?? ready[0] ?? waiting[0];
    done.add(next);
    inSpindle = tasks[next].tool;
  }
  return [...done].map((i) => tasks[i]);
}
