/** A burnt picture may have millions of moves, which is more than a page can hold. This joins its pixels into longer ones. */

import { buildTimeline, COLUMN_TYPES, lengthAt, RAPID, SPINDLE_ON, type Timeline } from "../simulate/timeline.js";

/** Two moves are in line if the sine of the angle between them is less than this. */
const MAX_SINE = 0.05;

/**
 * Returns a laser's timeline with about `maxVertices` at most, if enough of its feed moves are short and in line. A
 * joined move has the mean power of those in it, and the line number of the last.
 */
export function thinnedTimeline(timeline: Timeline, maxVertices: number): Timeline {
  const { x, y, flags, asked, power } = timeline;
  if (x.length <= maxVertices) return timeline;
  let total = 0;
  for (let i = 1; i < x.length; i++) if (power[i] > 0) total += lengthAt(timeline, i);
  const wanted = total / maxVertices;
  const joinsNext = (i: number, length: number): boolean => {
    const isAlike =
      !(flags[i] & RAPID) && (flags[i] | SPINDLE_ON) === (flags[i + 1] | SPINDLE_ON) && asked[i] === asked[i + 1];
    if (!isAlike) return false;
    const [ax, ay, bx, by] = [x[i] - x[i - 1], y[i] - y[i - 1], x[i + 1] - x[i], y[i + 1] - y[i]];
    return (
      length < wanted &&
      lengthAt(timeline, i + 1) < wanted &&
      Math.abs(ax * by - ay * bx) < MAX_SINE * (ax * bx + ay * by)
    );
  };
  const [kept, powers] = [[0], [0]];
  for (let i = 1, length = 0, energy = 0; i < x.length; i++) {
    length += lengthAt(timeline, i);
    energy += power[i] * lengthAt(timeline, i);
    if (i + 1 < x.length && joinsNext(i, length)) continue;
    kept.push(i);
    powers.push(length > 0 ? energy / length : power[i]);
    length = energy = 0;
  }
  const thinned = buildTimeline((column) => {
    const values = new COLUMN_TYPES[column](kept.length);
    for (let k = 0; k < kept.length; k++) values[k] = timeline[column][kept[k]];
    return values;
  });
  thinned.power.set(powers);
  for (let k = 0; k < kept.length; k++) if (powers[k] > 0 && thinned.asked[k] > 0) thinned.flags[k] |= SPINDLE_ON;
  return thinned;
}
