/** The order of a job's operations: each part is finished before it is freed, and there are few tool changes. */

import { last } from "../core/collections.js";
import { boxOfPicture } from "../drawing/picture.js";
import { repairedBounds } from "../drawing/repair/repair.js";
import { type Box, encloses, unionOf } from "../geometry/primitives/box.js";
import { areNested, BoxTree } from "../geometry/spatial/box-tree.js";
import { areOtherPaint, shareOutlines } from "../setup/outline-sets.js";
import { boxOfWork, type Setup } from "../setup/setup.js";
import { isSameKind } from "./resolve.js";
import type { Candidate } from "./through-cuts.js";

/** The bounding box of an outline that an operation works on. */
interface Site {
  readonly box: Box;
  /** What the operation may cut loose inside it. Waste can be cut out of a part, but not the other way round. */
  readonly frees: "part" | "waste" | undefined;
}

function sitesOf(
  { definition: { frees, input }, outlines, pictures, mayGoThrough }: Candidate,
  setup: Setup,
  join: number,
): Site[] {
  if (input === "stock")
    return [{ box: unionOf([boxOfWork(setup), setup.stock.box ?? boxOfWork(setup)]), frees: undefined }];
  if (input === "model") return [{ box: boxOfWork(setup), frees: undefined }];
  if (pictures) return pictures.map((picture) => ({ box: boxOfPicture(picture), frees: undefined }));
  const sites = repairedBounds([...outlines], join);
  const isIsland = areNested(frees === "islands" ? sites.map(({ box }) => box) : [], -NESTING_MARGIN);
  return sites.map(({ box, closed }, i) => {
    const isPart = frees === "islands" ? isIsland[i] : frees === "part" || frees === "either";
    return {
      box,
      frees: !closed || !mayGoThrough ? undefined : isPart ? "part" : frees === "waste" ? frees : undefined,
    };
  });
}

/** Whether the later of two operations relies on what the earlier has removed. */
function prepares(earlier: Candidate, later: Candidate): boolean {
  const isRelied = isSameKind(earlier, later) || !!earlier.effects.leavesStock || !!later.effects.needsClearance;
  return isRelied && shareOutlines(earlier.outlines, later.outlines);
}

/** Cuts that stay inside different painted areas are independent. */
function areOnDifferentPaint(a: Candidate, b: Candidate): boolean {
  const staysInside = ({ definition, effects, operation, mayGoThrough }: Candidate): boolean =>
    definition.input === "region" && !(effects.runsOn || mayGoThrough || operation.startDepth > 0 || operation.frame);
  return staysInside(a) && staysInside(b) && areOtherPaint(a.outlines, b.outlines);
}

/** A box must lie this many millimetres inside another to be that of a different outline. */
const NESTING_MARGIN = 0.01;

/** Whether cutting `a` may free what `b` is cut in. Their boxes overlap. */
function mayFree(a: Site, b: Site): boolean {
  if (!a.frees) return false;
  if (!b.frees || encloses(a.box, b.box, -NESTING_MARGIN)) return true;
  return a.frees === "part" && b.frees === "waste" && !encloses(b.box, a.box, -NESTING_MARGIN);
}

/**
 * Operations that touch the same place keep their order, unless the earlier would free what the later works on.
 * One that prepares for a later one stays before it even then.
 */
export function orderOperations(operations: readonly Candidate[], setup: Setup, join: number): readonly Candidate[] {
  if (operations[0].operation.number === last(operations).operation.number) return operations;
  const sites = operations.map((each) => sitesOf(each, setup, join));
  const trees = sites.map((own) => new BoxTree(own.map(({ box }) => box)));
  const hasTabs = (i: number): boolean => operations[i].effects.tabHeight !== undefined;
  const anyOverlap = (a: number, b: number, holds: (first: Site, second: Site) => boolean): boolean =>
    sites[b].some((site) => trees[a].overlapping(site.box).some((i) => holds(sites[a][i], site)));
  // For each operation, this holds all those that must come before it.
  const before = operations.map(() => new Set<number>());
  const putBefore = (first: number, second: number): void => {
    if (before[first].has(second) || before[second].has(first)) return;
    for (const [i, others] of before.entries())
      if (i === second || others.has(second)) for (const other of [first, ...before[first]]) others.add(other);
  };
  const waits: [earlier: number, later: number][] = [];
  for (let later = 1; later < operations.length; later++) {
    for (let earlier = later - 1; earlier >= 0; earlier--) {
      if (!anyOverlap(earlier, later, () => true) || areOnDifferentPaint(operations[earlier], operations[later]))
        continue;
      const isLoosening = anyOverlap(earlier, later, mayFree) && !anyOverlap(later, earlier, mayFree);
      if (isLoosening && !prepares(operations[earlier], operations[later])) waits.push([earlier, later]);
      else putBefore(earlier, later);
    }
  }
  // A wait is given up if it contradicts the rest, and those of cuts with tabs are the first to go.
  waits.sort(([a], [b]) => Number(hasTabs(a)) - Number(hasTabs(b)));
  for (const [earlier, later] of waits) putBefore(later, earlier);

  const done = new Set<number>();
  let inSpindle: number | undefined;
  while (done.size < operations.length) {
    const waiting = [...operations.keys()].filter((i) => !done.has(i));
    const ready = waiting.filter((i) => before[i].size === 0);
    // It is best to load a tool when all its work can be done without another change.
    const isComplete = (i: number): boolean =>
      waiting.every(
        (j) =>
          operations[j].tool.number !== operations[i].tool.number ||
          [...before[j]].every((k) => operations[k].tool.number === operations[i].tool.number),
      );
    const next = ready.find((i) => operations[i].tool.number === inSpindle) ?? ready.find(isComplete) ?? ready[0];
    done.add(next);
    for (const others of before) others.delete(next);
    inSpindle = operations[next].tool.number;
  }
  return [...done].map((i) => operations[i]);
}
