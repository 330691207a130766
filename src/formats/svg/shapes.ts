/** Paths and basic shapes as exact contours, in user units. */
import svgpath from "svgpath";
import { InputError } from "../../errors.js";
import { bezier } from "../../geometry/bezier.js";
import { type Contour, type Curve, circle, close, ellipticalArc, wholeEllipse } from "../../geometry/curve.js";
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
  subtract,
} from "../../geometry/point.js";
import { line } from "../../geometry/segment.js";
import { type Axis, parseNumbers } from "./values.js";
import type { Element } from "./xml.js";

/** Reads a length attribute of the element in user units. */
export type LengthReader = (name: string, axis: Axis) => number | undefined;

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

export function contoursOf({ name, attributes }: Element, read: LengthReader): Contour[] {
  const position = (x: string, y: string): Point => point(read(x, "width") ?? 0, read(y, "height") ?? 0);
  const size = (key: string, axis: Axis): number | undefined => {
    const value = read(key, axis);
    if (value !== undefined && value < 0) throw new InputError(`${key} must not be negative`);
    return value;
  };
  const radii = (): Point => {
    const [rx, ry] = [size("rx", "width"), size("ry", "height")];
    return point(rx ?? ry ?? 0, ry ?? rx ?? 0);
  };
  switch (name) {
    case "rect":
      return rectangle(position("x", "y"), size("width", "width") ?? 0, size("height", "height") ?? 0, radii());
    case "circle": {
      const radius = size("r", "diagonal");
      return radius ? [wholeEllipse(circle(position("cx", "cy"), radius))] : [];
    }
    case "ellipse": {
      const { x, y } = radii();
      return x && y ? [wholeEllipse({ centre: position("cx", "cy"), u: point(x, 0), v: point(0, y) })] : [];
    }
    case "line":
      return [{ closed: false, curves: [line(position("x1", "y1"), position("x2", "y2"))] }];
    case "polyline":
    case "polygon":
      return polyline(parseNumbers(attributes.points ?? ""), name === "polygon");
    default:
      return parsePathData(attributes.d ?? "");
  }
}

function polyline(numbers: readonly number[], closed: boolean): Contour[] {
  if (numbers.length % 2 === 1) throw new InputError("its last point has no y");
  const points = Array.from({ length: numbers.length / 2 }, (_, i) => point(numbers[2 * i], numbers[2 * i + 1]));
  const curves = points.slice(1).map((end, i) => line(points[i], end));
  return curves.length === 0 ? [] : [closed ? close(curves) : { closed, curves }];
}

function rectangle({ x, y }: Point, width: number, height: number, radii: Point): Contour[] {
  if (width === 0 || height === 0) return [];
  const [right, bottom] = [x + width, y + height];
  if (radii.x === 0 || radii.y === 0) return polyline([x, y, right, y, right, bottom, x, bottom], true);
  const [rx, ry] = [Math.min(radii.x, width / 2), Math.min(radii.y, height / 2)];
  const centres = [
    point(right - rx, y + ry),
    point(right - rx, bottom - ry),
    point(x + rx, bottom - ry),
    point(x + rx, y + ry),
  ];
  const corners = centres.flatMap((centre, i) =>
    ellipticalArc({ centre, u: point(rx, 0), v: point(0, ry) }, ((i - 1) * Math.PI) / 2, Math.PI / 2),
  );
  return [
    { closed: true, curves: corners.flatMap((corner, i) => [line(corners[(i + 3) % 4].end, corner.start), corner]) },
  ];
}

export function parsePathData(data: string): Contour[] {
  const path = svgpath(data.trim() === "none" ? "" : data);
  if (path.err) throw new InputError(`bad path data: ${path.err.replace(/^SvgPath: /, "")}`);
  const contours: Contour[] = [];
  let curves: Curve[] = [];
  let at = point(0, 0);
  const finish = (closed: boolean): void => {
    if (curves.length > 0) contours.push(closed ? close(curves) : { closed, curves });
    if (closed && curves.length > 0) at = curves[0].start;
    curves = [];
  };
  const draw = (...pieces: Curve[]): void => {
    curves.push(...pieces);
    at = pieces.at(-1)?.end ?? at;
  };
  for (const [command, ...n] of path.abs().unshort().segments as [string, ...number[]][]) {
    const to = (i: number): Point => point(n[i], n[i + 1]);
    if (command === "M") {
      finish(false);
      at = to(0);
    } else if (command === "L") draw(line(at, to(0)));
    else if (command === "H") draw(line(at, point(n[0], at.y)));
    else if (command === "V") draw(line(at, point(at.x, n[0])));
    else if (command === "Q") draw(bezier([at, to(0), to(2)]));
    else if (command === "C") draw(bezier([at, to(0), to(2), to(4)]));
    else if (command === "A") draw(...endpointArc(at, to(5), to(0), radians(n[2]), n[3] !== 0, n[4] !== 0));
    else if (command.toUpperCase() === "Z") finish(true);
    else throw new InputError(`bad path data: "${command}" is not a command`);
  }
  finish(false);
  return contours;
}

/** The arc of the A command, worked out where its ellipse is the unit circle. Radii that are too small grow. */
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
  const reach = Math.hypot(reduced.x, reduced.y);
  const growth = Math.max(1, reach);
  // A square root would turn the rounding noise of a half circle into a visible shift of its centre.
  const rise = reach > 1 - HALF_CIRCLE_NOISE ? 0 : Math.sqrt(1 - reach * reach);
  const toCentre = scale(leftNormal(reduced), ((isLarge === isPositive ? -1 : 1) * rise) / reach);
  const u = scale(major, Math.abs(radii.x) * growth);
  const v = scale(minor, Math.abs(radii.y) * growth);
  const centre = along(along(lerp(start, end, 0.5), u, toCentre.x), v, toCentre.y);
  const small = 2 * Math.atan2(reach / growth, rise);
  const from = Math.atan2(-reduced.y / growth - toCentre.y, -reduced.x / growth - toCentre.x);
  return ellipticalArc(
    { centre, u, v },
    from,
    (isPositive ? 1 : -1) * (isLarge ? 2 * Math.PI - small : small),
    start,
    end,
  );
}

const HALF_CIRCLE_NOISE = 1e-13;
