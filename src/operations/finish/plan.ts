/** Parallel passes to and fro over a model, joined along it, so that the tool goes down once. */
import { last } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { formatNumber } from "../../core/format.js";
import { type Box, clipLineToBox, heightOf, widthOf } from "../../geometry/primitives/box.js";
import {
  along,
  distance,
  dot,
  leftNormal,
  lerp,
  type Point,
  point,
  polar,
  radians,
  scale,
} from "../../geometry/primitives/point.js";
import type { Point3 } from "../../geometry/primitives/point3.js";
import { countToCover } from "../../toolpath/passes.js";
import { ClSurface, cutAlong } from "../surface/cl-surface.js";
import { onSurface } from "../surface/plan.js";
import type { Finish } from "./params.js";

/** Places felt. More would take many minutes, and gigabytes. */
const MAX_PLACES = 4e7;
/** Of the stepover on the level: the least on a slope. That keeps the scallops up to 60°. */
const NARROWEST = 0.5;

export const planFinish = onSurface((operation: Finish, context) => {
  const { mesh, cutter, area, floor, tolerance, stepover, tool, progress } = context;
  const spacing = Math.min(cutter.radius / 4, stepover);
  if ((widthOf(area) / spacing) * (heightOf(area) / stepover) > MAX_PLACES)
    throw new InputError(
      `a stepover of ${formatNumber(stepover)} mm is too fine for a model of this size; use a larger tool or stepover`,
    );
  const ground = new ClSurface(mesh, cutter, tolerance, spacing);
  const ahead = polar(radians(operation.passAngle));
  const aside = leftNormal(ahead);
  const offsets = cornersOf(area).map((corner) => dot(corner, aside));
  const [first, final] = [Math.min(...offsets), Math.max(...offsets)];
  const even = (final - first) / Math.max(1, countToCover(final - first, stepover));

  /** The stepover that is as long over the steepest ground beside this pass as the set one is on the level. */
  const stepBeside = ([from, to]: Point[]): number => {
    const count = Math.ceil(distance(from, to) / cutter.radius);
    let rise = 0;
    for (let i = 0; i <= count; i++) {
      const here = lerp(from, to, i / Math.max(1, count));
      rise = Math.max(rise, Math.abs(ground.at(along(here, aside, stepover), floor).z - ground.at(here, floor).z));
    }
    return stepover * Math.max(NARROWEST, stepover / Math.hypot(stepover, rise));
  };

  const way: Point3[] = [];
  const rideTo = (to: Point): void => {
    for (const each of ground.ride(last(way), to, floor).slice(1)) way.push(each);
  };
  let passes = 0;
  for (let offset = first, isLast = false; !isLast; passes++) {
    progress?.("Finishing", (offset - first) / (final - first || 1));
    isLast = offset >= final - tolerance;
    const through = scale(aside, isLast ? final : offset);
    const ends = clipLineToBox(area, through, ahead).map((s) => along(through, ahead, s));
    if (passes % 2 === 1) ends.reverse();
    if (passes === 0) way.push(ground.at(ends[0], floor));
    for (const end of ends) rideTo(end);
    offset += operation.scallop === undefined ? even : stepBeside(ends);
  }
  return {
    cuts: [cutAlong(way)],
    passes,
    staysOnSurface: true,
    finishesTop: operation.stockToLeave === 0,
    depthLimit: { depth: tool.diameter, isByLevel: false },
  };
});

const cornersOf = ({ minX, minY, maxX, maxY }: Box): Point[] =>
  [minX, maxX].flatMap((x) => [minY, maxY].map((y) => point(x, y)));
