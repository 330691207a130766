/**
 * Reads airfoil coordinates. In Selig's layout the points run from the trailing edge over the top to the nose and back.
 * Lednicer's layout gives the two counts of points, and then each surface from the nose.
 */

import { last } from "../../core/collections.js";
import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatNumber, quote } from "../../core/format.js";
import { checkCoordinates, type Drawing, UNNAMED_SOURCE } from "../../drawing/drawing.js";
import { type Curve, close, flatten } from "../../geometry/curves/curve.js";
import { splineThrough } from "../../geometry/curves/spline.js";
import { boxOf, widthOf } from "../../geometry/primitives/box.js";
import {
  angleBetween,
  distance,
  distanceToChord,
  type Point,
  point,
  radians,
  subtract,
} from "../../geometry/primitives/point.js";

/** The chord, in millimetres, to which an airfoil is scaled, since its file gives only proportions. */
const DEFAULT_CHORD = 100;
const MIN_POINTS = 5;
/** The first and the last point must lie within this fraction of the chord from the trailing edge. */
const TRAILING_EDGE_TOLERANCE = 0.05;

/** If one surface ends short of the other by more than this fraction of the chord, points may have been lost. */
const MAX_END_MISMATCH = 0.01;
/**
 * A spline that strays from the line between two points by more than this fraction of the chord is mostly guesswork.
 */
const MAX_BULGE = 0.01;
/** Within this fraction of the chord from the leading edge, a round nose may turn sharply at a single point. */
const NOSE_LENGTH = 0.1;

