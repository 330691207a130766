/** An operation knows only the outlines that it selects. This looks for harm to the parts that others cut out. */
import { last } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { flatten } from "../geometry/curves/curve.js";
import type { Intent } from "../operations/spec.js";
import { PolylineIndex } from "./polyline-index.js";
import type { CutMove } from "./trace.js";

/** It may be meant, as with a step round a boss, so it is a warning. */
export function gougesOtherPart(
  cuts: readonly CutMove[],
  radius: number,
  { walls, resolution, tolerance }: Intent,
  names: readonly [cutter: number, neighbour: number],
): Warning[] {
  const strokes = new PolylineIndex(walls.map(({ curves }) => flatten(curves, resolution)));
  const cut = cuts.find(({ track }) => strokes.rangeOf(track, radius).least < radius - tolerance);
  const message = `operation ${names[0]} cuts into the part that operation ${names[1]} cuts out`;
  return cut ? [{ message, at: last(cut.track) }] : [];
}
