import type { Triple } from "../geometry/triple.js";
import type { Timeline } from "../simulate/timeline.js";

/** The state of the run at some time. */
export interface Moment {
  /** The move under way is the one that ends at this vertex; 0 before the first. */
  readonly vertex: number;
  readonly position: Triple;
  readonly feed: number;
}

/** The first index at which rising values reach `value`, or the last index. */
export function firstAtLeast(values: ArrayLike<number>, value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function momentAt({ x, y, z, seconds, feed }: Timeline, time: number): Moment {
  const vertex = firstAtLeast(seconds, time);
  const before = Math.max(0, vertex - 1);
  const share = Math.min(1, (time - seconds[before]) / (seconds[vertex] - seconds[before]) || 0);
  const between = (values: Float32Array): number => values[before] + share * (values[vertex] - values[before]);
  return { vertex, position: [between(x), between(y), between(z)], feed: between(feed) };
}
