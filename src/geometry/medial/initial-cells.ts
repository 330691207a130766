/**
 * Makes the first cells of a region. A disc from each hole towards the outside forms a bridge that cuts the region
 * open, so that no cell has a hole.
 */

import { addTo, minBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { boxOfCurves } from "../curves/curve.js";
import { areaOf } from "../curves/path.js";
import { GENERIC_FRACTION, type Segment } from "../curves/segment.js";
import { distance, dot, polar } from "../primitives/point.js";
import { BoxTree } from "../spatial/box-tree.js";
import {
  type Cell,
  type CellSide,
  type Contact,
  compareContacts,
  type DiscLimits,
  largestDisc,
  type MedialDisc,
  positionOn,
  type SitePosition,
  type SiteRange,
} from "./cell.js";
import { fractionsFacing, normalAt, sitesOf } from "./sites.js";

/** This is an arbitrary direction, to which no edge of a real drawing is exactly perpendicular. */
const OUTWARD = polar(GENERIC_FRACTION);

/** One end of a bridge, which is the chord between a disc's contacts on two loops. */
interface BridgeEnd extends Contact {
  readonly disc: MedialDisc;
  across?: BridgeEnd;
}

export function initialCells(loops: readonly (readonly Segment[])[], limits: DiscLimits): Cell[] {
  const loopRanges = loops.map(wholeLoopRange);
  const boxes = loops.map(boxOfCurves);
  const tree = new BoxTree(boxes);
  const isHole = loops.map((segments) => areaOf({ closed: true, segments }) < 0);
  const bridgeEnds = new Map<number, BridgeEnd[]>();
  for (const [i, loopRange] of loopRanges.entries()) {
    if (!isHole[i]) continue;
    // From the hole's furthest point, the disc can touch only loops that reach further, so the bridges form no cycle.
    const seed = furthestOut(loopRange);
    const around = tree.around(seed.at, 0).filter((j) => !isHole[j]);
    const members = [...new Set(around.flatMap((j) => tree.overlapping(boxes[j])))];
    const { disc, contacts } = largestDisc(
      members.map((j) => loopRanges[j]),
      { side: members.indexOf(i), position: seed },
      limits,
    );
    const other = minBy(contacts, ({ side, position: { at } }) => (members[side] === i ? 0 : -distance(at, seed.at)));
    if (members[other.side] === i)
      throw new UnsafeError(
        `the medial axis could not be followed round the hole at ${formatXY(seed.at)}; simplify the outline there`,
      );
    const here: BridgeEnd = { side: i, position: seed, disc };
    here.across = { side: members[other.side], position: other.position, disc, across: here };
    for (const bridgeEnd of [here, here.across]) addTo(bridgeEnds, bridgeEnd.side, bridgeEnd);
  }

  const unbridged = loopRanges
    .filter((_, i) => !bridgeEnds.has(i))
    .map((loopRange): Cell => {
      const longest = minBy([...loopRange.sites.keys()], (index) => -loopRange.sites[index].chord);
      const seed = positionOn(loopRange, longest, GENERIC_FRACTION);
      const { disc } = largestDisc([loopRange], { side: 0, position: seed }, limits);
      return [{ sites: loopRange.sites, from: seed, to: lapLater(loopRange, seed), disc }];
    });
  return [...unbridged, ...cellsBetween(bridgeEnds, loopRanges)];
}

function wholeLoopRange(loop: readonly Segment[]): SiteRange {
  const sites = sitesOf(loop);
  const { start: at } = loop[0];
  return { sites: [...sites, ...sites], from: { index: 0, f: 0, at }, to: { index: sites.length - 1, f: 1, at } };
}

const lapLater = ({ sites }: SiteRange, { index, f, at }: SitePosition): SitePosition => ({
  index: index + sites.length / 2,
  f,
  at,
});

function furthestOut(loopRange: SiteRange): SitePosition {
  const facing = loopRange.sites.slice(0, loopRange.to.index + 1).flatMap((site, index) =>
    fractionsFacing(site, OUTWARD)
      .filter((f) => dot(normalAt(site, f), OUTWARD) > 0)
      .map((f) => positionOn(loopRange, index, f)),
  );
  return minBy(facing, ({ at }) => -dot(at, OUTWARD));
}

/**
 * Makes each cell by following a loop to the next bridge, crossing it, and continuing until it is back at its start.
 */
function cellsBetween(bridgeEnds: Map<number, BridgeEnd[]>, loopRanges: readonly SiteRange[]): Cell[] {
  const onward = new Map<BridgeEnd | undefined, { side: CellSide; next: BridgeEnd | undefined }>();
  for (const [loop, list] of bridgeEnds) {
    for (const [i, bridgeEnd] of list.sort(compareContacts).entries()) {
      const end = list[i + 1] ?? list[0];
      const to = i + 1 < list.length ? end.position : lapLater(loopRanges[loop], end.position);
      onward.set(bridgeEnd, {
        side: { sites: loopRanges[loop].sites, from: bridgeEnd.position, to, disc: bridgeEnd.disc },
        next: end.across,
      });
    }
  }
  const cells: Cell[] = [];
  for (let bridgeEnd of onward.keys()) {
    const sides: CellSide[] = [];
    for (let step = onward.get(bridgeEnd); step; step = onward.get(bridgeEnd)) {
      onward.delete(bridgeEnd);
      sides.push(step.side);
      bridgeEnd = step.next;
    }
    cells.push(sides);
  }
  return cells;
}
