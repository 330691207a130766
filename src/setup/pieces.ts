/**
 * Splits a drawing into its separate pieces. A piece is an outermost closed outline with all that lies in it or across
 * it, so a part keeps its holes, its pockets and its labels.
 */

import { groupBy } from "../core/collections.js";
import { placesOf } from "../core/diagnostics.js";
import { boxOfOutlines, type Outline } from "../drawing/drawing.js";
import { warningsOfPieces } from "../drawing/plausible-size.js";
import { repairedLoops } from "../drawing/repair/repair.js";
import { flatten } from "../geometry/curves/curve.js";
import { boxOf, containsPoint, expandBox } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { type Enclosure, nestLoops, POLYGON_TOLERANCE, SAME_LINE_TOLERANCE } from "../geometry/spatial/nesting.js";
import type { Body } from "./designs.js";

/** An outline for a laser often has gaps of up to this many millimetres, which are left uncut to hold the part. */
const MAX_BRIDGE = 3;

/** A piece of a drawing. Its `strays` are open lines, as they were read, which touch no piece but lie nearest to this one. */
export interface Piece extends Body {
  readonly strays: readonly Outline[];
}

/** The pieces are in the order of their first outlines. A part with others on it stays whole. */
export function piecesOf(body: Body, join: number): Piece[] {
  const { outlines, model } = body.drawing;
  const loops = model || body.guests.length > 0 ? [] : repairedLoops(outlines, Math.max(join, MAX_BRIDGE));
  const nesting = nestLoops(loops);
  const outermost = loops.filter((_, i) => nesting[i].parent === undefined && nesting[i].copyOf === undefined);
  if (outermost.length < 2) return [{ ...body, strays: [] }];
  const tree = new BoxTree(outermost.map(({ box }) => box));
  const reach = SAME_LINE_TOLERANCE + join;
  const leaders = [...outermost.keys()];
  const leaderOf = (i: number): number => {
    while (leaders[i] !== i) i = leaders[i];
    return i;
  };
  const strays = new Set<number>();
  const owners = outlines.map(({ curves, closed }, index) => {
    const points = flatten(curves, POLYGON_TOLERANCE);
    const touched = tree.overlapping(boxOf(points), reach).filter((i) => touches(outermost[i], points, reach));
    // Closing a bridge moves the ends of the lines, so a line may lie a little off its own loop.
    const beside = (i: number): boolean => touches(outermost[i], points, MAX_BRIDGE);
    const [owner = closed ? undefined : tree.overlapping(boxOf(points), MAX_BRIDGE).find(beside)] = touched;
    if (owner === undefined) {
      strays.add(index);
      return tree.nearest(points[0]) ?? 0;
    }
    for (const other of touched) leaders[leaderOf(other)] = leaderOf(owner);
    return owner;
  });
  const groups = [...groupBy(outlines.keys(), (i) => leaderOf(owners[i])).values()];
  const boxes = groups.map((group) => expandBox(boxOfOutlines(group.map((i) => outlines[i])), reach));
  const pieceAt = (p: Point | undefined): number =>
    Math.max(
      0,
      boxes.findIndex((box) => p && containsPoint(box, p)),
    );
  return groups.map((group, piece) => ({
    ...body,
    asRead: group.map((i) => body.asRead[i]),
    strays: group.filter((i) => strays.has(i)).map((i) => body.asRead[i]),
    drawing: {
      ...body.drawing,
      outlines: group.map((i) => outlines[i]),
      // A piece of a trace is placed by its own box, and not by the picture's frame.
      picture: undefined,
      warnings: warningsOfPieces(body.drawing.warnings, boxes).flatMap((warning) => {
        const places = placesOf(warning).filter((p) => pieceAt(p) === piece);
        if (placesOf(warning).length === 0) return piece === 0 ? [warning] : [];
        return places.length > 0 ? [{ ...warning, at: places[0], places }] : [];
      }),
    },
  }));
}

const touches = (loop: Enclosure, points: readonly Point[], reach: number): boolean =>
  loop.contains(points[0]) || loop.polygon.index.distanceRange(points, reach).min < reach;
