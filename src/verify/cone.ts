/**
 * Measures a V-bit's cone against the outlines. At the height where they lie, each move sweeps a disc; that must
 * reach the outline and not cross it.
 */
import { last } from "../core/collections.js";
import { formatNumber } from "../core/format.js";
import { flatten } from "../geometry/curves/curve.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { lerp, type Point } from "../geometry/primitives/point.js";
import type { Intent } from "../operations/spec.js";
import { type Cone, clearanceAt } from "../toolpath/cone.js";
import { checkFloor } from "./floor.js";
import { PolylineIndex } from "./polyline-index.js";
import { Sweeps } from "./sweeps.js";
import { type CutMove, pointsOf } from "./trace.js";
import { unreachedOf } from "./unreached.js";
import { failAt, type Measurement, withToolOnLeft } from "./walls.js";

const discsOf = (cut: CutMove, cone: Cone): Disc[] =>
  pointsOf(cut).map(({ z }, i) => ({ centre: cut.track[i], radius: clearanceAt(cone, -z) }));

const polylineOf = (points: readonly Point[]): Disc[] => points.map((centre) => ({ centre, radius: 0 }));

/** Throws if the cone goes too deep, crosses an outline, or leaves stock that it could have reached. */
export function measureCone(cuts: readonly CutMove[], intent: Intent, cone: Cone): Measurement {
  const { depth, tolerance } = intent;
  const side = intent.side === "outside" ? "outside" : "inside";
  const outlines = intent.walls.map(({ curves }) => flatten(curves, intent.resolution));
  const walls = new PolylineIndex(outlines);
  const edges = new Sweeps(outlines.map(polylineOf));
  const mitres = new Sweeps(intent.mitres ?? []);
  const atTop = cone.start * cone.cutter.tanHalfAngle;
  const isOnWrongSide = (p: Point): boolean =>
    !walls.isWithin(p, tolerance) && walls.encloses(p) !== (side === "inside");
  let deviation = 0;
  const rows = cuts.map((cut) => {
    if (cut.low < -depth - tolerance) failAt(cut, `goes ${formatNumber(-depth - cut.low)} mm too deep`);
    const row = discsOf(cut, cone);
    // A mitre is meant to reach past the chamfer, but only within the wedge that its two faces make.
    const isMitre = (): boolean =>
      cut.low < cut.high && row.every(({ centre, radius }) => mitres.covers(centre, radius + atTop - tolerance));
    for (let i = 1; i < row.length; i++) {
      const [a, b] = [row[i - 1], row[i]];
      const gouge = -edges.gapTo(a, b, -deviation);
      // A cone that keeps its distance never changes sides, so it is enough to look where it has none to keep.
      const mayCross = cut.enters || Math.min(a.radius, b.radius) <= 2 * tolerance;
      const isAcross = mayCross && (isOnWrongSide(b.centre) || isOnWrongSide(lerp(a.centre, b.centre, 0.5)));
      if ((gouge > deviation || isAcross) && intent.mitres && isMitre()) continue;
      if (gouge > tolerance) failAt(cut, `cuts ${formatNumber(gouge, 4)} mm into the part`);
      if (isAcross) failAt(cut, "cuts on the wrong side of the outline");
      deviation = gouge;
    }
    return row;
  });

  // A flat tip that stays above the outlines does not reach them, however wide it is.
  const carved = new Sweeps(
    rows.filter((row) => Math.max(row[0].radius, last(row).radius) >= cone.cutter.flat - tolerance),
  );
  if (intent.roof) checkRoof(outlines, walls, edges, carved, intent, cone);
  const isCut = (p: Point, reach: number): boolean => carved.covers(p, intent.clearance - reach);
  const unreached = outlines.flatMap((outline) =>
    unreachedOf(withToolOnLeft(outline, walls, side), walls, isCut, intent),
  );
  return { deviation, unreached };
}

/** Under each point the cone must have been as deep as the point's distance from the outlines allows. */
function checkRoof(
  outlines: readonly (readonly Point[])[],
  walls: PolylineIndex,
  edges: Sweeps,
  carved: Sweeps,
  { tolerance, roof, cleared, resolution }: Intent,
  cone: Cone,
): void {
  const limit = clearanceAt(cone, cone.depth);
  const milled = new PolylineIndex(cleared?.loops.map(({ segments }) => flatten(segments, resolution)) ?? []);
  const isCut = (centre: Point): boolean => {
    if (!walls.encloses(centre)) return true;
    const clearance = edges.gapTo({ centre, radius: 0 }, { centre, radius: 0 }, limit);
    if (clearance < limit) return carved.covers(centre, clearance - tolerance);
    return (
      carved.covers(centre, limit - (roof?.stepover ?? 0) / 2 - tolerance) ||
      milled.isWithin(centre, (cleared?.radius ?? 0) + tolerance) ||
      milled.encloses(centre)
    );
  };
  checkFloor(outlines, walls, isCut, { radius: Math.min(1, limit), clearance: cone.cutter.flat }, tolerance);
}
