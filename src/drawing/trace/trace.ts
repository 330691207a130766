/**
 * Traces the dark areas of a picture to outlines:
 *
 * 1. The threshold is chosen, and a noisy or blurred picture is filtered until its edges are about a pixel wide.
 * 2. The edges are found as polygons, to a fraction of a pixel, and specks are dropped.
 * 3. The roughness of those polygons sets the tolerance.
 * 4. Each polygon is fitted with lines, arcs and cubics, so that none crosses another.
 */

import { sumBy } from "../../core/collections.js";
import { type Diagnostic, note, risk, warning } from "../../core/diagnostics.js";
import { formatAsTyped, formatCount, formatLength, formatNumber } from "../../core/format.js";
import { MAX_PHOTOGRAPH_OUTLINES, MAX_TRACED_OUTLINES, MAX_TRACED_POINTS } from "../../core/limits.js";
import { mention } from "../../core/mentions.js";
import { mapContour } from "../../geometry/curves/curve.js";
import { compose, mapPoint, scaling } from "../../geometry/primitives/affine.js";
import { boxOf, centreOf, sizeOf } from "../../geometry/primitives/box.js";
import { clamp, type Point } from "../../geometry/primitives/point.js";
import type { Outline, ReadOptions, Source } from "../drawing.js";
import { type Picture, pixelSizeOf, TRACE_LAYER, WHITE_LEVEL } from "../picture.js";
import { blurPicture, reducePicture } from "../picture-filters.js";
import { Chain } from "./chain.js";
import { type Edge, edgesOf } from "./edges.js";
import { bestShape, distanceTo } from "./shapes.js";
import { darkFrameShareOf, noiseOf, shadedShareOf, steepnessOf, type Tones, tonesOf } from "./tones.js";
import { fitOutlinesApart } from "./untangle.js";

/** By default, a speck is less than this many pixels across. */
const DEFAULT_SPECK_PIXELS = 2.5;
/** The note on specks gives the places of at most this many. */
const MAX_SPECK_PLACES = 50;
/** A picture has shades of its own if they make up this share of all that is not paper. */
const MIN_SHADED_SHARE = 0.1;
/** Its ground is dark if this share of its frame is. */
const MIN_DARK_FRAME_SHARE = 0.9;

/** A picture that cannot be traced gives no outlines, and a risk that says why. */
export function tracePicture(
  original: Picture,
  options: Pick<ReadOptions, "threshold" | "speck">,
): { outlines: Outline[]; warnings: Diagnostic[] } {
  const untraced = (reason: string) => ({
    outlines: [],
    warnings: [risk("picture-not-traced", `the picture is not traced, since ${reason}`)],
  });
  const tones = tonesOf(original);
  if (tones.ink === tones.paper) return untraced("it is all of one shade");
  const isAutomatic = options.threshold === undefined;
  const threshold =
    options.threshold === undefined ? (tones.ink + tones.paper) / 2 : (options.threshold / 100) * WHITE_LEVEL;
  const percent = `${formatNumber((100 * threshold) / WHITE_LEVEL, 0)}%`;
  const { picture, blur } = cleaned(original, tones, threshold);
  const pixel = pixelSizeOf(picture);
  const { speck = DEFAULT_SPECK_PIXELS * pixel } = options;
  const isShaded = isAutomatic && shadedShareOf(picture, tones) > MIN_SHADED_SHARE;
  const maxOutlines = isShaded && options.speck === undefined ? MAX_PHOTOGRAPH_OUTLINES : MAX_TRACED_OUTLINES;

  const edges: Edge[] = [];
  const specks: Point[] = [];
  let [speckCount, pointCount] = [0, 0];
  for (const edge of edgesOf(picture, threshold, tones)) {
    const box = boxOf(edge.points);
    if (Math.max(...sizeOf(box)) * pixel >= speck) {
      edges.push(edge);
      pointCount += edge.points.length;
    } else if (speckCount++ < MAX_SPECK_PLACES) specks.push(mapPoint(picture.map, centreOf(box)));
    if (edges.length > maxOutlines)
      return untraced(tooIntricate(`${maxOutlines.toLocaleString("en")} outlines`, speck));
    if (pointCount > MAX_TRACED_POINTS)
      return untraced(tooIntricate(`${MAX_TRACED_POINTS.toLocaleString("en")} pixels of edge`, speck));
  }
  if (edges.length === 0)
    return untraced(
      speckCount > 0
        ? `all its marks are specks, under ${formatLength(speck)} across; set a smaller ${mention("speck")}`
        : `nothing in it is darker than ${percent}; set a higher ${mention("threshold")}`,
    );

  const tolerance = toleranceFor(edges);
  const source: Source = { layers: [TRACE_LAYER], ids: [], colours: [], fill: { rule: "evenodd" }, isWhole: true };
  // The curves are fitted where lengths are pixels but angles are true, so that circles stay circles if the pixels are not square.
  const toSquare = compose(scaling(1 / pixel), picture.map);
  const chains = edges.map(
    ({ points }) =>
      new Chain(
        points.map((p) => mapPoint(toSquare, p)),
        tolerance,
        blur,
      ),
  );
  const { contours, unsmoothed } = fitOutlinesApart(chains);
  const outlines = contours.map((contour) => ({ ...mapContour(contour, scaling(pixel)), source }));
  const curves = formatCount(
    sumBy(outlines, (each) => each.curves.length),
    "curve",
  );
  const warnings = [
    note(
      "picture-traced",
      `traced what is darker than ${percent} (${isAutomatic ? "the automatic" : "the given"} ${mention("threshold")}) to ${formatCount(outlines.length, "outline")} of ${curves}, smoothing out up to ${formatLength(tolerance * pixel)}`,
    ),
  ];
  if (picture.width < original.width) {
    const pixels = `pixels of ${formatLength(pixel)}`;
    warnings.push(
      note("picture-blurred", `the picture's edges are soft, so it was averaged down to ${pixels} for tracing`),
    );
  }
  if (speckCount > 0) {
    const dropped = `dropped ${formatCount(speckCount, "speck or pinhole", "specks and pinholes")} under ${formatLength(speck)} across`;
    warnings.push(note("specks-dropped", `${dropped}; ${mention("speck")} sets that size`, { places: specks }));
  }
  if (unsmoothed.length > 0) {
    const message =
      "an outline runs too close to another to be smoothed, so it follows the pixels; use a picture with more of them";
    warnings.push(
      warning("outline-not-smoothed", message, { places: unsmoothed.map((p) => mapPoint(scaling(pixel), p)) }),
    );
  }
  if (isShaded) {
    const effect = `those lighter than ${percent} are left out and the rest are merged`;
    warnings.push(
      warning(
        "picture-shaded",
        `the picture has several shades, so ${effect}; look at the result, or set the ${mention("threshold")}`,
      ),
    );
  }
  if (darkFrameShareOf(picture, threshold) > MIN_DARK_FRAME_SHARE) {
    const remedy = `${mention("invert")} swaps dark and light`;
    warnings.push(
      warning("picture-ground-traced", `the picture's ground is traced, with its frame as an outline; ${remedy}`),
    );
  }
  return { outlines, warnings };
}

