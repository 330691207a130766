/** What an operation finds already gone when it starts. */

import { flatten } from "../../geometry/curves/curve.js";
import type { Spec } from "../../operations/spec.js";
import type { Tool } from "../../tooling/tool.js";
import type { Track } from "./levels.js";
import { CHORD_SHARE, type Cleared } from "./meter.js";

/** What an earlier tool's moves have removed below `top`. The groove of a V-bit is too narrow at its foot to count. */
export function clearedByMoves(moves: readonly Track[], { shape, diameter }: Tool, top: number): Cleared[] {
  if (shape === "v") return [];
  return moves.filter(({ low }) => low < top).map(({ polyline, low }) => ({ polyline, radius: diameter / 2, z: low }));
}

/** The area that the specs take to be cleared, as by a tool in another program. */
export function clearedInSpecs(specs: readonly Spec[], { diameter }: Tool): Cleared[] {
  const area = specs.flatMap((spec) => ("cleared" in spec && spec.cleared) || []).at(-1);
  if (!area) return [];
  return area.loops.map(({ segments }) => ({
    polyline: flatten(segments, CHORD_SHARE * diameter),
    radius: area.radius,
    z: -Infinity,
    isLoop: true,
  }));
}
