/**
 * A wall that is thinner than a cell of the coarse sheet has no cells, so the part would seem to fall apart there. But a
 * profile never cuts into its own part, so that part is known to stay in one piece unless another cut divides it.
 */

import { lengthOf } from "../geometry/curves/path.js";
import { boxOf } from "../geometry/primitives/box.js";
import { along, type Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import { samplesAlong } from "../geometry/spatial/nesting.js";
import type { Part, PartEdge } from "../setup/part.js";
import type { HeightMap } from "../simulate/height-map.js";
import { placeOf } from "./cut-sheet.js";
import type { PrintedOperation, PrintedStock } from "./printed-stock.js";
import { SIDE_DISTANCE } from "./wall-samples.js";

/** For each undivided part, returns the cells on its rim, which all hold one another. */
export function tiesAcrossThinWalls(
  sheet: HeightMap,
  times: Float32Array,
  parting: readonly PrintedOperation[],
  stock: PrintedStock,
  part: Part,
): number[][] {
  const edgeMakers = new Set(part.edges.map(({ operation }) => operation));
  const dividers = parting.filter(({ operation, plan }) => !edgeMakers.has(operation.number) && !plan.holes);
  const dividingCuts = new BoxTree(dividers.flatMap(({ cuts }) => cuts.map(({ polyline }) => boxOf(polyline))));
  const isWhole = (edge: PartEdge | undefined): boolean => {
    if (!edge) return dividers.length === 0 && edgeMakers.size === 1;
    const others = parting.filter(({ operation }) => operation.number !== edge.operation);
    if (others.length === 0) return true;
    const spacing = Math.min(...others.map(({ tool }) => tool.diameter / 2));
    const isCutThrough = (p: Point): boolean => others.some((other) => stock.heightAt(p, [other]).z <= other.throughZ);
    const samples = samplesAlong(edge.shape.polygon.points, Math.ceil(lengthOf(edge.loop) / spacing));
    return (
      dividingCuts.overlapping(edge.shape.box).length === 0 &&
      !samples.some(({ at, left }) => isCutThrough(along(at, left, SIDE_DISTANCE)))
    );
  };
  const rims = new Map(
    [...part.edges.filter(({ keepsInside }) => keepsInside), ...(part.isCutOut ? [] : [undefined])]
      .filter(isWhole)
      .map((edge): [PartEdge | undefined, number[]] => [edge, []]),
  );
  const { columns } = sheet;
  for (let cell = columns; cell < times.length - columns && rims.size > 0; cell++) {
    const isOnRim =
      times[cell] === Infinity &&
      Math.min(times[cell - 1], times[cell + 1], times[cell - columns], times[cell + columns]) < Infinity;
    if (isOnRim) rims.get(part.edgeAround(placeOf(sheet, cell)))?.push(cell);
  }
  return [...rims.values()];
}
