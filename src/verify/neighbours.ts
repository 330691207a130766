/** An operation knows only the outlines that it selects. This looks for kerfs that run into other parts. */

import { last } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import { boxOfCurves, flatten } from "../geometry/curves/curve.js";
import { boxOf } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { Enclosure, POLYGON_TOLERANCE, SAME_LINE_TOLERANCE, samplesAlong } from "../geometry/spatial/nesting.js";
import { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import { type PlannedJob, wallsOf } from "../job/planned-operation.js";
import { nameOf } from "../job/resolve.js";
import { includesAll } from "../setup/outline-sets.js";
import type { Part, PartEdge } from "../setup/part.js";
import type { PrintedOperation } from "./printed-stock.js";

/** A wall or a move is tried against a loop at this many places. */
const CONTACT_SAMPLES = 16;

/** Reports each other operation whose part this one cuts into, and the unselected outlines that it cuts into. */
export function checkNeighbours(
  printed: PrintedOperation,
  all: readonly PrintedOperation[],
  unselected: readonly Enclosure[],
  { part, job, machine }: PlannedJob,
): Diagnostic[] {
  const { operation, definition, outlines, tool, reachesBottom } = printed;
  const { frees } = definition;
  const isSameWork = (other: PrintedOperation): boolean =>
    other.outlines.size === outlines.size && includesAll(other.outlines, outlines);
  const otherParts =
    frees === "part" ? all.filter((other) => other.definition.frees === "part" && !isSameWork(other)) : [];
  const edges = frees && reachesBottom ? part.edges.filter((edge) => edge.operation !== operation.number) : [];
  const strangers = frees === "part" ? unselected : [];
  if (otherParts.length + edges.length + strangers.length === 0) return [];

  const kerf = new Kerf(printed, tool.diameter / 2 - job.tolerance - POLYGON_TOLERANCE);
  const own = wallsOf(printed).map(({ curves }) => new Enclosure(curves));
  const ownWalls = new PolylineIndex(own.map(({ polygon }) => polygon.points));
  const cutsIntoEdge = ({ shape, keepsInside }: PartEdge): boolean => {
    const { min, max } = ownWalls.distanceRange(shape.polygon.points, 2 * SAME_LINE_TOLERANCE);
    // A cut along the very line of an edge takes half its width from the part.
    if (frees === "either" && max <= SAME_LINE_TOLERANCE) return !machine.laser;
    // An outline that touches or crosses an edge is a notch, and a hole in the waste harms nothing.
    const isHarmless = !keepsInside && (frees !== "part" || !shape.contains(printed.cuts[0].polyline[0]));
    return min > SAME_LINE_TOLERANCE && !isHarmless;
  };
  // A shallower cut round an outline in the part makes a lip, a tenon or a rebate.
  const isStepIn = (shape: Enclosure, other: PrintedOperation): boolean =>
    !reachesBottom &&
    operation.depth < other.operation.depth &&
    own.some(({ polygon }) =>
      samplesAlong(polygon.points, CONTACT_SAMPLES).some(({ at }) => shape.locate(at) === "inside"),
    );
  const touched = [
    ...otherParts.flatMap((other) =>
      wallsOf(other).map(({ curves }) => {
        const shape = new Enclosure(curves);
        const at = kerf.contactWith(shape);
        return { number: other.operation.number, at: at && isStepIn(shape, other) ? undefined : at };
      }),
    ),
    ...edges.map((edge) => {
      const at = kerf.contactWith(edge.shape);
      return { number: edge.operation, at: at && cutsIntoEdge(edge) ? at : undefined };
    }),
  ];
  const remedy =
    frees === "either"
      ? `leave its outline out with ${mention("except")}`
      : `move the parts apart, or use a smaller ${mention("diameter")}`;
  // An outline that lies in the part, round it or across it is not a part beside it.
  const liesBeside = (shape: Enclosure): boolean =>
    !shape.polygon.points.some((p) => !ownWalls.isWithin(p, SAME_LINE_TOLERANCE) && ownWalls.encloses(p)) &&
    !own.some(
      (wall) => wall.polygon.points.some((p) => shape.locate(p) === "inside") || shape.relationOf(wall) === "same",
    );
  return [
    ...touched.flatMap(({ number, at }) =>
      at
        ? [
            risk(
              "gouges-other-part",
              `operation ${operation.number} cuts into the part that operation ${number} cuts out; ${remedy}`,
              { at },
            ),
          ]
        : [],
    ),
    ...strangers.flatMap((shape) => {
      const at = kerf.contactWith(shape);
      const harm = `${nameOf(operation)} cuts into a closed outline beside its part, which no operation selects`;
      return at && liesBeside(shape) ? [risk("gouges-unselected", `${harm}; ${remedy}`, { at })] : [];
    }),
  ];
}

/** An outline is tried for the parts that it crosses at this many places. */
const OVERRUN_SAMPLES = 400;
/** An outline only overruns into a part that has less than this share of what another part has of it. */
const MAX_OVERRUN_SHARE = 0.25;

/** A dado or a notch is often drawn too long on purpose. This reports one that then ends inside the next part. */
export function checkOverruns(printed: PrintedOperation, part: Part): Diagnostic[] {
  const { definition, operation } = printed;
  if (definition.frees !== "islands" && definition.frees !== "waste") return [];
  return wallsOf(printed).flatMap(({ curves }) => {
    const parts = part.partsNear(boxOfCurves(curves));
    const samples = parts.length > 1 ? samplesAlong(flatten(curves, POLYGON_TOLERANCE), OVERRUN_SAMPLES) : [];
    const visits = parts.map(({ shape }) =>
      samples.map(({ at }) => shape.locate(at) === "inside" && part.edgeAround(at)?.shape === shape),
    );
    const counts = visits.map((isIn) => isIn.filter(Boolean).length);
    return visits.flatMap((isIn, k) => {
      const entries = [...isIn.keys()].filter((i) => isIn[i] && !isIn.at(i - 1));
      if (entries.length !== 1 || counts[k] >= MAX_OVERRUN_SHARE * Math.max(...counts)) return [];
      const harm = `${nameOf(operation)} runs out of its part and into the next one`;
      return [
        risk(
          "gouges-other-part",
          `${harm}; draw it only to the part's edge, and for a pocket set ${mention("openEdges")}`,
          { at: samples[entries[0]].at },
        ),
      ];
    });
  });
}

/** The strip that an operation cuts, seen from above. */
class Kerf {
  private readonly polylines: (readonly Point[])[];
  private readonly tree: BoxTree;

  constructor(
    { cuts }: PrintedOperation,
    private readonly radius: number,
  ) {
    this.polylines = [...new Set(cuts.map(({ polyline }) => polyline))];
    this.tree = new BoxTree(this.polylines.map(boxOf));
  }

  /** A place at which the tool is nearer to a loop than its radius, if there is one. */
  contactWith(shape: Enclosure): Point | undefined {
    const { polylines, radius } = this;
    const near = this.tree.overlapping(shape.box, radius).sort((a, b) => a - b);
    const touching =
      polylines[near.find((i) => shape.polygon.index.distanceRange(polylines[i], radius).min < radius) ?? -1];
    return (
      touching &&
      (samplesAlong(touching, CONTACT_SAMPLES).find(({ at }) => shape.polygon.index.isWithin(at, radius))?.at ??
        last(touching))
    );
  }
}
