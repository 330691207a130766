/**
 * One operation on the line may cut both a part and a smaller part in its window, while another cuts the window. No
 * order of the two frees each piece last, so the first is split.
 */

import { groupBy } from "../core/collections.js";
import type { Outline } from "../drawing/drawing.js";
import { connectedGroups } from "../drawing/pick.js";
import { repairedLoops } from "../drawing/repair/repair.js";
import type { Point } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Candidate } from "./through-cuts.js";

/** Splits each through cut on the line by how many of the other operations' loops lie round its outlines, innermost first. */
export function splitForInterleaving(operations: readonly Candidate[], join: number): readonly Candidate[] {
  const parting = operations.filter(({ reachesBottom, definition }) => reachesBottom && definition.frees);
  if (parting.length < 2 || !parting.some(({ definition }) => definition.frees === "either")) return operations;
  const loops = parting.flatMap((owner) => repairedLoops([...owner.outlines], join).map((shape) => ({ owner, shape })));
  const tree = new BoxTree(loops.map(({ shape }) => shape.box));
  const ownersRound = (p: Point): Candidate[] =>
    tree.around(p, 0).flatMap((i) => (loops[i].shape.locate(p) === "inside" ? [loops[i].owner] : []));
  return operations.flatMap((each) => {
    if (!parting.includes(each) || each.definition.frees !== "either") return [each];
    const surroundsOthers = loops.some(
      ({ owner, shape }) => owner !== each && ownersRound(shape.curves[0].start).includes(each),
    );
    if (!surroundsOthers) return [each];
    const levelOf = (group: readonly Outline[]): number =>
      Math.min(...group.map(({ curves }) => ownersRound(curves[0].start).filter((owner) => owner !== each).length));
    const levels = [...groupBy(connectedGroups([...each.outlines], join), levelOf)].sort(([a], [b]) => b - a);
    return levels.length > 1 ? levels.map(([, groups]) => ({ ...each, outlines: new Set(groups.flat()) })) : [each];
  });
}
