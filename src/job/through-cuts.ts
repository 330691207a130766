/** Which operations cut right through the stock. */

import type { Process } from "../operations/param.js";
import type { Setup } from "../setup/setup.js";
import type { ResolvedOperation } from "./resolve.js";

export interface Penetration {
  /** Whether it cuts right through, if that is known. */
  readonly isThrough: boolean | undefined;
  /** The same, or if that is not known, whether it is the kind of cut that usually does. */
  readonly mayGoThrough: boolean;
  /** It goes through or leaves only a skin. If that is not known, it is as deep as any cut that may go through. */
  readonly reachesBottom: boolean;
  /** What it cuts at this height or below, it cuts right through. This is minus infinity if it is taken not to go through. */
  readonly throughZ: number;
  /** The depth at which the stock ends under it, if that is known, once the other side has been cut too. */
  readonly thickness: number | undefined;
}

/** An operation that is ready to be ordered and planned. */
export type Candidate = ResolvedOperation & Penetration;

/** A skin of this many millimetres under a cut holds nothing. */
const MIN_SKIN = 1e-3;

/** A profile that leaves this many millimetres still parts the stock, once the skin is broken. */
const MAX_SKIN = 1;
/** So does a job's deepest `outside` cut, if it leaves at most this share of the stock. No skin is thicker than that. */
const MAX_SKIN_SHARE = 0.25;

/** A laser line is taken for a mark if it has less than this share of the highest energy in the job. */
const MAX_MARKING_SHARE = 0.5;

/** The energy that a laser puts into each millimetre, in no particular unit. */
const energyOf = ({ operation: { power, passes, feed } }: ResolvedOperation): number => (power * passes) / feed;

/** Returns one entry for each operation. `otherDepths` are how far the other side cuts towards each. Only the second side can then go through. */
export function penetrationsOf(
  operations: readonly ResolvedOperation[],
  otherDepths: readonly number[],
  { stock: { thickness }, flip }: Setup,
  process: Process,
): Penetration[] {
  return inWholeStock(operations, thickness, process).map((each, i) => {
    if (thickness === undefined || process === "laser" || otherDepths[i] === 0) return { ...each, thickness };
    const left = thickness - otherDepths[i];
    return flip?.isSecond && operations[i].operation.depth >= left - MIN_SKIN
      ? { isThrough: true, mayGoThrough: true, reachesBottom: true, throughZ: MIN_SKIN - left, thickness: left }
      : { ...each, thickness: left };
  });
}

/** Without a thickness, the deepest cut that may go through is taken to end on the bed. */
function inWholeStock(
  operations: readonly ResolvedOperation[],
  thickness: number | undefined,
  process: Process,
): Omit<Penetration, "thickness">[] {
  if (process === "laser") {
    const maxEnergy = Math.max(...operations.map(energyOf));
    return operations.map((each) => laserPenetration(each, maxEnergy, thickness !== undefined, operations.length > 1));
  }
  const flags = operations.map(({ operation: { depth }, definition, effects }) => {
    const isThrough = thickness === undefined ? undefined : depth >= thickness - MIN_SKIN;
    return {
      depth,
      isThrough,
      mayGoThrough: isThrough ?? (definition.frees === "part" || effects.tabHeight !== undefined),
    };
  });
  const bottom = -(thickness ?? Math.max(...flags.map(({ depth, mayGoThrough }) => (mayGoThrough ? depth : 0))));
  const deepestOutside = Math.max(
    0,
    ...operations.map(({ operation, definition }) => (definition.frees === "part" ? operation.depth : 0)),
  );
  const skinDepth = Math.max(-bottom * (1 - MAX_SKIN_SHARE), Math.min(-bottom - MAX_SKIN, deepestOutside || Infinity));
  const leavesSkin = ({ operation, definition: { frees } }: ResolvedOperation): boolean =>
    thickness !== undefined && (frees === "part" || frees === "waste") && operation.depth >= skinDepth - MIN_SKIN;
  return flags.map(({ depth, isThrough, mayGoThrough }, i) => ({
    isThrough,
    mayGoThrough,
    reachesBottom: (mayGoThrough && depth >= -bottom - MIN_SKIN) || leavesSkin(operations[i]),
    throughZ: mayGoThrough ? bottom + MIN_SKIN : -Infinity,
  }));
}

/**
 * A laser's depth is not known, unless it is given as through. Beside an outline it is meant to cut, and over an area to
 * mark. On a line with no tabs it marks if it is much weaker than elsewhere. Otherwise it is taken to cut, unless it is
 * the whole job and the stock has no thickness.
 */
function laserPenetration(
  resolved: ResolvedOperation,
  maxEnergy: number,
  hasThickness: boolean,
  hasOthers: boolean,
): Omit<Penetration, "thickness"> {
  const { operation, definition, effects } = resolved;
  const mayMark = definition.frees === "either" && effects.tabHeight === undefined && !operation.through;
  const marks =
    !!definition.isScanned ||
    (!operation.through &&
      (effects.clears !== undefined || (mayMark && energyOf(resolved) < MAX_MARKING_SHARE * maxEnergy)));
  const isThrough = marks ? false : hasThickness || operation.through ? true : undefined;
  const reachesBottom = !marks && (!mayMark || hasThickness || hasOthers);
  return { isThrough, mayGoThrough: !marks, reachesBottom, throughZ: reachesBottom ? -MIN_SKIN : -Infinity };
}
