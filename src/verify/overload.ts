/**
 * Finishing takes whatever stands between the tool and the model, however deep. So the stock is cut roughly, operation
 * by operation, to find where a finishing tool would be buried in what the ones before have left.
 */

import type { Warning } from "../core/diagnostics.js";
import { formatNumber } from "../core/format.js";
import type { Section } from "../gcode/post.js";
import { type Box, expandBox, sizeOf } from "../geometry/primitives/box.js";
import { distance } from "../geometry/primitives/point.js";
import { lerp3, toXY, type Vec3 } from "../geometry/primitives/vec3.js";
import { isRelief } from "../job/relief.js";
import { nameOf } from "../job/resolve.js";
import { HeightMap } from "../simulate/height-map.js";
import { straightMoves } from "../toolpath/toolpath.js";

/** A cell is this share of the smallest tool's diameter, but there are no more than so many along a side. */
const CELL = 0.15;
const MAX_CELLS = 1500;
/** In steps down: the bite that waterline may take by design, on a slope. */
const OWN_STEPS = 2;

const isFinishing = ({ operation: { op } }: Section): boolean => isRelief(op) && op !== "rough";

/** A warning for each of the `wanted` sections that meets stock deeper than its tool is wide. `box` is the model's. */
export function checkDepthOfCut(sections: readonly Section[], wanted: readonly Section[], box: Box): Warning[] {
  const finishing = wanted.filter(isFinishing);
  if (finishing.length === 0) return [];
  const reach = Math.max(
    ...finishing.map(({ tool, operation }) => tool.diameter + (operation.margin ?? 0) + operation.stockToLeave),
  );
  const stock = { box: expandBox(box, reach), top: 0, thickness: undefined };
  const smallest = Math.min(...finishing.map(({ tool }) => tool.diameter));
  const map = new HeightMap(stock, Math.max(CELL * smallest, Math.max(...sizeOf(stock.box)) / MAX_CELLS));
  const before = sections.slice(0, sections.findLastIndex((section) => finishing.includes(section)) + 1);
  return before.flatMap((section, i) => {
    const { operation, tool, plan } = section;
    const isByLevel = operation.op === "waterline";
    const worst = {
      depth: Math.max(tool.diameter, isByLevel ? OWN_STEPS * operation.stepDown : 0),
      at: [] as Vec3[],
    };
    let made: Vec3[][] = [];
    const carve = (): void => {
      for (const [from, to] of made) map.sweep(tool, from, to, 0);
      made = [];
    };
    const isFelt = finishing.includes(section);
    for (const move of straightMoves(plan.cuts, map.cell / 4)) {
      const [from, to] = move;
      if (isByLevel && from[2] !== to[2]) carve();
      if (isByLevel || i + 1 < before.length) made.push(move);
      const count = isFelt ? Math.ceil(distance(toXY(from), toXY(to)) / map.cell) : -1;
      for (let k = 0; k <= count; k++) {
        const p = lerp3(to, from, k / Math.max(1, count));
        const depth = map.heightAt(p[0], p[1]) - p[2];
        if (depth > worst.depth) [worst.depth, worst.at] = [depth, [p]];
      }
    }
    carve();
    const cause = i > 0 ? "the operations before have left" : "nothing before it has roughed";
    return worst.at.map((p) => ({
      message: `${nameOf(operation)} takes up to ${formatNumber(worst.depth, 1)} mm at one go with a ${formatNumber(tool.diameter)} mm tool, in stock that ${cause}`,
      at: toXY(p),
    }));
  });
}
