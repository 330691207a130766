/** Parses the `d` attribute of a path into exact contours, in one pass however long it is. */

import { InputError } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkCurveCount } from "../../drawing/drawing.js";
import { bezier } from "../../geometry/curves/bezier.js";
import { type Contour, type Curve, close, ellipticalArc } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import {
  add,
  along,
  distance,
  dot,
  leftNormal,
  lerp,
  ORIGIN,
  type Point,
  point,
  polar,
  radians,
  scale,
  subtract,
} from "../../geometry/primitives/point.js";
import { NUMBER } from "./values.js";

const token = (pattern: string): RegExp => new RegExp(`[\\s,]*(${pattern})`, "y");
const TOKENS = {
  command: token("[MLHVCSQTAZmlhvcsqtaz]"),
  number: token(NUMBER),
  flag: token("[01]"),
  end: token("$"),
};

/** An arc whose chord is within this fraction of its diameter is a half circle. */
const HALF_CIRCLE_TOLERANCE = 1e-13;

/** An arc whose chord is less than this fraction of its diameter is made without its centre, which is too far away. */
const FLAT_ARC_RATIO = 1e-5;

class PathDataError extends InputError {}

export interface PathDataNotes {
  /** With this, a fault ends the path where it is, as in a browser. Without it, a fault is an error. */
  readonly reportFault?: (fault: string) => void;
  /** Gets the joints that lie within an arc. */
  readonly arcJoints?: Set<object> | undefined;
}

export function parsePathData(data: string, { reportFault, arcJoints }: PathDataNotes = {}): Contour[] {
  if (data.trim() === "none") return [];
  let position = 0;
  const accept = (kind: keyof typeof TOKENS): string | undefined => {
    TOKENS[kind].lastIndex = position;
    const match = TOKENS[kind].exec(data);
    position += match?.[0].length ?? 0;
    return match?.[1];
  };
  const fail = (expected: string): never => {
    const rest = data.slice(position, position + 40);
    throw new PathDataError(
      `bad path data: expected ${expected} at character ${position + 1}, ${rest.trim() ? `before ${quote(rest, 16)}` : "where it ends"}`,
    );
  };
  const number = (): number => Number(accept("number") ?? fail("a number"));
  const flag = (): boolean => (accept("flag") ?? fail("0 or 1")) === "1";

  const contours: Contour[] = [];
  let curves: Curve[] = [];
  let at = ORIGIN;
  let isNewSubpath = false;
  const finish = (closed: boolean): void => {
    // A subpath that only closes is a dot, which a stroke with round or square caps shows.
    if (closed && curves.length === 0 && isNewSubpath) curves.push(line(at, at));
    isNewSubpath = !closed;
    if (curves.length > 0) contours.push(closed ? close(curves) : { closed, curves });
    if (closed && curves.length > 0) at = curves[0].start;
    curves = [];
  };
  /** S and T mirror the last control point of the previous curve, if that curve has the same degree. */
  const mirrored = (degree: number, previous: string): Point => {
    const before = curves.at(-1);
    const isAlike = before?.kind === "bezier" && (degree === 3 ? "CS" : "QT").includes(previous);
    return isAlike ? lerp(before.points[degree - 1], at, 2) : at;
  };
  let letter = "";
  let drawn = 0;
  const readCommand = (): void => {
    const previous = letter.toUpperCase();
    // A command repeats until the next one is given, except that M continues as L.
    letter =
      accept("command") ??
      (previous === "M" ? (letter === "M" ? "L" : "l") : previous === "Z" ? fail("a command") : letter);
    const command = letter.toUpperCase();
    if (previous === "" && command !== "M") fail("M");
    const base = letter === command ? ORIGIN : at;
    const readPoint = (): Point => add(base, point(number(), number()));
    if (command === "M" || command === "Z") {
      finish(command === "Z");
      if (command === "M") at = readPoint();
      return;
    }
    if (command === "L") curves.push(line(at, readPoint()));
    else if (command === "H") curves.push(line(at, point(base.x + number(), at.y)));
    else if (command === "V") curves.push(line(at, point(at.x, base.y + number())));
    else if (command === "C" || command === "S")
      curves.push(bezier([at, command === "S" ? mirrored(3, previous) : readPoint(), readPoint(), readPoint()]));
    else if (command === "Q" || command === "T")
      curves.push(bezier([at, command === "T" ? mirrored(2, previous) : readPoint(), readPoint()]));
    else {
      const [radii, tilt, isLarge, isPositive] = [point(number(), number()), radians(number()), flag(), flag()];
      const pieces = endpointArc(at, readPoint(), radii, tilt, isLarge, isPositive);
      for (const { start } of pieces.slice(1)) arcJoints?.add(start);
      curves.push(...pieces);
    }
    at = curves.at(-1)?.end ?? at;
    checkCurveCount(++drawn);
  };
  try {
    while (accept("end") === undefined) readCommand();
  } catch (error) {
    if (!reportFault || !(error instanceof PathDataError)) throw error;
    reportFault(error.message.replace("bad path data: ", ""));
  }
  finish(false);
  return contours;
}

/**
 * Returns the arc of an A command. It is computed in coordinates in which its ellipse is the unit circle. Radii that
 * are too small to span the ends are scaled up.
 */
function endpointArc(
  start: Point,
  end: Point,
  radii: Point,
  tilt: number,
  isLarge: boolean,
  isPositive: boolean,
): Curve[] {
  if (distance(start, end) === 0) return [];
  if (radii.x === 0 || radii.y === 0) return [line(start, end)];
  const major = polar(tilt);
  const minor = leftNormal(major);
  const half = scale(subtract(end, start), 0.5);
  const reduced = point(dot(half, major) / Math.abs(radii.x), dot(half, minor) / Math.abs(radii.y));
  const halfChord = Math.hypot(reduced.x, reduced.y);
  const growth = Math.max(1, halfChord);
  // A square root would turn the rounding noise of a half circle into a visible shift of its centre.
  const rise = halfChord > 1 - HALF_CIRCLE_TOLERANCE ? 0 : Math.sqrt(1 - halfChord * halfChord);
  const toCentre = scale(leftNormal(reduced), ((isLarge === isPositive ? -1 : 1) * rise) / halfChord);
  const u = scale(major, Math.abs(radii.x) * growth);
  const v = scale(minor, Math.abs(radii.y) * growth);
  if (!isLarge && halfChord < FLAT_ARC_RATIO) {
    const toApex = scale(toCentre, -(halfChord ** 2) / rise ** 2);
    const apex = along(along(lerp(start, end, 0.5), u, toApex.x), v, toApex.y);
    return [halfChord > 0 ? bezier([start, apex, end], [1, rise, 1]) : line(start, end)];
  }
  const centre = along(along(lerp(start, end, 0.5), u, toCentre.x), v, toCentre.y);
  const small = 2 * Math.atan2(halfChord / growth, rise);
  const from = Math.atan2(-reduced.y / growth - toCentre.y, -reduced.x / growth - toCentre.x);
  return ellipticalArc(
    { centre, u, v },
    from,
    (isPositive ? 1 : -1) * (isLarge ? 2 * Math.PI - small : small),
    start,
    end,
  );
}
