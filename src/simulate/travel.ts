import { formatNumber } from "../core/format.js";
import type { Machine } from "../tooling/machine.js";
import type { Playback } from "./playback.js";
import type { Problems } from "./problems.js";
import { ANCHORED, BLIND, FROM_ALOFT, positionAt, RAPID, SPINNING } from "./timeline.js";

/** Millimetres of rounding in a stored position. */
const SLACK = 0.001;

function carriageHeights({ z, line }: Playback["timeline"], toolLengths: Playback["toolLengths"]): Float32Array {
  let passed = 0;
  return z.map((height, i) => {
    while (passed < toolLengths.length && toolLengths[passed].line <= line[i]) passed++;
    return passed > 0 ? height + toolLengths[passed - 1].length : height;
  });
}

/**
 * Where the work lies on the machine is not known offline. So this finds, for each axis, the first move
 * after which the program spans more than the travel, and cannot fit wherever it is put.
 */
export function checkTravel({ timeline, toolLengths }: Playback, { name, travel }: Machine, problems: Problems): void {
  if (!travel) return;
  for (const axis of ["x", "y", "z"] as const) {
    const values = axis === "z" ? carriageHeights(timeline, toolLengths) : timeline[axis];
    let [low, high, first] = [Infinity, -Infinity, 0];
    for (let i = 1; i < values.length; i++) {
      // While only its height is unknown, a move still counts sideways.
      const flags = timeline.flags[i];
      const hasMoved = high >= low || values[i] !== values[i - 1] || (axis === "z" && (flags & FROM_ALOFT) !== 0);
      if (!hasMoved || flags & (axis === "z" ? BLIND : ANCHORED)) continue;
      const start = axis !== "z" && (flags & (RAPID | SPINNING)) === SPINNING ? values[i - 1] : values[i];
      low = Math.min(low, start, values[i]);
      high = Math.max(high, start, values[i]);
      if (first === 0 && high - low > travel[axis] + SLACK) first = i;
    }
    if (first === 0) continue;
    const message = `the program spans ${formatNumber(high - low)} mm in ${axis.toUpperCase()}, and ${name} travels ${formatNumber(travel[axis])} mm`;
    problems.add({
      line: timeline.line[first],
      kind: "travel",
      message,
      at: positionAt(timeline, first),
      dangerous: true,
    });
  }
}
