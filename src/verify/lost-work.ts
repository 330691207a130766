/**
 * Checks that what each operation makes is still there at the end: that no other operation cuts its walls away, lowers
 * the surface that it is carved in, or cuts it out with the waste. Features often overlap on purpose, so a feature is
 * reported only if all of it is lost.
 */

import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import { sizeOf } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import type { PlannedJob } from "../job/planned-operation.js";
import { isSameKind, nameOf } from "../job/resolve.js";
import type { ConeSpec, WallSpec } from "../operations/spec.js";
import { areOtherPaint, shareOutlines } from "../setup/outline-sets.js";
import type { Part } from "../setup/part.js";
import { remedyFor } from "./air-cuts.js";
import type { PrintedOperation, PrintedStock } from "./printed-stock.js";
import { holdsForMost, type WallSamples, wallSamplesOf } from "./wall-samples.js";

/** A carving lies on its top if the surface there is within this many millimetres of it. */
const TOP_TOLERANCE = 0.05;
/** Facing this many millimetres off a finished carving only cleans it up, as after painting. */
const MAX_SKIM = 0.5;

export function checkWorkRemains(
  printed: PrintedOperation,
  all: readonly PrintedOperation[],
  stock: PrintedStock,
  { part, job, machine }: PlannedJob,
): Diagnostic[] {
  const { operation, plan, outlines, definition, effects } = printed;
  const spec = plan.specs.find((each) => each.kind === "wall" || each.kind === "cone");
  const isSkim = (other: PrintedOperation): boolean =>
    !!other.effects.lowersTop &&
    all.indexOf(other) > all.indexOf(printed) &&
    other.operation.depth <= operation.startDepth + MAX_SKIM;
  const isPilotFor = (other: PrintedOperation): boolean =>
    all.indexOf(other) > all.indexOf(printed) && shareOutlines(other.outlines, outlines);
  // A deeper cut of the same kind along the same outlines only continues this one.
  const others = all.filter(
    (other) =>
      other.operation.number !== operation.number &&
      !(spec?.kind === "cone" && isSkim(other)) &&
      !(isSameKind(other, printed) && shareOutlines(other.outlines, outlines) && spec?.side === "on"),
  );
  if (!spec || others.length === 0 || operation.isFloor) return [];
  const { tolerance } = job;
  const lowestKept = spec.kind === "cone" ? -operation.startDepth - TOP_TOLERANCE : tolerance - operation.depth;
  const isProfile = definition.frees === "part" || definition.frees === "waste";
  const hasFloor = !printed.reachesBottom && (spec.side === "on" || (!isProfile && effects.runsOn === undefined));
  const isLowered = (p: Point): boolean => stock.heightAt(p, others).z <= lowestKept;
  const found: Diagnostic[] = [];
  for (const { kept, cut } of wallSamplesOf(spec)) {
    const sideRisks = checkSide(printed, spec, { kept, cut }, isLowered, part, tolerance);
    if (sideRisks) {
      found.push(...sideRisks);
      continue;
    }
    const hole = hasFloor ? holeAround(cut, printed, all, part) : undefined;
    if (hole) {
      const harm = `${nameOf(hole.operation)} cuts the work of ${nameOf(operation)} out with the waste`;
      found.push(
        risk("work-cut-out", `${harm}; leave that outline out of it with ${mention("except")}`, { at: cut[0] }),
      );
      continue;
    }
    const above = definition.isDrilling
      ? stock.heightAt(
          cut[0],
          others.filter((other) => other.effects.clears && !other.isThrough && !isPilotFor(other)),
        )
      : undefined;
    if (above?.by && above.z <= lowestKept) {
      const harm = `a hole of ${nameOf(operation)} lies above the floor of ${nameOf(above.by.operation)}, so nothing is left of it`;
      found.push(risk("work-cut-away", `${harm}; give it a greater ${mention("depth")}`, { at: cut[0] }));
    }
    // A drilled hole is often only a pilot, and a laser's cuts have no depth.
    if (definition.isDrilling || machine.laser) continue;
    let remover: { z: number; by: PrintedOperation | undefined; at: Point } | undefined;
    const isLost = (at: Point): boolean => {
      // A wall on the edge of the part, as of a rebate, is meant to go.
      if (!isProfile && !part.isMaterial(at)) return true;
      const height = stock.heightAt(at, others);
      if (!remover || height.z > remover.z) remover = { ...height, at };
      return height.z <= lowestKept;
    };
    if (!kept.every(isLost) || !remover?.by) continue;
    // Colours that meet have no wall between them, so the shallower is meant to stand as a plateau.
    if (effects.clears && remover.by.effects.clears && areOtherPaint(outlines, remover.by.outlines)) continue;
    const [name, by] = [nameOf(operation), nameOf(remover.by.operation)];
    const harm =
      spec.kind === "cone"
        ? `${name} lies on a surface that ${by} lowers, so it is cut too small or not at all`
        : `${by} cuts away a whole wall that ${name} leaves`;
    const remedy =
      remover.by.reachesBottom || remover.by.effects.runsOn
        ? `check the outlines of both, and use ${mention("except")}`
        : remedyFor(printed, -remover.z);
    found.push(risk("work-cut-away", `${harm}; ${remedy}`, { at: remover.at }));
  }
  return found;
}

/** Returns nothing unless the tool runs on the part's side of this wall. If it does, and that is harmless, the list is empty. */
function checkSide(
  { operation, effects: { runsOn }, reachesBottom }: PrintedOperation,
  spec: WallSpec | ConeSpec,
  { kept, cut }: WallSamples,
  isLowered: (p: Point) => boolean,
  part: Part,
  tolerance: number,
): Diagnostic[] | undefined {
  const harm = `${nameOf(operation)} runs in the part, on the wrong side of`;
  if (spec.kind === "cone" && runsOn && holdsForMost(kept, (p, i) => isLowered(p) && !isLowered(cut[i]))) {
    const remedy = `set ${mention("side", runsOn === "inside" ? "outside" : "inside")}`;
    // A sharp tip that runs on the line itself makes the same bevel from either side.
    return spec.clearance > tolerance ? [risk("wrong-side", `${harm} an edge; ${remedy}`, { at: cut[0] })] : [];
  }
  if (
    spec.side === "left" &&
    reachesBottom &&
    holdsForMost(cut, (p, i) => part.isMaterial(p) && !part.isMaterial(kept[i]))
  )
    return [risk("wrong-side", `${harm} its edge; cut on the other side of the path`, { at: cut[0] })];
  return undefined;
}

/** The operation that cuts a hole round all these points, unless it was given the same outlines to finish their work. */
function holeAround(
  points: readonly Point[],
  own: PrintedOperation,
  all: readonly PrintedOperation[],
  part: Part,
): PrintedOperation | undefined {
  const edge = points.length > 0 ? part.edgeAround(points[0]) : undefined;
  if (!edge || edge.keepsInside || !points.every((p) => part.edgeAround(p) === edge)) return undefined;
  const cutter = all.find(({ operation }) => operation.number === edge.operation);
  if (
    !cutter ||
    cutter.operation.number === own.operation.number ||
    Math.min(...sizeOf(edge.shape.box)) < cutter.tool.diameter
  )
    return undefined;
  const isChosen = Object.keys(cutter.operation.select).length > 0 && shareOutlines(cutter.outlines, own.outlines);
  return cutter.definition.frees !== "part" && (isChosen || own.definition.isDrilling) ? undefined : cutter;
}
