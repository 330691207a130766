/** Places markers, such as arrowheads, on the vertices of a path. */

import { last } from "../../core/collections.js";
import { type Contour, type Curve, toBezier } from "../../geometry/curves/curve.js";
import {
  type Affine,
  compose,
  IDENTITY,
  mapPoint,
  rotation,
  scaling,
  translation,
} from "../../geometry/primitives/affine.js";
import { Box } from "../../geometry/primitives/box.js";
import {
  angleBetween,
  distance,
  heading,
  type Point,
  point,
  subtract,
  type Vector,
} from "../../geometry/primitives/point.js";
import type { Figure } from "./figure.js";
import { parsePaint } from "./paint-values.js";
import type { DocumentIndex } from "./structure.js";
import { fitViewBox, type LengthBasis, lengthOr, parseAngle, parseViewBox } from "./values.js";
import type { XmlElement } from "./xml.js";

export interface PlacedMarker {
  readonly marker: XmlElement;
  /** From the marker's content to the figure's user units. */
  readonly map: Affine;
  readonly basis: LengthBasis;
  /** The marker's viewport, and the map from there to the figure's user units. */
  readonly window: Box;
  readonly corner: Affine;
}

const MARKED_SHAPES = ["path", "line", "polyline", "polygon"];
const DEFAULT_MARKER_SIZE = 3;

interface Vertex {
  readonly at: Point;
  readonly heading: number;
}

function directionOf(curve: Curve | undefined, isEnd: boolean): Vector | undefined {
  if (!curve) return undefined;
  const { points, start, end } = toBezier(curve);
  const other = isEnd ? points.findLast((p) => distance(p, end) > 0) : points.find((p) => distance(p, start) > 0);
  return other && (isEnd ? subtract(end, other) : subtract(other, start));
}

function verticesOf({ curves, closed }: Contour): Vertex[] {
  return [...curves.map(({ start }) => start), last(curves).end].map((at, i) => {
    const arriving = directionOf(i > 0 ? curves[i - 1] : closed ? last(curves) : undefined, true);
    const leaving = directionOf(curves[i] ?? (closed ? curves[0] : undefined), false);
    const from = arriving ?? leaving ?? point(1, 0);
    return { at, heading: heading(from) + angleBetween(from, leaving ?? from) / 2 };
  });
}

/** Returns a figure's markers in the order of painting. */
export function markersOf({ element, context, contours, arcJoints }: Figure, index: DocumentIndex): PlacedMarker[] {
  const { style, basis } = context;
  const [first, middle, final] = ["start", "mid", "end"].map((place) => {
    const marker = index.find(parsePaint(style[`marker-${place}`] ?? "").address ?? "");
    return marker?.name === "marker" ? marker : undefined;
  });
  if (!MARKED_SHAPES.includes(element.name) || !(first || middle || final)) return [];
  const width = lengthOr(style["stroke-width"], "diagonal", basis, 1);
  const vertices = contours.flatMap(verticesOf).filter(({ at }) => !arcJoints?.has(at));
  return vertices.flatMap((vertex, i) => {
    const marker = i === 0 ? first : i === vertices.length - 1 ? final : middle;
    return (marker && placeMarker(marker, vertex, i === 0, width, basis)) ?? [];
  });
}

function placeMarker(
  marker: XmlElement,
  { at, heading: along }: Vertex,
  isStart: boolean,
  strokeWidth: number,
  outer: LengthBasis,
): PlacedMarker | undefined {
  const {
    markerWidth,
    markerHeight,
    markerUnits,
    refX,
    refY,
    orient = "",
    viewBox,
    preserveAspectRatio,
  } = marker.attributes;
  const width = lengthOr(markerWidth, "width", outer, DEFAULT_MARKER_SIZE);
  const height = lengthOr(markerHeight, "height", outer, DEFAULT_MARKER_SIZE);
  const factor = markerUnits === "userSpaceOnUse" ? 1 : strokeWidth;
  if (!(width > 0 && height > 0 && factor > 0)) return undefined;
  const view = parseViewBox(viewBox);
  const fit = view ? fitViewBox(view, width, height, preserveAspectRatio) : IDENTITY;
  const basis = { ...outer, width: view?.width ?? width, height: view?.height ?? height };
  const reference = mapPoint(fit, point(lengthOr(refX, "width", basis, 0), lengthOr(refY, "height", basis, 0)));
  const isReversed = isStart && orient === "auto-start-reverse";
  const angle = orient.startsWith("auto") ? along + (isReversed ? Math.PI : 0) : parseAngle(orient);
  const corner = compose(
    translation(at.x, at.y),
    rotation(angle),
    scaling(factor),
    translation(-reference.x, -reference.y),
  );
  return { marker, map: compose(corner, fit), basis, window: new Box(0, 0, width, height), corner };
}
