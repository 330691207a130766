/** What a viewer paints: marks of one colour each, of which the later cover the earlier. Lengths are millimetres. */

import type { FillRule } from "../../geometry/boolean/weld.js";
import type { Contour } from "../../geometry/curves/curve.js";
import type { Pen } from "../../geometry/offset/stroke.js";
import type { Affine } from "../../geometry/primitives/affine.js";

export interface DashPattern {
  /** The lengths of a dash, a gap, a dash and so on. There is an even number of them, and their sum is positive. */
  readonly lengths: readonly number[];
  /** How far into the pattern a line starts. */
  readonly phase: number;
}

/** The area inside contours. An open one counts as closed. */
export interface FilledShape {
  readonly kind: "fill";
  readonly contours: readonly Contour[];
  readonly rule: FillRule;
}

/** The area that a pen covers along contours. */
export interface StrokedShape {
  readonly kind: "stroke";
  readonly contours: readonly Contour[];
  readonly pen: Pen;
  readonly dashes?: DashPattern | undefined;
  /** If the pen is stretched, the stroke is made first and then mapped by this. It enlarges nothing. */
  readonly stretch?: Affine | undefined;
}

export type MarkShape = FilledShape | StrokedShape;

export interface Mark {
  readonly shape: MarkShape;
  /** As #rrggbb. */
  readonly colour: string;
  /** It shows only where all of these let it through. */
  readonly masks: readonly Mask[];
}

/** A mask lets paint through where the topmost of its own marks is light. A clip is a mask whose marks are all white. */
export interface Mask {
  readonly marks: readonly Mark[];
}
