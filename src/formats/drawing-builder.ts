import type { Diagnostic } from "../core/diagnostics.js";
import { formatList } from "../core/format.js";
import { checkLimit, MAX_ELEMENTS } from "../core/limits.js";
import { fromTemplate, templateOf } from "../core/mentions.js";
import { checkCoordinates, checkCurveCount, type Outline, type Source } from "../drawing/drawing.js";
import type { Contour } from "../geometry/curves/curve.js";

export const checkElementCount = (count: number): void => checkLimit(count, MAX_ELEMENTS, "elements, copies included");

/** What a reader has gathered from a file: its outlines, and what it left out or could not honour. */
export class DrawingBuilder {
  readonly outlines: Outline[] = [];
  private readonly reported = new Map<string, { kind: Diagnostic; items: Set<string> }>();
  private curves = 0;

  add(contour: Contour, source: Source): void {
    checkCoordinates(contour);
    this.curves += contour.curves.length;
    checkCurveCount(this.curves);
    this.outlines.push({ closed: contour.closed, curves: contour.curves, source });
  }

  /** `kind` is the start of a warning; `item` names one thing of that kind and where it is. */
  warn(kind: Diagnostic, item: string): void {
    const entry = this.reported.get(kind.message);
    if (entry) entry.items.add(item);
    else this.reported.set(kind.message, { kind, items: new Set([item]) });
  }

  /** One for each kind of omission. */
  get warnings(): Diagnostic[] {
    return [...this.reported.values()].map(({ kind, items }) => ({
      ...kind,
      ...fromTemplate(`${templateOf(kind)}: ${formatList([...items])}`),
    }));
  }
}
