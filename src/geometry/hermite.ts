/** PH quintics through two points with given derivatives, and how well they follow other points. */
import { PhCurve } from "./ph-curve.js";
import {
  add,
  along,
  clamp,
  complexProduct,
  complexQuotient,
  complexRoot,
  dot,
  norm,
  type Point,
  point,
  scale,
  subtract,
  type Vector,
} from "./point.js";
import { type Span, span, turnsLittle } from "./segment.js";

/**
 * Four quintics fit the data. In the chord's frame, principal square roots give the fair one
 * (Farouki and Neff, 1995). Nothing is returned if even that turns too far to be one span.
 */
export function hermiteSpan(start: Point, leaving: Vector, end: Point, arriving: Vector): Span | undefined {
  const chord = subtract(end, start);
  if (!(dot(leaving, chord) > 0 && dot(arriving, chord) > 0)) return undefined;
  const d0 = complexQuotient(leaving, chord);
  const d1 = complexQuotient(arriving, chord);
  const w0 = complexRoot(d0);
  const w2 = complexRoot(d1);
  const root = complexRoot(along(along(point(120, 0), add(d0, d1), -15), complexProduct(w0, w2), 10));
  const w1 = along(scale(root, 1 / 4), add(w0, w2), -3 / 4);
  const frame = complexRoot(chord);
  const preimage = [w0, w1, w2].map((w) => complexProduct(w, frame));
  const curve = new PhCurve(
    start,
    preimage.map((w) => w.x),
    preimage.map((w) => w.y),
  );
  const piece = span(start, end, curve, 0, 1, 0);
  return turnsLittle(piece) ? piece : undefined;
}

const PROJECTION_STEPS = 3;

/** No more of the span than this may lie between the feet of two samples, unwatched. */
const WIDEST_GAP = 0.25;

/** True if the samples, taken in order along the original, are all within `tolerance` of a Hermite span and cover it. */
export function follows({ curve }: Span, samples: readonly Point[], tolerance: number): boolean {
  let t = 0;
  let stride = 1 / (samples.length + 1);
  for (const sample of samples) {
    const previous = t;
    t = Math.min(1, t + stride);
    for (let step = 0; ; step++) {
      const miss = subtract(sample, curve.pointAt(t));
      if (norm(miss) <= tolerance) break;
      if (step === PROJECTION_STEPS) return false;
      t = clamp(t + dot(miss, curve.tangentAt(t)) / curve.speedAt(t), 0, 1);
    }
    stride = Math.max(0, t - previous);
    if (stride > WIDEST_GAP) return false;
  }
  return 1 - t <= WIDEST_GAP;
}
