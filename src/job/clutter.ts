/** A drawing often has a border or notes that no operation cuts. They would keep its parts from being nested, so they are left out. */

import type { Drawing, Outline } from "../drawing/drawing.js";
import { connectedGroups, pointToPick } from "../drawing/pick.js";
import { repairedLoops } from "../drawing/repair/repair.js";
import { select } from "../drawing/select.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { Placing } from "../setup/part-schema.js";

/** Points that choose outlines are saved to this many decimals. */
const POINT_DECIMALS = 3;

/** Returns a selection of the unused outlines that lie in none of the used ones, by layer or colour if that will do. */
export function clutterIn(drawing: Drawing, used: ReadonlySet<Outline>, join: number): Placing["leaveOut"] {
  const kept = drawing.outlines.filter((outline) => used.has(outline));
  if (kept.length === 0 || kept.length === drawing.outlines.length || drawing.model) return undefined;
  const loops = repairedLoops(kept, join);
  const tree = new BoxTree(loops.map(({ box }) => box));
  const isInPart = ({ curves }: Outline): boolean =>
    curves.every(({ start }) => tree.around(start, join).some((i) => loops[i].locate(start) !== "outside"));
  const clutter = drawing.outlines.filter((outline) => !used.has(outline) && !isInPart(outline));
  if (clutter.length === 0) return undefined;
  const namesOf = (kind: "layers" | "colours"): string[] => [
    ...new Set(clutter.flatMap(({ source }) => source[kind].slice(-1))),
  ];
  const at = connectedGroups(clutter, join).map(([first]): [number, number] => {
    const { x, y } = pointToPick(first);
    return [Number(x.toFixed(POINT_DECIMALS)), Number(y.toFixed(POINT_DECIMALS))];
  });
  const byName = [{ layer: namesOf("layers") }, { colour: namesOf("colours") }].filter(
    (choice) => Object.values(choice)[0].length > 0,
  );
  return [...byName, { at }].find((choice) => {
    const chosen = new Set(select(drawing, choice, join).outlines);
    return clutter.every((outline) => chosen.has(outline)) && !kept.some((outline) => chosen.has(outline));
  });
}
