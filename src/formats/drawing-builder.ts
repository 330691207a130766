import { addTo } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { formatList } from "../core/format.js";
import { checkLimit, MAX_ELEMENTS } from "../core/limits.js";
import { checkCurves, checkRange, type Outline, type Source } from "../drawing/drawing.js";
import type { Contour } from "../geometry/curves/curve.js";

export const checkElements = (amount: number): void => checkLimit(amount, MAX_ELEMENTS, "elements, copies included");

/** What a reader has gathered from a file: its outlines, and what it left out or could not honour. */
export class DrawingBuilder {
  readonly outlines: Outline[] = [];
  private readonly omitted = new Map<string, string[]>();
  private curves = 0;

  add(contour: Contour, source: Source): void {
    checkRange(contour);
    this.curves += contour.curves.length;
    checkCurves(this.curves);
    this.outlines.push({ closed: contour.closed, curves: contour.curves, source });
  }

  /** `kind` is the start of a warning; `item` names one thing of that kind and where it is. */
  omit(kind: string, item: string): void {
    addTo(this.omitted, kind, item);
  }

  /** One for each kind of omission. */
  get warnings(): Warning[] {
    return [...this.omitted].map(([kind, items]) => ({ message: `${kind}: ${formatList([...new Set(items)])}` }));
  }
}
