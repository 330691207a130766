/** Clears the stock round a model level by level. Each level is a pocket: all the places where the tool's centre is free. */
import { last } from "../../core/collections.js";
import { type Drawing, UNNAMED } from "../../drawing/drawing.js";
import { toRegion } from "../../drawing/region.js";
import { line } from "../../geometry/curves/segment.js";
import { expandBox } from "../../geometry/primitives/box.js";
import type { Point } from "../../geometry/primitives/point.js";
import { bluntCutter, heightAtSquared } from "../../tooling/cutter.js";
import { type Cut, endOf, type Step } from "../../toolpath/toolpath.js";
import { clear } from "../pocket/plan.js";
import type { SurfaceContext, SurfacePath } from "../surface/context.js";
import { Contours } from "../surface/contours.js";
import { levelsFor } from "../surface/levels.js";
import { SampleGrid } from "../surface/sample-grid.js";

/** Of the tool's radius. Whatever stops the blunted cutter stops it over more than a cell, so the lattice misses nothing. */
const PITCH = 1 / 3;
/** Of the tool's radius: how roughly a level's outline is found, and then fitted. The path keeps both as a margin. */
const ROUGHNESS = 0.01;
/** Millimetres above what the level before has left, down to which the tool is lowered at the cutting feed. */
const APPROACH = 1;

export function rough(relief: SurfaceContext): SurfacePath {
  const { mesh, cutter, area, setting } = relief;
  const { budget, progress, stepover } = setting;
  const roughness = Math.max(ROUGHNESS * cutter.radius, relief.tolerance);
  const margin = 2.5 * roughness;
  const lattice = new SampleGrid(expandBox(area, margin), PITCH * cutter.radius);
  const contours = new Contours(mesh, bluntCutter(cutter), lattice, roughness, true, progress);
  const levels = levelsFor(relief, contours);
  const ridge = heightAtSquared(cutter, Math.min(stepover, cutter.radius) ** 2);
  const cuts: Cut[] = [];
  for (const [i, z] of levels.entries()) {
    progress?.("Roughing", i / levels.length);
    const above = levels[i - 1] ?? 0;
    // A floor that lies at this very level is not in the way.
    const region = toRegion(drawingOf(contours.loopsAt(z + budget.sliver)), { polylineTolerance: roughness });
    const from = cuts.length > 0 ? endOf(last(cuts)) : setting.from;
    const level = { ...setting, from, levels: [z - above], budget: { ...budget, sliver: roughness / 8 } };
    const lower: Step[] = above + ridge + APPROACH < 0 ? [{ kind: "lower", z: above + ridge + APPROACH }] : [];
    for (const { start, steps } of clear(region, margin, level))
      cuts.push({ start, steps: [...lower, ...steps.map((step) => ({ ...step, z: step.z + above }))] });
  }
  return { cuts, passes: levels.length };
}

function drawingOf(loops: readonly Point[][]): Drawing {
  const source = { ...UNNAMED, fill: { rule: "nonzero" }, isWhole: true } as const;
  const outlines = loops
    .filter(({ length }) => length > 3)
    .map((loop) => ({ closed: true, curves: loop.slice(1).map((end, i) => line(loop[i], end)), source }));
  return { outlines, units: { millimetres: 1, reason: "" }, warnings: [] };
}
