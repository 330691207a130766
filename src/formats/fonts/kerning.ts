/**
 * Derives kerning from the glyphs' shapes, for a stroke font that has no kerning table. A pair could close up until its
 * strokes were as near as its bounding boxes were before, or as near as round letters stand. It is closed up by half of
 * that, so HH is unchanged and AV tightens. Lengths are fractions of the height of a capital.
 */

import { equalSteps, pointsOn } from "../../geometry/curves/bezier.js";
import { type Contour, toBezier } from "../../geometry/curves/curve.js";
import { clamp, lerp, type Point } from "../../geometry/primitives/point.js";

/** No pair is kerned to a smaller gap than this, which is about the gap in "oo". */
const MIN_CLEARANCE = 0.3;
const KERNING_FRACTION = 0.5;
/**
 * Kerning below the minimum would not be visible, and kerning above the maximum would hide a full stop under its
 * letter.
 */
const [MIN_KERNING, MAX_KERNING] = [0.01, 0.2];

/** A glyph is measured in horizontal rows. The top and bottom rows also include whatever lies beyond them. */
const ROWS = 80;
const ROW_HEIGHT = 0.025;
const BOTTOM_ROW_Y = -0.5;
const CHORDS_PER_CURVE = 16;

/**
 * For each row of a glyph, the space from its origin to its first stroke, and from its last stroke to its advance
 * width.
 */
export interface Margins {
  readonly left: readonly number[];
  readonly right: readonly number[];
}

/**
 * Measures a glyph's margins. `height` is the height of a capital and `baseline` is the y of its foot, both in the
 * font's units.
 */
export function marginsOf(contours: readonly Contour[], advance: number, height: number, baseline: number): Margins {
  const [left, right] = [0, 1].map(() => new Array<number>(ROWS).fill(Infinity));
  const levelOf = ({ y }: Point): number => ((y - baseline) / height - BOTTOM_ROW_Y) / ROW_HEIGHT;
  const addChord = (a: Point, b: Point): void => {
    const [from, to] = [levelOf(a), levelOf(b)];
    const [first, last] = [from, to].map((level) => clamp(Math.floor(level), 0, ROWS - 1)).sort((p, q) => p - q);
    for (let row = first; row <= last; row++) {
      const sides = [row === first ? -Infinity : row, row === last ? Infinity : row + 1];
      for (const { x } of sides.map((level) => lerp(a, b, clamp((level - from) / (to - from), 0, 1)))) {
        left[row] = Math.min(left[row], x / height);
        right[row] = Math.min(right[row], (advance - x) / height);
      }
    }
  };
  for (const curve of contours.flatMap(({ curves }) => curves)) {
    const between = curve.kind === "line" ? [] : pointsOn(toBezier(curve), equalSteps(CHORDS_PER_CURVE));
    const points = [curve.start, ...between, curve.end];
    for (let i = 1; i < points.length; i++) addChord(points[i - 1], points[i]);
  }
  return { left, right };
}

/**
 * Only a letter followed by a letter, full stop or comma is kerned. Digits stay in their columns, and other signs keep
 * their spacing.
 */
export const isKerned = (pair: string): boolean => /^\p{L}[\p{L}.,]$/u.test(pair);

/** Returns the distance by which the second glyph is moved towards the first. */
export function kerningBetween({ right }: Margins, { left }: Margins): number {
  const clearance = Math.max(MIN_CLEARANCE, Math.min(...right) + Math.min(...left));
  let room = Infinity;
  for (let i = 0; i < ROWS; i++) {
    for (let j = 0; j < ROWS; j++) {
      const rise = Math.max(0, Math.abs(i - j) - 1) * ROW_HEIGHT;
      if (rise < clearance) room = Math.min(room, right[i] + left[j] - Math.sqrt(clearance ** 2 - rise ** 2));
    }
  }
  return KERNING_FRACTION * room >= MIN_KERNING ? Math.min(KERNING_FRACTION * room, MAX_KERNING) : 0;
}
