/** Converts basic shapes and paths to exact contours, in user units. */

import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { type Contour, circle, close, ellipticalArc, wholeEllipse } from "../../geometry/curves/curve.js";
import { line } from "../../geometry/curves/segment.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { parsePathData } from "./path-data.js";
import type { Style } from "./style.js";
import { type Axis, parseNumbers } from "./values.js";

/** Reads a length attribute of the element in user units. */
export type LengthReader = (name: string, axis: Axis) => number | undefined;

/** What a shape may tell besides its contours. */
interface ShapeNotes {
  readonly warn?: (kind: Diagnostic) => void;
  readonly arcJoints?: Set<object>;
}

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

/**
 * As in browsers, a negative size counts as not given. The shape then has no size, or its other radius is used for
 * both.
 */
export function contoursOf(
  name: string,
  style: Style,
  read: LengthReader,
  { warn, arcJoints }: ShapeNotes = {},
): Contour[] {
  const reportFault = (fault: string): void =>
    warn?.(warning("bad-shape-data", `a shape is drawn only up to a fault in its data, as in a browser (${fault})`));
  const position = (x: string, y: string): Point => point(read(x, "width") ?? 0, read(y, "height") ?? 0);
  const size = (key: string, axis: Axis): number | undefined => {
    const value = read(key, axis);
    return value !== undefined && value < 0 ? undefined : value;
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
    case "polygon": {
      const { numbers, isWhole } = parseNumbers(style.points ?? "");
      if (!isWhole || numbers.length % 2 === 1)
        reportFault(isWhole ? "its last point has no y" : "its points are not all numbers");
      return polyline(numbers, name === "polygon");
    }
    default:
      return parsePathData(style.d ?? "", { reportFault, arcJoints });
  }
}

function polyline(numbers: readonly number[], closed: boolean): Contour[] {
  const points = Array.from({ length: numbers.length >> 1 }, (_, i) => point(numbers[2 * i], numbers[2 * i + 1]));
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
