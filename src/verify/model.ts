/** Measures a program's cuts against a model. Each move is tried whole, as the solid that the tool sweeps. */

import type { Warning } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import type { Progress } from "../core/progress.js";
import { point } from "../geometry/primitives/point.js";
import { lerpPoint3 } from "../geometry/primitives/point3.js";
import type { Intent, ModelIntent } from "../operations/spec.js";
import { DropCutter } from "../surface/mesh/drop-cutter.js";
import type { Mesh } from "../surface/mesh/mesh.js";
import { type Cutter, offsetCutter } from "../tooling/cutter.js";
import { type CutMove, pointsOf } from "./trace.js";
import { failAt, type Measurement } from "./walls.js";

/** The deviation is measured in so many parts of the tolerance. */
const GRADES = 20;
const MOVES_BETWEEN_REPORTS = 2000;

/** Throws if the tool goes too deep, cuts into the model, or leaves it when it should not. */
export function measureOnModel(
  cuts: readonly CutMove[],
  intent: Intent,
  model: ModelIntent,
  progress?: Progress,
): Measurement {
  const { mesh, cutter, error, floor } = model;
  const allowed = intent.tolerance - error;
  const feelersBy = (sign: number): DropCutter[] =>
    Array.from(
      { length: GRADES + 1 },
      (_, grade) => new DropCutter(mesh, offsetCutter(cutter, (sign * allowed * grade) / GRADES)),
    );
  const [slim, fat] = [feelersBy(-1), feelersBy(1)];
  let grade = 1;
  for (const [k, cut] of cuts.entries()) {
    if (k % MOVES_BETWEEN_REPORTS === 0) progress?.("Verifying", k / cuts.length);
    if (cut.low < -intent.depth - intent.tolerance)
      failAt(cut, `goes ${formatNumber(-intent.depth - cut.low)} mm too deep`);
    const spots = pointsOf(cut);
    for (let i = 1; i < spots.length; i++) {
      const [a, b] = [spots[i - 1], spots[i]];
      while (slim[grade].hitsBetween(a, b))
        if (++grade > GRADES) failAt(cut, `cuts more than ${formatNumber(intent.tolerance, 4)} mm into the model`);
      if (floor === undefined || (a.x === b.x && a.y === b.y)) continue;
      const { x, y, z } = lerpPoint3(a, b, 0.5);
      while (z > floor + (allowed * grade) / GRADES && !fat[grade].hits(x, y, z))
        if (++grade > GRADES) failAt(cut, `strays more than ${formatNumber(intent.tolerance, 4)} mm from the model`);
    }
  }
  return { deviation: error + (allowed * grade) / GRADES, unreached: [] };
}

/** A cut along a section's outline knows nothing of the model above and below that section. */
export function gougesModel(
  cuts: readonly CutMove[],
  mesh: Mesh,
  cutter: Cutter,
  tolerance: number,
  name: string,
): Warning[] {
  // The outline of a section may be a tolerance off, and so may the cut along it.
  const slim = new DropCutter(mesh, offsetCutter(cutter, -Math.min(2 * tolerance, cutter.radius)));
  for (const spots of cuts.map(pointsOf)) {
    const at = spots.find((b, i) => i > 0 && slim.hitsBetween(spots[i - 1], b));
    if (at)
      return [{ message: `${name} cuts into the model, away from the section that it follows`, at: point(at.x, at.y) }];
  }
  return [];
}
