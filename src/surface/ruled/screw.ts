/**
 * Ruled surfaces from control lines, after Ding and Zhang, "Dual Space Drawing Methods for Ruled Surfaces with Particular
 * Shapes" (2006). A line is the dual unit vector x + ε(p × x), with ε² = 0.
 */

import { addScaled, cross3, dot3, length3, subtract3, unit3, type Vec3, ZERO } from "../../geometry/primitives/vec3.js";

/** A line in space, as its unit direction and its moment about the origin. */
export interface DualLine {
  readonly direction: Vec3;
  readonly moment: Vec3;
}

/** A family of lines, which gives a ruling for each parameter from 0 to 1. */
export type LineFamily = (t: number) => DualLine;

/** Returns the line through `point` in the direction `along`, which need not be a unit vector. */
export function lineThrough(point: Vec3, along: Vec3): DualLine {
  const direction = unit3(along);
  return { direction, moment: cross3(point, direction) };
}

/** The point of a line that is nearest to the origin. */
export const footOf = ({ direction, moment }: DualLine): Vec3 => cross3(direction, moment);

/**
 * Two lines count as parallel if the sine of their angle is below this. Their common perpendicular is then lost in
 * rounding.
 */
const PARALLEL_TOLERANCE = 1e-7;

/**
 * Rotates a line by `angle` about an axis, and translates it by `slide` along that axis. The operator is I + sin θ̂·[ŝ]
 * + (1 − cos θ̂)·[ŝ]², with θ̂ = angle + ε·slide.
 */
export function screw(line: DualLine, axis: DualLine, angle: number, slide: number): DualLine {
  const crossAxis = ({ direction, moment }: DualLine): DualLine => ({
    direction: cross3(axis.direction, direction),
    moment: addScaled(cross3(axis.direction, moment), cross3(axis.moment, direction), 1),
  });
  const addDualMultiple = (sum: DualLine, term: DualLine, real: number, dual: number): DualLine => ({
    direction: addScaled(sum.direction, term.direction, real),
    moment: addScaled(addScaled(sum.moment, term.moment, real), term.direction, dual),
  });
  const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
  return addDualMultiple(
    addDualMultiple(line, crossAxis(line), sine, slide * cosine),
    crossAxis(crossAxis(line)),
    1 - cosine,
    slide * sine,
  );
}

/**
 * Returns the line at the fraction `t` of the screw motion from `a` to `b`. Parallel lines are simply translated, and
 * must not point in opposite directions.
 */
function screwBetween(a: DualLine, b: DualLine, t: number): DualLine {
  const normal = cross3(a.direction, b.direction);
  const sine = length3(normal);
  const [p, q] = [footOf(a), footOf(b)];
  if (sine < PARALLEL_TOLERANCE)
    return lineThrough(
      addScaled(p, subtract3(q, p), t),
      addScaled(a.direction, subtract3(b.direction, a.direction), t),
    );
  const distanceAlongA = dot3(cross3(subtract3(q, p), b.direction), normal) / (sine * sine);
  const axis = lineThrough(addScaled(p, a.direction, distanceAlongA), normal);
  const angle = Math.atan2(sine, dot3(a.direction, b.direction));
  return screw(a, axis, t * angle, t * dot3(subtract3(q, p), axis.direction));
}

/**
 * Builds a ruled surface by de Casteljau's algorithm, with the screw motion in place of linear interpolation. The
 * surface starts on the first line and ends on the last.
 */
export function fromControlLines(lines: readonly DualLine[]): LineFamily {
  return (t) => {
    let row = lines;
    while (row.length > 1) row = row.slice(1).map((next, i) => screwBetween(row[i], next, t));
    return row[0];
  };
}

const X_AXIS = lineThrough(ZERO, [1, 0, 0]);
const Z_AXIS = lineThrough(ZERO, [0, 0, 1]);

/**
 * The surface y = k·x·z, for x within ±width/2. Each ruling is the z axis, translated by x along the x axis and rotated
 * about it by arctan(k·x).
 */
export function hyperbolicParaboloid(k: number, width: number): LineFamily {
  return (t) => screw(Z_AXIS, X_AXIS, -Math.atan(k * width * (t - 0.5)), width * (t - 0.5));
}

const revolved =
  (line: DualLine): LineFamily =>
  (t) =>
    screw(line, Z_AXIS, 2 * Math.PI * t, 0);
const verticalLine = (radius: number): DualLine => screw(Z_AXIS, X_AXIS, 0, radius);

/** The surface x² + y² = radius². It goes once around the z axis counter-clockwise, as do `cone` and `hyperboloid`. */
export const cylinder = (radius: number): LineFamily => revolved(verticalLine(radius));

/** The surface x² + y² = (radius − z·tan tilt)². Its rulings are a cylinder's, tilted about the tangent of the base. */
export const cone = (radius: number, tilt: number): LineFamily =>
  revolved(screw(verticalLine(radius), lineThrough([radius, 0, 0], [0, -1, 0]), tilt, 0));

/** The surface x² + y² − (z·tan tilt)² = radius². Its rulings are a cylinder's, tilted about the radius. */
export const hyperboloid = (radius: number, tilt: number): LineFamily =>
  revolved(screw(verticalLine(radius), X_AXIS, tilt, 0));
