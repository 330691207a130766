import { addTo } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import { formatList } from "../core/format.js";
import { checkLimit, MAX_ELEMENTS } from "../core/limits.js";
import { checkCoordinates, checkCurveCount, type Outline, type Source } from "../drawing/drawing.js";
import type { Contour } from "../geometry/curves/curve.js";

export const checkElementCount = (count: number): void => checkLimit(count, MAX_ELEMENTS, "elements, copies included");

/** What a reader has gathered from a file: its outlines, and what it left out or could not honour. */
export class DrawingBuilder {
  readonly outlines: Outline[] = [];
  private readonly reported = new Map<string, string[]>();
  private curves = 0;

  add(contour: Contour, source: Source): void {
    checkCoordinates(contour);
    this.curves += contour.curves.length;
    checkCurveCount(this.curves);
    this.outlines.push({ closed: contour.closed, curves: contour.curves, source });
  }

  /** `kind` is the start of a warning; `item` names one thing of that kind and where it is. */
  warn(kind: string, item: string): void {
    addTo(this.reported, kind, item);
  }

  /** One for each kind of omission. */
  get warnings(): Warning[] {
    return [...this.reported].map(([kind, items]) => ({ message: `${kind}: ${formatList([...new Set(items)])}` }));
  }
}
