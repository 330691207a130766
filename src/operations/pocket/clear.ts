/** Clears a region by the strategy that an operation has chosen. */

import { note, type Report } from "../../core/diagnostics.js";
import type { Path, Region } from "../../geometry/curves/path.js";
import type { Segment } from "../../geometry/curves/segment.js";
import { offset } from "../../geometry/offset/offset.js";
import { radians } from "../../geometry/primitives/point.js";
import type { Toolpath } from "../../toolpath/toolpath.js";
import type { clearing } from "../clearing-params.js";
import type { Process, Resolved } from "../param.js";
import type { ClearedArea } from "../spec.js";
import { clearAdaptively } from "./adaptive/plan.js";
import { rasterOf } from "./raster.js";
import { cutRings } from "./ring-cuts.js";
import { type RingSettings, ringsOf } from "./rings.js";

export interface ClearingSettings extends RingSettings {
  readonly strategy: Resolved<typeof clearing>["strategy"];
  /** The direction of raster passes, in degrees. */
  readonly passAngle: number;
  readonly report: Report;
  readonly process?: Process;
}

export interface Clearing extends Pick<Toolpath, "cuts" | "coarse"> {
  /** Where an adaptive path may cut wider than the stepover, since it is shallower there. */
  readonly slots: readonly Segment[];
}

/**
 * Takes the tool's centre over everything that lies `firstRing` or more inside a region's walls, but for what is
 * `cleared`. `alongWalls` may change the outermost paths, which have the tool's space on their left.
 */
export function clear(
  region: Region,
  firstRing: number,
  settings: ClearingSettings,
  cleared?: ClearedArea,
  alongWalls = (paths: readonly Path[]): readonly Path[] => paths,
): Clearing {
  if (settings.strategy !== "adaptive") {
    // What a larger tool has left lies along the walls, where rings reach it best.
    const isRaster = settings.strategy === "raster" && !cleared;
    const areas = isRaster
      ? rasterOf(region, firstRing, settings, radians(settings.passAngle), settings.process === "laser")
      : ringsOf(region, firstRing, settings, cleared?.loops ?? []);
    const shaped = areas.map((area) => ({ ...area, paths: [...alongWalls(area.paths)] }));
    return { ...cutRings(shaped, region, firstRing, settings, isRaster), slots: [] };
  }
  const laps = alongWalls(offset(region, -firstRing));
  const { cuts, slots, channels } = clearAdaptively(region, firstRing, laps, settings, cleared);
  if (channels.length > 0)
    settings.report(
      note(
        "narrow-channel",
        "a channel is too narrow for adaptive loops, so it is slotted in shallow passes; a smaller tool may be quicker",
        { places: channels },
      ),
    );
  return { cuts, slots };
}