const tooIntricate = (limit: string, speck: number): string =>
  `it would have over ${limit}, as a photograph does. Engrave it with a laser (${mention("op", "image")}), carve it as a relief (${mention("op", "finish")}), or drop the small marks (${mention("speck", formatAsTyped(8 * speck))})`;

/** A picture is blurred if its noise is more than this share of its contrast. */
const MAX_NOISE_SHARE = 0.08;
/** Across a sharp edge, neighbouring pixels differ by at least this share of the contrast. */
const SHARP_STEEPNESS = 0.55;
/** Even a sharp picture rounds a corner to a radius of this many pixels. */
const MIN_BLUR = 0.7;
/** A picture is reduced by a factor in this range, and keeps at least this many pixels along its longer side. */
const [MIN_REDUCTION, MAX_REDUCTION] = [1.8, 16];
const MIN_REDUCED_SIDE = 200;

/** A blurred picture holds no detail that larger pixels would lose, and with those its corners are as sharp as any. `blur` is what is left, in pixels. */
function cleaned(original: Picture, { ink, paper }: Tones, threshold: number): { picture: Picture; blur: number } {
  const maxFactor = Math.min(MAX_REDUCTION, Math.max(original.width, original.height) / MIN_REDUCED_SIDE);
  let picture = noiseOf(original) > MAX_NOISE_SHARE * (paper - ink) ? blurPicture(original) : original;
  // Noise makes a soft edge seem steeper than it is, so it is measured again once the noise has been averaged out.
  for (let factor = 1; ; ) {
    const blur = (SHARP_STEEPNESS * (paper - ink)) / steepnessOf(picture, threshold);
    const further = Math.min(blur, maxFactor / factor);
    if (further < MIN_REDUCTION) return { picture, blur: clamp(blur, MIN_BLUR, MIN_REDUCTION) };
    factor *= further;
    picture = reducePicture(original, factor);
  }
}

/** The tolerance, in pixels, for clean anti-aliased edges, for staircases of pure black and white, and at the most. */
const [SMOOTH_TOLERANCE, STAIRCASE_TOLERANCE, MAX_TOLERANCE] = [0.15, 0.65, 1.5];
/** A picture has staircases if less than this share of the points on its edges lie by a grey pixel. */
const MIN_GREY_SHARE = 0.05;
/** A point's roughness is its distance from a circle through this many points to each side of it. */
const ROUGHNESS_REACH = 5;
const ROUGHNESS_SAMPLES = 5000;
/** Noise reaches this multiple of the median roughness. A staircase has no outliers, and reaches half of it. */
const TOLERANCE_PER_ROUGHNESS = 8;

function toleranceFor(edges: readonly Edge[]): number {
  const total = sumBy(edges, ({ points }) => points.length);
  const stride = Math.ceil(total / ROUGHNESS_SAMPLES);
  const roughness: number[] = [];
  for (const { points } of edges) {
    const chain = new Chain(points, 0, 0);
    // On a small loop, its own shape would pass for roughness.
    for (let i = 0; i < points.length && points.length > 8 * ROUGHNESS_REACH; i += stride) {
      const { shape } = bestShape(chain, i - ROUGHNESS_REACH, i + ROUGHNESS_REACH);
      roughness.push(distanceTo(shape, points[i]));
    }
  }
  const median = roughness.sort((a, b) => a - b)[roughness.length >> 1] ?? 0;
  const hasStaircases = sumBy(edges, ({ greyCount }) => greyCount) < MIN_GREY_SHARE * total;
  const tolerance = hasStaircases
    ? Math.max(STAIRCASE_TOLERANCE, (TOLERANCE_PER_ROUGHNESS / 2) * median)
    : Math.hypot(SMOOTH_TOLERANCE, TOLERANCE_PER_ROUGHNESS * median);
  return Math.min(tolerance, MAX_TOLERANCE);
}
