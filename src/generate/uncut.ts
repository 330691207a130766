/** Every outline and picture that a job leaves out is reported. */

import { type Diagnostic, warning } from "../core/diagnostics.js";
import { formatCount, formatList, quote } from "../core/format.js";
import { mention } from "../core/mentions.js";
import type { Outline } from "../drawing/drawing.js";
import { TRACE_LAYER } from "../drawing/picture.js";
import { boxOf, centreOf, expandBox } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { distance } from "../geometry/primitives/point.js";
import { BoxTree } from "../geometry/spatial/box-tree.js";
import type { PlannedJob } from "../job/planned-operation.js";
import { MAX_FACET_SHARE } from "../operations/holes/circles.js";
import { SIZE_TOLERANCE } from "../operations/holes/holes.js";
import { outlinesIn } from "../setup/setup.js";

/** Reports the outlines that no operation selects, and those that only an operation on circles selects and passes over. The places are on the first side. */
export function uncutOutlines(sides: readonly PlannedJob[]): Diagnostic[] {
  const all = outlinesIn(sides[0].setup);
  const selected = new Set<Outline>();
  const cut = new Set<Outline>();
  for (const { setup, operations } of sides) {
    const onSide = outlinesIn(setup);
    for (const { outlines, boundary, plan } of operations) {
      const isCut = plan.holes ? isOnAny(plan.holes) : () => true;
      for (const [i, outline] of onSide.entries()) {
        if (!outlines.has(outline) && !boundary?.has(outline)) continue;
        selected.add(all[i]);
        if (isCut(outline)) cut.add(all[i]);
      }
    }
  }
  const parts = sides[0].setup.parts.filter(({ placed }) => placed.outlines.some((outline) => !selected.has(outline)));
  const unselected = all.filter((outline) => !selected.has(outline));
  const left = [...selected].filter((outline) => !cut.has(outline));
  const passedOver = left.filter(({ source }) => !source.isPoint);
  const points = left.filter(({ source }) => source.isPoint);
  const layers = [...new Set(unselected.flatMap(({ source }) => source.layers.slice(-1)))].map(
    (name) => `layer ${quote(name)}`,
  );
  const names =
    sides[0].setup.parts.length > 1
      ? [...new Set(parts.map(({ body }) => `part ${quote(body.name)}`)), ...layers]
      : layers;
  const startsOf = (outlines: readonly Outline[]) => ({
    places: outlines.map(({ curves }) => curves[0].start),
    setting: "select",
  });
  const found: Diagnostic[] = [];
  if (unselected.length > 0) {
    const message = `no operation selects ${formatCount(unselected.length, "outline")}${names.length > 0 ? `: ${formatList(names)}` : ""}`;
    found.push(warning("outline-not-selected", message, startsOf(unselected)));
  }
  if (passedOver.length > 0) {
    const message = `no operation cuts ${formatCount(passedOver.length, "outline")}, since drill and bore take only circles of the sizes chosen`;
    found.push(warning("outline-not-cut", message, startsOf(passedOver)));
  }
  if (points.length > 0) {
    const message = `no operation drills ${formatCount(points.length, "point")}, since a drill with ${mention("holes")} takes only circles; add a drill without it`;
    found.push(warning("outline-not-cut", message, startsOf(points)));
  }
  return found;
}

/** Reports the pictures that no operation burns, traces or carves. */
export function unusedPictures(sides: readonly PlannedJob[]): Diagnostic[] {
  const burnt = new Set(
    sides.flatMap(({ operations }) => operations.flatMap(({ pictures = [] }) => pictures.map(({ levels }) => levels))),
  );
  const unused = sides[0].setup.parts.filter(
    ({ placed: { picture, model, outlines } }) =>
      picture &&
      !burnt.has(picture.levels) &&
      !model &&
      !outlines.some(({ source }) => source.layers.includes(TRACE_LAYER)),
  );
  if (unused.length === 0) return [];
  const names = formatList([...new Set(unused.map(({ body }) => quote(body.name)))]);
  const places = unused.map(({ box }) => centreOf(box));
  return [
    warning("picture-not-selected", `no operation selects the picture in ${names}`, { places, setting: "select" }),
  ];
}

/** A hole is off round by less than this share of its radius, even if it is drawn as a polygon. */
const OFF_ROUND = 0.01 + MAX_FACET_SHARE;

/** A circle may be drawn in pieces, so the joints of each outline are tested. */
function isOnAny(holes: readonly Disc[]): (outline: Outline) => boolean {
  const tree = new BoxTree(holes.map(({ centre, radius }) => expandBox(boxOf([centre]), radius * (1 + OFF_ROUND))));
  return ({ curves }) =>
    tree.around(curves[0].start, SIZE_TOLERANCE).some((i) => {
      const { centre, radius } = holes[i];
      return curves.every(({ end }) => Math.abs(distance(end, centre) - radius) <= SIZE_TOLERANCE + OFF_ROUND * radius);
    });
}
