/** Selects, scales and places the root and tip sections of a hot-wire cut, and pairs their holes. */

import { minBy } from "../../core/collections.js";
import { InputError, within } from "../../core/errors.js";
import { formatCount, formatLength, formatNumber, formatXY } from "../../core/format.js";
import { boxOfOutlines, type Drawing, mapDrawing, placeOrigin, UNNAMED_SOURCE } from "../../drawing/drawing.js";
import { type DrawnRegion, toRegion } from "../../drawing/region.js";
import { select } from "../../drawing/select.js";
import { boxOfCurves, circle, flatten, wholeEllipse } from "../../geometry/curves/curve.js";
import { areaOf, type Path } from "../../geometry/curves/path.js";
import { offset } from "../../geometry/offset/offset.js";
import { compose, rotation, scaling, translation } from "../../geometry/primitives/affine.js";
import { centreOf, widthOf } from "../../geometry/primitives/box.js";
import {
  dot,
  type Point,
  point,
  polar,
  radians,
  scale,
  subtract,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { ToleranceBudget } from "../../toolpath/tolerance-budget.js";
import type { WireContext } from "../context.js";
import type { Hotwire } from "./params.js";

/** A loop of a section, and the path of the wire's centre beside it. Both have the part on their left. */
export interface SectionLoop {
  readonly drawn: Path;
  readonly offsetPath: Path;
}

export interface WireSection {
  readonly region: DrawnRegion;
  readonly skin: SectionLoop;
  readonly holes: readonly SectionLoop[];
  /** The unit vector along the chord, towards the trailing edge. */
  readonly chordDirection: Vector;
}

/** Washout turns the tip about a point at this share of its chord. */
const QUARTER_CHORD = 0.25;

/** Returns the two sections in their order along the wire. Holes with the same index are cut together. */
export function prepareSections(
  operation: Hotwire,
  drawn: Drawing,
  { kerf, budget, join, origin }: WireContext,
): WireSection[] {
  const {
    span,
    chord,
    sweep,
    dihedral,
    washout,
    spars = [],
    place: [x, y],
  } = operation;
  const isAirfoil = /\.dat$/i.test(operation.tip ?? "");
  const tipChord = operation.tipChord ?? (drawn.tip && !isAirfoil ? undefined : chord);
  const sectionOf = (source: Drawing, width: number | undefined, turn: number, shift: Point): WireSection => {
    const selected = select(source, operation.select, join);
    const chosen = { ...selected, outlines: selected.outlines.filter((outline) => !outline.source.isPoint) };
    if (chosen.outlines.length === 0) throw new InputError("there are no outlines");
    const scaled = width ? mapDrawing(chosen, scaling(width / widthOf(boxOfOutlines(chosen.outlines)))) : chosen;
    const placed = withSpars(placeOrigin(scaled, origin), spars, budget);
    const box = boxOfOutlines(placed.outlines);
    const pivot = point(box.minX + QUARTER_CHORD * widthOf(box), origin === "drawing" ? 0 : centreOf(box).y);
    const map = compose(
      translation(pivot.x + shift.x, pivot.y + shift.y),
      compose(rotation(turn), translation(-pivot.x, -pivot.y)),
    );
    const region = toRegion(mapDrawing(placed, map), {
      tolerance: budget.fit,
      polylineTolerance: budget.polylineFit,
      join,
    });
    return { region, ...loopsOf(region, kerf, spars.length), chordDirection: polar(turn) };
  };
  const tipShift = point(x + span * Math.tan(radians(sweep)), y + span * Math.tan(radians(dihedral)));
  const root = within("the root", () => sectionOf(drawn, chord, 0, point(x, y)));
  const tip = within("the tip", () => sectionOf(drawn.tip ?? drawn, tipChord, radians(washout), tipShift));
  if (root.holes.length !== tip.holes.length)
    throw new InputError(
      `the root has ${formatCount(root.holes.length, "hole")} and the tip has ${tip.holes.length}; the wire needs the same number in both`,
    );
  const sections = [root, { ...tip, holes: matchHoles(root, tip) }];
  return operation.mirror ? sections.reverse() : sections;
}

const middleOf = ({ segments }: Path): Point => centreOf(boxOfCurves(segments));

/**
 * Puts the tip's holes in the order of the root's. Two holes are swapped whenever that brings them nearer to their
 * partners.
 */
function matchHoles(root: WireSection, tip: WireSection): SectionLoop[] {
  const [wanted, found] = [root, tip].map(({ skin, holes }) => {
    const box = boxOfCurves(skin.drawn.segments);
    return holes.map(({ drawn }) => scale(subtract(middleOf(drawn), centreOf(box)), 1 / widthOf(box)));
  });
  const order = [...found.keys()];
  for (const _pass of found)
    for (const i of order.keys())
      for (let j = 0; j < i; j++)
        if (dot(subtract(wanted[i], wanted[j]), subtract(found[order[i]], found[order[j]])) < 0)
          [order[i], order[j]] = [order[j], order[i]];
  return order.map((i) => tip.holes[i]);
}

/** The heights at which polylines cross a vertical line. */
function heightsAt(polylines: readonly (readonly Point[])[], x: number): number[] {
  return polylines.flatMap((points) =>
    points.slice(1).flatMap((b, i) => {
      const a = points[i];
      return a.x > x !== b.x > x ? [a.y + ((x - a.x) / (b.x - a.x)) * (b.y - a.y)] : [];
    }),
  );
}

/** Adds a round hole for each spar, halfway between the upper and lower skins. */
function withSpars(drawing: Drawing, spars: readonly (readonly number[])[], { measuring }: ToleranceBudget): Drawing {
  if (spars.length === 0) return drawing;
  const box = boxOfOutlines(drawing.outlines);
  const polylines = drawing.outlines.map(({ curves }) => flatten(curves, measuring));
  const holes = spars.map(([percent, diameter]) => {
    const x = box.minX + (percent / 100) * widthOf(box);
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...heightsAt(polylines, x)));
    if (!(high - low > diameter))
      throw new InputError(
        `at ${formatNumber(percent)}% of the chord the section is ${formatLength(Math.max(0, high - low))} thick, too thin for a spar of ${formatLength(diameter)}`,
      );
    return { ...wholeEllipse(circle(point(x, (low + high) / 2), diameter / 2)), source: UNNAMED_SOURCE };
  });
  return { ...drawing, outlines: [...drawing.outlines, ...holes] };
}

