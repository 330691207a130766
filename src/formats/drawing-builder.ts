/** Collects the outlines and the warnings that a reader finds in a file, and enforces the limits on their size. */

import type { Diagnostic } from "../core/diagnostics.js";
import { formatList } from "../core/format.js";
import { checkLimit, MAX_ELEMENTS } from "../core/limits.js";
import { fromTemplate, templateOf } from "../core/mentions.js";
import { checkCoordinates, checkCurveCount, type OmittedArt, type Outline, type Source } from "../drawing/drawing.js";
import type { Inclusion } from "../drawing/reading-choices.js";
import type { Contour } from "../geometry/curves/curve.js";

export const checkElementCount = (count: number): void => checkLimit(count, MAX_ELEMENTS, "elements, copies included");

/** Holds a file's outlines, and reports of what was skipped or could not be read exactly. */
export class DrawingBuilder {
  readonly outlines: Outline[] = [];
  private readonly reported = new Map<string, { kind: Diagnostic; items: Set<string> }>();
  private readonly omissions = new Map<string, OmittedArt>();
  private curves = 0;

  add(contour: Contour, source: Source): void {
    checkCoordinates(contour);
    this.curves += contour.curves.length;
    checkCurveCount(this.curves);
    this.outlines.push({ closed: contour.closed, curves: contour.curves, source });
  }

  /** Records something that `include` would bring in, so that a selection which names it can say so. */
  omit(kind: Inclusion, source: Source): void {
    this.omissions.set(JSON.stringify([kind, source.layers, source.ids, source.colours]), { kind, source });
  }

  get omitted(): OmittedArt[] {
    return [...this.omissions.values()];
  }

  /**
   * Reports one item, such as an element and its line. Items of the same `kind` are listed together after its message.
   */
  warn(kind: Diagnostic, item: string): void {
    const entry = this.reported.get(kind.message);
    if (entry) entry.items.add(item);
    else this.reported.set(kind.message, { kind, items: new Set([item]) });
  }

  /** Returns one diagnostic for each kind, which lists its items. */
  get warnings(): Diagnostic[] {
    return [...this.reported.values()].map(({ kind, items }) => ({
      ...kind,
      ...fromTemplate(`${templateOf(kind)}: ${formatList([...items])}`),
    }));
  }
}
