/** Converts between a time in the run and the tool's position on the timeline. */

import { clamp } from "../../geometry/primitives/point.js";
import { addScaled, dot3, length3, type Vec3 } from "../../geometry/primitives/vec3.js";
import type { Timeline } from "../../simulate/timeline.js";

/** The state of the run at some time. */
export interface RunState {
  /** The current move ends at this vertex. It is 0 before the first move. */
  readonly vertex: number;
  readonly position: Vec3;
  readonly feed: number;
}

/** Returns the first index at which the sorted `values` reach `value`, or the last index if they never do. */
export function firstAtLeast(values: ArrayLike<number>, value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function stateAt({ x, y, z, fourth, seconds, feed }: Timeline, time: number): RunState {
  const vertex = firstAtLeast(seconds, time);
  const before = Math.max(0, vertex - 1);
  const fraction = Math.min(1, (time - seconds[before]) / (seconds[vertex] - seconds[before]) || 0);
  const between = (values: Float32Array): number => values[before] + fraction * (values[vertex] - values[before]);
  return { vertex, position: [between(x), between(y), between(z), between(fourth)], feed: between(feed) };
}

/**
 * Returns the time at which the tool is nearest to `position`. Only the moves of lines `first` to `last` are searched,
 * and the result is never earlier than `after`.
 */
export function timeNearest(
  { x, y, z, fourth, seconds, line }: Timeline,
  position: Vec3,
  [first, last]: readonly number[],
  after: number,
): number {
  let [bestTime, minDistance] = [after, Infinity];
  for (let i = Math.max(1, firstAtLeast(line, first)); i < line.length && line[i] <= last; i++) {
    if (seconds[i] < after) continue;
    const from: Vec3 = [x[i - 1], y[i - 1], z[i - 1], fourth[i - 1]];
    const [direction, toPosition] = [addScaled([x[i], y[i], z[i], fourth[i]], from, -1), addScaled(position, from, -1)];
    const fraction = clamp(dot3(direction, toPosition) / length3(direction) ** 2 || 0, 0, 1);
    const distance = length3(addScaled(toPosition, direction, -fraction));
    if (distance < minDistance - TIE_TOLERANCE)
      [bestTime, minDistance] = [seconds[i - 1] + fraction * (seconds[i] - seconds[i - 1]), distance];
  }
  return Math.max(after, bestTime);
}

/** If the distances to two moves differ by less than this many millimetres, the earlier move is chosen. */
const TIE_TOLERANCE = 0.02;
