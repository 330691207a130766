/** The order of a job's operations: each part is finished before it is freed, and the tool is changed seldom. */
import type { Drawing } from "../drawing/drawing.js";
import { sitesAmong } from "../drawing/repair.js";
import { type Box, encloses } from "../geometry/primitives/box.js";
import { areNested, BoxTree } from "../geometry/spatial/box-tree.js";
import type { PlanContext } from "../operations/context.js";
import type { ResolvedJob } from "./job.js";
import type { Operation } from "./operation.js";
import { sharesOutlines } from "./selections.js";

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
  /** It has tabs, so what it cuts out is held, if weakly. */
  readonly isTabbed: boolean;
}

const FREED: Partial<Record<Operation["op"], Freed>> = { outside: "part", on: "part", inside: "waste" };

export function sitesOf({ outlines }: Drawing, { operation: { op }, mayGoThrough }: PlanContext, join: number): Site[] {
  const sites = sitesAmong(outlines, join);
  // A pocket leaves no slug, but it frees its islands.
  const isIsland = areNested(op === "pocket" ? sites.map(({ box }) => box) : [], -INSIDE);
  return sites.map(({ box, closed }, i) => ({
    box,
    frees: closed && mayGoThrough ? (isIsland[i] ? "part" : FREED[op]) : undefined,
  }));
}

/** Whether the later of two operations counts on what the earlier has taken away. */
export function prepares(job: ResolvedJob, earlier: Operation, later: Operation): boolean {
  const leavesStock = earlier.stockToLeave > 0 && !earlier.finish;
  const needsRoom = later.rest !== false || later.tipBelow > 0;
  return (earlier.op === later.op || leavesStock || needsRoom) && sharesOutlines(job, earlier, later);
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
  /** For each task, all that must come before it. */
  const before = tasks.map(() => new Set<number>());
  const putBefore = (first: number, second: number): void => {
    if (before[first].has(second) || before[second].has(first)) return;
    for (const [i, others] of before.entries())
      if (i === second || others.has(second)) for (const other of [first, ...before[first]]) others.add(other);
  };
  const waits: [earlier: number, later: number][] = [];
  for (let later = 1; later < tasks.length; later++) {
    for (let earlier = later - 1; earlier >= 0; earlier--) {
      if (!meet(earlier, later, () => true)) continue;
      const isLoosening = meet(earlier, later, undermines) && !meet(later, earlier, undermines);
      if (isLoosening && !preparation(tasks[earlier], tasks[later])) waits.push([earlier, later]);
      else putBefore(earlier, later);
    }
  }
  // A wait is given up if it contradicts the rest, and those of cuts with tabs are the first to go.
  waits.sort(([a], [b]) => Number(tasks[a].isTabbed) - Number(tasks[b].isTabbed));
  for (const [earlier, later] of waits) putBefore(later, earlier);

  const done = new Set<number>();
  let inSpindle: number | undefined;
  while (done.size < tasks.length) {
    const waiting = [...tasks.keys()].filter((i) => !done.has(i));
    const ready = waiting.filter((i) => before[i].size === 0);
    /** A tool is best taken up when all its work can be done at one go. */
    const isComplete = (i: number): boolean =>
      waiting.every(
        (j) => tasks[j].tool !== tasks[i].tool || [...before[j]].every((k) => tasks[k].tool === tasks[i].tool),
      );
    const next = ready.find((i) => tasks[i].tool === inSpindle) ?? ready.find(isComplete) ?? ready[0];
    done.add(next);
    for (const others of before) others.delete(next);
    inSpindle = tasks[next].tool;
  }
  return [...done].map((i) => tasks[i]);
}
