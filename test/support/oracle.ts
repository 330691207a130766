/** Brute-force geometry on control points. It uses none of the product's curve arithmetic. */

import { toContourJson } from "../../src/index.js";

export const piecesOf = (paths) => paths.flatMap((path) => toContourJson(path).pieces);

export function evaluate({ points, weights }, t) {
  const x = points.map((p, i) => p[0] * weights[i]);
  const y = points.map((p, i) => p[1] * weights[i]);
  const w = [...weights];
  for (let size = w.length - 1; size > 0; size--) {
    for (let i = 0; i < size; i++) {
      x[i] += t * (x[i + 1] - x[i]);
      y[i] += t * (y[i + 1] - y[i]);
      w[i] += t * (w[i + 1] - w[i]);
    }
  }
  return { x: x[0] / w[0], y: y[0] / w[0] };
}

export const distanceBetween = (p, q) => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);

export function samples(piece, steps) {
  return Array.from({ length: steps + 1 }, (_, i) => evaluate(piece, i / steps));
}

/**
 * Returns a function that gives the distance from a point to the paths. It takes dense samples, and refines each local
 * minimum by ternary search.
 */
export function distanceTo(paths, steps = 24) {
  const tables = piecesOf(paths).map((piece) => {
    const points = samples(piece, steps);
    return { piece, points, maxSpacing: Math.max(...points.slice(1).map((p, i) => distanceBetween(p, points[i]))) };
  });
  return (p) => {
    const rows = tables.map(({ points }) => points.map((q) => distanceBetween(p, q)));
    let nearest = rows.reduce((low, row) => Math.min(low, ...row), Infinity);
    for (const [k, { piece, maxSpacing }] of tables.entries()) {
      const row = rows[k];
      for (let i = 0; i <= steps; i++) {
        if (row[i] - maxSpacing > nearest || row[i - 1] < row[i] || row[i + 1] < row[i]) continue;
        let [low, high] = [Math.max(0, i - 1) / steps, Math.min(steps, i + 1) / steps];
        for (let step = 0; step < 60; step++) {
          const third = (high - low) / 3;
          if (distanceBetween(p, evaluate(piece, low + third)) < distanceBetween(p, evaluate(piece, high - third)))
            high -= third;
          else low += third;
        }
        nearest = Math.min(nearest, distanceBetween(p, evaluate(piece, low)));
      }
    }
    return nearest;
  };
}

/** Returns a function that gives the winding number of the loops round a point, which must not be near them. */
export function windingOf(loops, steps = 48) {
  const polylines = piecesOf(loops).map((piece) => samples(piece, piece.points.length === 2 ? 1 : steps));
  return (p) => {
    let winding = 0;
    for (const points of polylines) {
      for (let i = 1; i < points.length; i++) {
        const [a, b] = [points[i - 1], points[i]];
        const rises = Number(b.y > p.y) - Number(a.y > p.y);
        if (rises && a.x + ((p.y - a.y) / (b.y - a.y)) * (b.x - a.x) > p.x) winding += rises;
      }
    }
    return winding;
  };
}

export function isConnected({ closed, segments }) {
  return segments.every((segment, i) => (i === 0 && !closed) || segment.start === segments.at(i - 1).end);
}