const NUMBER = /^[-+]?(\d+(?:\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i;
/** In NACA's tables, dots stand for a value that is left out. */
const OMITTED_VALUE = /^\.{3,}$/;
/** MSES and ISES put the four or five bounds of their grid before the points. */
const GRID_BOUND_COUNTS = [4, 5];

/** Splits a line into fields. A comma is a decimal comma only if something else already separates two numbers. */
function fieldsOf(content: string): string[] {
  const spaced = content
    .replace(/#.*/, "")
    .split(/[\s;"()]+/)
    .filter(Boolean);
  const withDecimalPoints = spaced.map((field) => field.replace(/(\d),(\d)/, "$1.$2"));
  if (withDecimalPoints.length === 2 && withDecimalPoints.every((field) => NUMBER.test(field)))
    return withDecimalPoints;
  return spaced.flatMap((field) => field.split(",")).filter(Boolean);
}

/** Reads the points. Titles may come before them and notes after them, but no text may lie between them. */
function rowsOf(text: string): { at: Point; line: number }[] {
  const lines = text
    .normalize("NFKC")
    .replaceAll("\u2212", "-")
    .split("\n")
    .map((content, i) => {
      const fields = fieldsOf(content);
      const areNumbers = fields.every((field) => NUMBER.test(field));
      return { content, fields, line: i + 1, areNumbers, isPoint: areNumbers && fields.length === 2 };
    })
    .filter(({ fields }) => fields.length > 0 && !OMITTED_VALUE.test(fields[1] ?? ""));
  const [firstPoint, lastPoint] = [
    lines.findIndex(({ isPoint }) => isPoint),
    lines.findLastIndex(({ isPoint }) => isPoint),
  ];
  const badLine = lines.find(({ fields, areNumbers, isPoint }, i) => {
    if (firstPoint < 0) return areNumbers && i > 0;
    if (i < firstPoint) return areNumbers && i > 0 && !GRID_BOUND_COUNTS.includes(fields.length);
    // A line that starts like a coordinate is a damaged last point rather than a note.
    return i <= lastPoint ? !isPoint : i === lastPoint + 1 && /^[01]?\.\d*$|^1$/.test(fields[0]);
  });
  if (badLine) throw new InputError(`line ${badLine.line}: expected two numbers, not ${quote(badLine.content)}`);
  return lines
    .filter(({ isPoint }) => isPoint)
    .map(({ fields, line }) => {
      const [x, y] = fields.map((field) => Number(field.replace(/d/i, "e")));
      return { at: point(x, y), line };
    });
}

/**
 * A point is a corner if it turns by more than `minTurn`, and by more than `minRatio` times the turn at a neighbouring
 * point. A ridge is compared with the sharper neighbour, and a step with the flatter one.
 */
const STEP_CORNER = { minTurn: radians(20), minRatio: 5 };
const RIDGE_CORNER = { minTurn: radians(2), minRatio: 20 };

/**
 * Fits a separate spline from each corner to the next, since a spline through a corner would swing wide of the points
 * on both sides.
 */
function curvesThrough(points: readonly Point[]): Curve[] {
  const turns = points.map((p, i) =>
    points[i - 1] && points[i + 1] ? Math.abs(angleBetween(subtract(p, points[i - 1]), subtract(points[i + 1], p))) : 0,
  );
  const nose = boxOf(points).minX + NOSE_LENGTH * DEFAULT_CHORD;
  const ends = [...points.keys()].filter((i) => {
    if (i === 0 || i === points.length - 1) return true;
    const exceeds = ({ minTurn, minRatio }: typeof STEP_CORNER, beside: number) =>
      turns[i] > Math.max(minTurn, minRatio * beside);
    const beside = [turns[i - 1], turns[i + 1]];
    return (
      exceeds(RIDGE_CORNER, Math.max(...beside)) || (points[i].x > nose && exceeds(STEP_CORNER, Math.min(...beside)))
    );
  });
  return ends.slice(1).flatMap((end, k) => splineThrough(points.slice(ends[k], end + 1), false));
}

function airfoilWarnings(curves: readonly Curve[]): Diagnostic[] {
  const mismatch = Math.abs(curves[0].start.x - last(curves).end.x) / DEFAULT_CHORD;
  const maxBulge = MAX_BULGE * DEFAULT_CHORD;
  const isGuessed = curves.some((curve) =>
    flatten([curve], maxBulge / 10).some((p) => distanceToChord(p, curve.start, curve.end) > maxBulge),
  );
  const warnings: Diagnostic[] = [];
  if (mismatch > MAX_END_MISMATCH) {
    warnings.push(
      warning(
        "airfoil-uneven-ends",
        `one surface of the airfoil ends ${formatNumber(100 * mismatch, 1)}% of the chord before the other; its file may be cut short`,
      ),
    );
  }
  if (isGuessed) {
    warnings.push(
      warning(
        "airfoil-few-points",
        "the airfoil has so few points that its shape between them is a guess; use a file with more points",
      ),
    );
  }
  return warnings;
}

export function parseAirfoil(text: string): Drawing {
  const rows = rowsOf(text);
  if (rows.length < MIN_POINTS)
    throw new InputError(`an airfoil needs at least ${MIN_POINTS} points, and this has ${rows.length}`);
  let points = rows.map(({ at }) => at);
  const { x: upper, y: lower } = points[0];
  if (Number.isInteger(upper) && Number.isInteger(lower) && upper > 1 && lower > 1) {
    if (upper + lower !== points.length - 1)
      throw new InputError(
        `line ${rows[0].line}: ${upper} and ${lower} points are announced, but ${points.length - 1} follow`,
      );
    points = [...points.slice(1, 1 + upper).reverse(), ...points.slice(1 + upper)];
  }
  const box = boxOf(points);
  const scale = DEFAULT_CHORD / widthOf(box);
  if (![points[0], last(points)].every(({ x }) => box.maxX - x < TRAILING_EDGE_TOLERANCE * widthOf(box)))
    throw new InputError(
      `line ${last(rows).line}: the points do not run from the trailing edge round the nose and back; the file may be cut short`,
    );
  const scaled = points
    .map(({ x, y }) => point(x * scale, y * scale))
    .filter((p, i, all) => i === 0 || distance(p, all[i - 1]) > 0);
  const curves = curvesThrough(scaled);
  const outline = { ...close(curves), source: UNNAMED_SOURCE };
  checkCoordinates(outline);
  return {
    outlines: [outline],
    units: {
      millimetres: scale,
      reason: `an airfoil has no size of its own: its chord is ${DEFAULT_CHORD} mm, unless a hot-wire operation sets another`,
    },
    warnings: airfoilWarnings(curves),
  };
}
