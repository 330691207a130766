/** A cut runs on past each end of a dash by half its width, so a gap that is no wider than the cut leaves no bridge. */

import { groupBy, last, minBy } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { formatLength } from "../core/format.js";
import { distance } from "../geometry/primitives/point.js";
import { maxCutWidth } from "../tooling/cutter.js";
import type { PlannedOperation } from "./planned-operation.js";

export function checkPerforations({ definition, operation, outlines, tool }: PlannedOperation): Diagnostic[] {
  const dashes = definition.input === "paths" ? [...outlines].filter(({ source }) => source.isDash) : [];
  if (dashes.length === 0) return [];
  const width = maxCutWidth(tool, operation.depth - operation.startDepth);
  // The dashes of one element follow each other along it.
  const lost = [...groupBy(dashes, ({ source }) => source).values()]
    .flatMap((own) =>
      own.slice(1).map(({ curves: [{ start }] }, i) => ({ at: start, gap: distance(last(own[i].curves).end, start) })),
    )
    .filter(({ gap }) => gap > 0 && gap <= width);
  if (lost.length === 0) return [];
  const { gap } = minBy(lost, (each) => each.gap);
  const problem = `the cut is ${formatLength(width)} wide and gaps between dashes are as short as ${formatLength(gap)}, so the dashes run together`;
  return [
    risk("dashes-run-together", `${problem}; use a narrower tool, or draw longer gaps`, {
      places: lost.map(({ at }) => at),
    }),
  ];
}
