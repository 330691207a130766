/** Boolean operations on regions, on their true curves. */
import type { Path, Region } from "../curves/path.js";
import { type Chain, DirectedChain, linkDirectedChains, type Tally, tally } from "./subdivision.js";
import { loopOf, subdivide } from "./weld.js";

/**
 * Returns the area in which `keeps` is true. For each of the operands, `keeps` is told whether the area lies inside it:
 * that is, whether its loops wind round the area counter-clockwise. Loops within `tolerance` of each other coincide.
 */
export function combineRegions(
  operands: readonly (readonly Path[])[],
  keeps: (isInside: readonly boolean[]) => boolean,
  tolerance: number,
): Region {
  const operandOf = operands.flatMap((loops, i) => loops.map(() => i));
  const { plane } = subdivide(operands.flat(), tolerance);
  const windings = plane.windings(({ paths }) => {
    const counts: Tally<number> = new Map();
    for (const [path, passes] of paths) tally(counts, operandOf[path], passes);
    return counts;
  });
  const isKept = (chain: Chain, isLeft: boolean): boolean =>
    keeps(operands.map((_, i) => (windings(chain, isLeft).get(i) ?? 0) > 0));
  const borders = plane.chains.flatMap((chain) =>
    isKept(chain, true) === isKept(chain, false) ? [] : [new DirectedChain(chain, isKept(chain, true))],
  );
  return { loops: linkDirectedChains(borders).map(loopOf) };
}
