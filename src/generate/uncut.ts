/** Nothing in a drawing is left uncut without a word. */
import { last } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { formatCount, formatList, formatXY, quote } from "../core/format.js";
import type { Drawing, Outline } from "../drawing/drawing.js";
import type { Section } from "../gcode/post.js";
import { boxOf, expandBox } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { distance } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { ResolvedJob } from "../job/job.js";
import { outlinesOf } from "../job/selections.js";
import { SAME_SIZE } from "../operations/holes/holes.js";

/** The outlines that no operation selects, and those that only a drill or a bore does, which takes them for no hole of its own. */
export function uncutOutlines({ outlines }: Drawing, job: ResolvedJob, sections: readonly Section[]): Warning[] {
  const selected = new Set<Outline>();
  const cut = new Set<Outline>();
  for (const { operation, plan } of sections) {
    const isCut = plan.holes ? isOnAny(plan.holes) : () => true;
    for (const outline of outlinesOf(job, operation)) {
      selected.add(outline);
      if (isCut(outline)) cut.add(outline);
    }
  }
  const unselected = outlines.filter((outline) => !selected.has(outline));
  const names = unselected.map(({ source, curves }) =>
    source.layers.length > 0 ? `layer ${quote(last(source.layers))}` : formatXY(curves[0].start),
  );
  const passed = [...selected].filter((outline) => !cut.has(outline)).map(({ curves }) => formatXY(curves[0].start));
  return [
    names.length > 0 &&
      `no operation selects ${formatCount(names.length, "outline")}: ${formatList([...new Set(names)])}`,
    passed.length > 0 &&
      `no operation cuts ${formatCount(passed.length, "outline")}, since drill and bore take only circles of the sizes chosen: ${formatList(passed)}`,
  ].flatMap((message) => (message ? [{ message }] : []));
}

/** Of a radius: more than a hole can be off round. */
const OFF_ROUND = 0.01;

/** A circle may be drawn in pieces, so it is each outline's joints that are tried. */
function isOnAny(holes: readonly Disc[]): (outline: Outline) => boolean {
  const tree = new BoxTree(holes.map(({ centre, radius }) => expandBox(boxOf([centre]), radius * (1 + OFF_ROUND))));
  return ({ curves }) =>
    tree.around(curves[0].start, SAME_SIZE).some((i) => {
      const { centre, radius } = holes[i];
      return curves.every(({ end }) => Math.abs(distance(end, centre) - radius) <= SAME_SIZE + OFF_ROUND * radius);
    });
}
