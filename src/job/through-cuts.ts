/** Which operations cut right through the stock. */

import type { Process } from "../operations/param.js";
import type { ResolvedOperation } from "./resolve.js";

export interface Penetration {
  /** Whether it cuts right through, if that is known. */
  readonly isThrough: boolean | undefined;
  /** The same, or if that is not known, whether it is the kind of cut that usually does. */
  readonly mayGoThrough: boolean;
  /** What it cuts at this height or below, it cuts right through. This is minus infinity if it is taken not to go through. */
  readonly throughZ: number;
}

/** A skin of this many millimetres under a cut holds nothing. */
const MIN_SKIN = 1e-3;

/** A laser line is taken for a mark if it has less than this share of the highest energy in the job. */
const MAX_MARKING_SHARE = 0.5;

/** The energy that a laser puts into each millimetre, in no particular unit. */
const energyOf = ({ operation: { power, passes, feed } }: ResolvedOperation): number => (power * passes) / feed;

/** Returns one entry for each operation. Without a thickness, the deepest cut that may go through is taken to end on the bed. */
export function penetrationsOf(
  operations: readonly ResolvedOperation[],
  thickness: number | undefined,
  process: Process,
): Penetration[] {
  if (process === "laser") {
    const maxEnergy = Math.max(...operations.map(energyOf));
    return operations.map((each) => laserPenetration(each, maxEnergy, thickness !== undefined));
  }
  const flags = operations.map(({ operation: { depth }, definition, effects }) => {
    const isThrough = thickness === undefined ? undefined : depth >= thickness;
    return {
      depth,
      isThrough,
      mayGoThrough: isThrough ?? (definition.frees === "part" || effects.tabHeight !== undefined),
    };
  });
  const bottom = -(thickness ?? Math.max(...flags.map(({ depth, mayGoThrough }) => (mayGoThrough ? depth : 0))));
  return flags.map(({ isThrough, mayGoThrough }) => ({
    isThrough,
    mayGoThrough,
    throughZ: mayGoThrough ? bottom + MIN_SKIN : -Infinity,
  }));
}

/**
 * A laser's depth is not known. Beside an outline it is meant to cut, and over an area to mark. On a line with no tabs
 * it marks if it is much weaker than elsewhere, and otherwise is only known to cut if the stock has a thickness.
 */
function laserPenetration(resolved: ResolvedOperation, maxEnergy: number, hasThickness: boolean): Penetration {
  const { definition, effects } = resolved;
  const mayMark = definition.frees === "either" && effects.tabHeight === undefined;
  const marks = effects.clears !== undefined || (mayMark && energyOf(resolved) < MAX_MARKING_SHARE * maxEnergy);
  const isThrough = marks ? false : hasThickness ? true : undefined;
  const throughZ = marks || (mayMark && !hasThickness) ? -Infinity : -MIN_SKIN;
  return { isThrough, mayGoThrough: !marks, throughZ };
}