function loopsOf({ loops, open }: DrawnRegion, kerf: number, spars: number): Pick<WireSection, "skin" | "holes"> {
  const outers = loops.filter((loop) => areaOf(loop) > 0);
  if (open.length > 0)
    throw new InputError(`an outline is open, at ${formatXY(open[0].segments[0].start)}; a section must be closed`);
  if (outers.length !== 1)
    throw new InputError(`a section must be one part, and this has ${outers.length}; select one`);
  const holes = loops.filter((loop) => loop !== outers[0]).sort((a, b) => middleOf(a).x - middleOf(b).x);
  if (holes.length < spars)
    throw new InputError(
      "a spar's hole breaks through the skin or into another hole; move the spar or make it smaller",
    );
  const withOffset = (drawn: Path): SectionLoop => {
    const offsets = offset({ loops: [drawn] }, kerf / 2);
    if (offsets.length === 0 || (drawn !== outers[0] && offsets.length > 1))
      throw new InputError(
        `the hole at ${formatXY(middleOf(drawn))} is too narrow for a kerf of ${formatLength(kerf)}`,
      );
    return { drawn, offsetPath: minBy(offsets, (way) => -areaOf(way)) };
  };
  return { skin: withOffset(outers[0]), holes: holes.map(withOffset) };
}
