/** The first cells of a region. A disc from each hole towards the outside cuts it open, so that no cell has a hole. */
import { addTo, minBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import { boxOfCurves } from "../curves/curve.js";
import { areaOf } from "../curves/path.js";
import { type Segment, UNSPECIAL_FRACTION } from "../curves/segment.js";
import { distance, dot, polar } from "../primitives/point.js";
import { BoxTree } from "../spatial/box-tree.js";
import {
  type Cell,
  type Contact,
  inOrder,
  largestDisc,
  type MedialDisc,
  type Place,
  placeOn,
  type Scale,
  type Side,
  type Stretch,
} from "./cell.js";
import { fractionsFacing, normalAt, sitesOf } from "./sites.js";

/** No drawing has an edge square to this direction. */
const OUTWARD = polar(UNSPECIAL_FRACTION);

/** One end of the chord that a disc draws between two loops. */
interface Pier extends Contact {
  readonly disc: MedialDisc;
  across?: Pier;
}

export function openUp(loops: readonly (readonly Segment[])[], scale: Scale): Cell[] {
  const rounds = loops.map(roundOf);
  const boxes = loops.map(boxOfCurves);
  const tree = new BoxTree(boxes);
  const isHole = loops.map((segments) => areaOf({ closed: true, segments }) < 0);
  const piers = new Map<number, Pier[]>();
  for (const [i, round] of rounds.entries()) {
    if (!isHole[i]) continue;
    // From the hole's furthest point, the disc can touch only what reaches further, so the bridges form no ring.
    const seed = furthestOut(round);
    const around = tree.around(seed.at, 0).filter((j) => !isHole[j]);
    const members = [...new Set(around.flatMap((j) => tree.overlapping(boxes[j])))];
    const { disc, contacts } = largestDisc(
      members.map((j) => rounds[j]),
      { side: members.indexOf(i), place: seed },
      scale,
    );
    const other = minBy(contacts, ({ side, place: { at } }) => (members[side] === i ? 0 : -distance(at, seed.at)));
    if (members[other.side] === i)
      throw new UnsafeError(`the medial axis could not pass the hole at ${formatXY(seed.at)}`);
    const here: Pier = { side: i, place: seed, disc };
    here.across = { side: members[other.side], place: other.place, disc, across: here };
    for (const pier of [here, here.across]) addTo(piers, pier.side, pier);
  }

  const lone = rounds
    .filter((_, i) => !piers.has(i))
    .map((round): Cell => {
      const longest = minBy([...round.sites.keys()], (index) => -round.sites[index].chord);
      const seed = placeOn(round, longest, UNSPECIAL_FRACTION);
      const { disc } = largestDisc([round], { side: 0, place: seed }, scale);
      return [{ sites: round.sites, from: seed, to: lapLater(round, seed), disc }];
    });
  return [...lone, ...cellsBetween(piers, rounds)];
}

function roundOf(loop: readonly Segment[]): Stretch {
  const sites = sitesOf(loop);
  const { start: at } = loop[0];
  return { sites: [...sites, ...sites], from: { index: 0, f: 0, at }, to: { index: sites.length - 1, f: 1, at } };
}

const lapLater = ({ sites }: Stretch, { index, f, at }: Place): Place => ({ index: index + sites.length / 2, f, at });

function furthestOut(round: Stretch): Place {
  const facing = round.sites.slice(0, round.to.index + 1).flatMap((site, index) =>
    fractionsFacing(site, OUTWARD)
      .filter((f) => dot(normalAt(site, f), OUTWARD) > 0)
      .map((f) => placeOn(round, index, f)),
  );
  return minBy(facing, ({ at }) => -dot(at, OUTWARD));
}

/** Walks along a loop to the next pier, over its bridge, and on, until it is back. */
function cellsBetween(piers: Map<number, Pier[]>, rounds: readonly Stretch[]): Cell[] {
  const onward = new Map<Pier | undefined, { side: Side; next: Pier | undefined }>();
  for (const [loop, list] of piers) {
    for (const [i, pier] of list.sort(inOrder).entries()) {
      const end = list[i + 1] ?? list[0];
      const to = i + 1 < list.length ? end.place : lapLater(rounds[loop], end.place);
      onward.set(pier, {
        side: { sites: rounds[loop].sites, from: pier.place, to, disc: pier.disc },
        next: end.across,
      });
    }
  }
  const cells: Cell[] = [];
  for (let pier of onward.keys()) {
    const sides: Side[] = [];
    for (let step = onward.get(pier); step; step = onward.get(pier)) {
      onward.delete(pier);
      sides.push(step.side);
      pier = step.next;
    }
    cells.push(sides);
  }
  return cells;
}
