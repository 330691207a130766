/**
 * Prints a hot wire's moves as G-code with inverse-time feeds (G93). Each move is timed so that the wire goes at the
 * feed rate on the face where it moves further.
 */

import { formatNumber } from "../core/format.js";
import { distance, point } from "../geometry/primitives/point.js";
import type { Operation } from "../job/operation.js";
import type { WireMove, WirePlan } from "../operations/hotwire/plan.js";
import { facePoints, towerPoints, type WirePosition } from "../setup/wire-setup.js";
import { type Machine, powerWord } from "../tooling/machine.js";
import { formatComment } from "./comment.js";
import { profileCode } from "./post.js";
import { stockNote, wireNote } from "./setup-notes.js";

/** Feeds are printed with this many significant digits. */
const FEED_DIGITS = 5;

/** Returns the lines of the program, and the kind of each cutting move by its line number. */
export function postWire(
  { setup, approach, start, moves }: WirePlan,
  notes: readonly string[],
  { feed, power }: Operation,
  machine: Machine,
  { unit, decimals }: { unit: number; decimals: number },
): { lines: string[]; kinds: Map<number, WireMove["kind"]> } {
  const round = (value: number): number => Number(formatNumber(value / unit, decimals));
  const printed = (pair: WirePosition): number[] =>
    towerPoints(pair, setup).flatMap(({ x, y }) => [round(x), round(y)]);
  const words = (values: readonly number[]): string => values.map((value, i) => setup.axes[i] + value).join(" ");
  const facesAt = ([x, y, u, v]: readonly number[]): WirePosition =>
    facePoints([point(x * unit, y * unit), point(u * unit, v * unit)], setup);
  let at = printed(start);
  const lines = [
    ...[...notes, stockNote({ box: setup.block, top: 0, thickness: undefined }), wireNote(setup)].map(formatComment),
    ...profileCode(machine.startCode, machine),
    `G17 ${unit === 1 ? "G21" : "G20"} G90 G94`,
    ...[...(approach ?? []).map(printed), at].map((values) => `G0 ${words(values)}`),
    ...(approach ? [] : [formatComment("Put the foam in place, and resume"), "M0"]),
    `M3 ${powerWord(power, machine)}`,
    ...(machine.spinUp > 0 ? [`G4 P${formatNumber(machine.spinUp)}`] : []),
    "G93",
  ];
  const kinds = new Map<number, WireMove["kind"]>();
  for (const { to, kind } of moves) {
    const next = printed(to);
    const longer = Math.max(...facesAt(next).map((p, face) => distance(p, facesAt(at)[face])));
    if (longer === 0) continue;
    kinds.set(
      lines.push(`G1 ${words(next)} F${formatNumber(Number((feed / longer).toPrecision(FEED_DIGITS)), 8)}`),
      kind,
    );
    at = next;
  }
  return { lines: [...lines, "G94", "M5", ...profileCode(machine.endCode, machine), "M2"], kinds };
}
