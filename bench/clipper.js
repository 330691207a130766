// Computes offsets with Clipper2 in WebAssembly, as fast as its bindings allow: whole buffers go in and out, and no
// BigInt is created.

import { createRequire } from "node:module";

const clipper = await createRequire(import.meta.url)("clipper2-wasm")();

/** Clipper2 works in integers of 0.00001 mm. */
const UNITS_PER_MM = 1e5;
/** A vertex is three 64-bit integers: x, y and z. */
const WORDS_PER_VERTEX = 6;
/** Each level is simplified by this fraction of the tolerance before the next level is made from it. */
const SIMPLIFY_FRACTION = 0.25;

/** Flattens lines, quadratics and cubics to [x, y, x, y, ...]. Wang's bound gives the number of equal steps. */
function flatten(curves, tolerance) {
  const coordinates = [];
  for (const curve of curves) {
    coordinates.push(curve.start.x, curve.start.y);
    if (curve.kind === "line") continue;
    const { points } = curve;
    const degree = points.length - 1;
    let maxSecondDifference = 0;
    for (let i = 2; i <= degree; i++) {
      const x = points[i].x - 2 * points[i - 1].x + points[i - 2].x;
      const y = points[i].y - 2 * points[i - 1].y + points[i - 2].y;
      maxSecondDifference = Math.max(maxSecondDifference, Math.sqrt(x * x + y * y));
    }
    const steps = Math.ceil(Math.sqrt((degree * (degree - 1) * maxSecondDifference) / (8 * tolerance)));
    const [a, b, c, d] = points;
    for (let step = 1; step < steps; step++) {
      const t = step / steps;
      const s = 1 - t;
      if (degree === 2) {
        coordinates.push(s * s * a.x + 2 * s * t * b.x + t * t * c.x, s * s * a.y + 2 * s * t * b.y + t * t * c.y);
      } else {
        coordinates.push(
          s * s * (s * a.x + 3 * t * b.x) + t * t * (3 * s * c.x + t * d.x),
          s * s * (s * a.y + 3 * t * b.y) + t * t * (3 * s * c.y + t * d.y),
        );
      }
    }
  }
  return coordinates;
}

function toPaths(polygons) {
  const paths = new clipper.Paths64();
  for (const coordinates of polygons) {
    const words = new Int32Array((coordinates.length / 2) * WORDS_PER_VERTEX);
    for (let i = 0; i < coordinates.length; i++) {
      const at = (i >> 1) * WORDS_PER_VERTEX + 2 * (i & 1);
      words[at] = Math.round(coordinates[i] * UNITS_PER_MM);
      words[at + 1] = words[at] >> 31;
    }
    const path = new clipper.Path64();
    path.assign(new BigInt64Array(words.buffer));
    paths.push_back(path);
    path.delete();
  }
  return paths;
}

function fromPaths(paths) {
  return Array.from({ length: paths.size() }, (_, k) => {
    const path = paths.get(k);
    const view = path.view();
    const words = new Int32Array(view.buffer, view.byteOffset, 2 * view.length);
    const coordinates = new Float64Array((2 * words.length) / WORDS_PER_VERTEX);
    for (let i = 0; i < coordinates.length; i++) {
      coordinates[i] = words[(i >> 1) * WORDS_PER_VERTEX + 2 * (i & 1)] / UNITS_PER_MM;
    }
    path.delete();
    return coordinates;
  });
}

/**
 * Returns the polygons of `count` levels, `step` apart. Each level is offset from the previous one, which is the
 * fastest way with Clipper2.
 */
export function clipperLevels(drawing, step, count, tolerance) {
  const { JoinType, EndType } = clipper;
  const arcTolerance = tolerance * UNITS_PER_MM;
  let paths = toPaths(drawing.outlines.map(({ curves }) => flatten(curves, tolerance)));
  const replace = (next) => {
    paths.delete();
    paths = next;
  };
  const levels = Array.from({ length: count }, () => {
    replace(clipper.InflatePaths64(paths, step * UNITS_PER_MM, JoinType.Round, EndType.Polygon, 2, arcTolerance));
    if (count > 1) replace(clipper.SimplifyPaths64(paths, SIMPLIFY_FRACTION * arcTolerance, true));
    return fromPaths(paths);
  });
  paths.delete();
  return levels;
}
