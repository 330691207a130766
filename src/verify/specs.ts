/** Holds the printed moves of one operation to each of its specs. */

import { formatLength } from "../core/format.js";
import type { Progress } from "../core/progress.js";
import type { Spec } from "../operations/spec.js";
import { measureCone } from "./cone.js";
import { measureFloor } from "./floor.js";
import { measureOnModel } from "./model.js";
import { failAt, type Measurement, type MeasuringLimits, PrintedCuts } from "./printed-cuts.js";
import { measureFill } from "./scan/fill.js";
import { measurePictures } from "./scan/picture.js";
import type { PrintedScan } from "./scan/reader.js";
import type { CutMove } from "./trace.js";
import { measureWalls } from "./walls.js";

/** Throws an `UnsafeError` if the moves go too deep or miss a spec. Their heights count from the operation's top. */
export function measureSpecs(
  cuts: readonly CutMove[],
  specs: readonly Spec[],
  limits: MeasuringLimits,
  progress?: Progress,
  scans: readonly PrintedScan[] = [],
): Measurement {
  const tooDeep = cuts.find(({ low }) => low < -limits.depth - limits.tolerance);
  if (tooDeep) failAt(tooDeep, `goes ${formatLength(-limits.depth - tooDeep.low)} too deep`);
  const printed = new PrintedCuts(cuts, limits);
  const measurements = specs.flatMap((spec) => measureSpec(printed, scans, spec, progress) ?? []);
  return {
    deviation: Math.max(0, ...measurements.map(({ deviation }) => deviation)),
    unreached: measurements.flatMap(({ unreached }) => unreached),
  };
}

function measureSpec(
  printed: PrintedCuts,
  scans: readonly PrintedScan[],
  spec: Spec,
  progress: Progress | undefined,
): Measurement | undefined {
  switch (spec.kind) {
    case "wall":
      return measureWalls(printed, spec);
    case "floor":
      return measureFloor(printed, spec);
    case "cone":
      return measureCone(printed, spec);
    case "model":
      return measureOnModel(printed, spec, progress);
    case "fill":
      return measureFill(printed, scans, spec);
    case "picture":
      return measurePictures(scans, spec, printed.limits.tolerance, progress);
    case "width":
      // It depends on what earlier operations have left, so `peakWidths` holds the operation to it.
      return undefined;
  }
}
