import { addTo } from "../collections.js";
import { checkRange, type Outline, type Source } from "../drawing/drawing.js";
import { InputError } from "../errors.js";
import type { Contour } from "../geometry/curve.js";
import type { Warning } from "../warning.js";
import { some } from "../words.js";

/** Clones and blocks multiply, so a small file can ask for any amount of work. */
const MOST_VISITS = 1e6;
const MOST_CURVES = 1e6;

/** What a reader has gathered from a file: its outlines, and what it left out or could not honour. */
export class Harvest {
  readonly outlines: Outline[] = [];
  private readonly omitted = new Map<string, string[]>();
  private visits = 0;
  private curves = 0;

  countVisit(): void {
    if (++this.visits > MOST_VISITS)
      throw new InputError(`the drawing has more than ${MOST_VISITS} elements, copies included`);
  }

  add(contour: Contour, source: Source): void {
    checkRange(contour);
    this.curves += contour.curves.length;
    if (this.curves > MOST_CURVES) throw new InputError(`the drawing has more than ${MOST_CURVES} curves`);
    this.outlines.push({ closed: contour.closed, curves: contour.curves, source });
  }

  /** `kind` is the start of a warning; `item` names one thing of that kind and where it is. */
  omit(kind: string, item: string): void {
    addTo(this.omitted, kind, item);
  }

  /** One for each kind of omission. */
  get warnings(): Warning[] {
    return [...this.omitted].map(([kind, items]) => ({ message: `${kind}: ${some([...new Set(items)])}` }));
  }
}
