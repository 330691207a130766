/** A laser fill. Every row is burnt wherever it lies inside the region, and ends on the outline whatever the kerf. */

import { warning } from "../../core/diagnostics.js";
import { formatCount, formatLength } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { DrawnRegion } from "../../drawing/region.js";
import { flatten } from "../../geometry/curves/curve.js";
import { areaOf } from "../../geometry/curves/path.js";
import { dot, leftNormal, type Point } from "../../geometry/primitives/point.js";
import { checkMoves } from "../../toolpath/workload.js";
import { nothingToCut } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { OperationPlan } from "../definition.js";
import { centredGrid, directionOf, rangeAlong, type ScanRow } from "../scan/rows.js";
import { Scanner } from "../scan/scanner.js";
import type { ScanGrid } from "../spec.js";
import type { Fill } from "./params.js";

export function planFill(operation: Fill, region: DrawnRegion, context: PlanContext): OperationPlan<Fill> {
  const { passAngle, crosshatch, power } = operation;
  const { stepover, budget } = context;
  // Half of what is left of the tolerance goes to the chords, and half to dropping stretches that are too short to print.
  const allowed = budget.chords(region.error) / 2;
  const polygons = region.loops.map(({ segments }) => flatten(segments, allowed));
  const missed = new Set(polygons.filter((_, i) => areaOf(region.loops[i]) > 0));
  const scanner = new Scanner(operation, context);
  const grids = (crosshatch ? [passAngle, passAngle + 90] : [passAngle]).map((degrees) => {
    const direction = directionOf(degrees);
    const range = rangeAlong(polygons.flat(), leftNormal(direction));
    const count = Math.max(1, Math.round((range[1] - range[0]) / stepover));
    scanner.checkLines(count);
    const grid = centredGrid(direction, range, stepover, count);
    const crossings = crossingsOf(polygons, grid, count, (polygon) => missed.delete(polygon));
    scanner.add(
      crossings.flatMap((each, row) => rowThrough(each, row, power, allowed) ?? []),
      grid,
      degrees,
    );
    return grid;
  });
  const remedy = `set a smaller ${mention("stepover")}, or another ${mention("passAngle")}`;
  if (scanner.cuts.length === 0)
    throw nothingToCut(`no scan line meets a shape when they are ${formatLength(stepover)} apart; ${remedy}`);
  if (missed.size > 0)
    context.report(
      warning(
        "shape-not-filled",
        `the scan lines pass on both sides of ${formatCount(missed.size, "shape")}; ${remedy}`,
        {
          places: [...missed].map(([start]) => start),
        },
      ),
    );
  return {
    toolpath: { cuts: scanner.cuts },
    specs: [{ kind: "fill", walls: region.walls, grids, ...scanner.finish() }],
    fitError: region.error,
    decided: { overscan: scanner.overscan },
  };
}

/** For each row, the distances along it at which it crosses the closed polygons. `onCrossed` gets those that any row crosses. */
function crossingsOf(
  polygons: readonly Point[][],
  { direction, offset, spacing }: ScanGrid,
  rows: number,
  onCrossed: (polygon: Point[]) => void,
): number[][] {
  const aside = leftNormal(direction);
  const crossings = Array.from({ length: rows }, (): number[] => []);
  let count = 0;
  for (const polygon of polygons) {
    const before = count;
    for (let i = 1; i < polygon.length; i++) {
      const [a, b] = [polygon[i - 1], polygon[i]];
      const [from, to] = [(dot(a, aside) - offset) / spacing, (dot(b, aside) - offset) / spacing];
      // A corner that lies exactly on a row counts as below it, so every row is crossed an even number of times.
      for (let row = Math.max(0, Math.ceil(Math.min(from, to))); row < Math.min(rows, Math.max(from, to)); row++) {
        const share = (row - from) / (to - from);
        crossings[row].push((1 - share) * dot(a, direction) + share * dot(b, direction));
        count++;
      }
      checkMoves(count);
    }
    if (count > before) onCrossed(polygon);
  }
  return crossings;
}

/** Burns between every other pair of crossings. A burn or a gap shorter than `minLength` is dropped. */
function rowThrough(crossings: readonly number[], row: number, power: number, minLength: number): ScanRow | undefined {
  const edges: number[] = [];
  for (const distance of Float64Array.from(crossings).sort()) {
    if (distance - (edges.at(-1) ?? -Infinity) < minLength) edges.pop();
    else edges.push(distance);
  }
  if (edges.length === 0) return undefined;
  const powers = new Float32Array(edges.length - 1).map((_, i) => (i % 2 === 0 ? power : 0));
  return { row, edges: Float64Array.from(edges), powers };
}
