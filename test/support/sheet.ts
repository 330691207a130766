/** An oracle for whole jobs. It cuts a grid of heights with a flat tool, and shares no code with the product. */

import { movesIn } from "./programs.js";

/** The points of a move, at most `step` apart. */
export function pointsOfMove({ G, X, Y, Z, I, J, from }, step) {
  const [cx, cy] = G > 1 ? [from.X + I, from.Y + J] : [0, 0];
  const [radius, start] = [Math.hypot(from.X - cx, from.Y - cy), Math.atan2(from.Y - cy, from.X - cx)];
  const turn = (Math.atan2(Y - cy, X - cx) - start + 4 * Math.PI) % (2 * Math.PI);
  const sweep = G === 3 ? turn : turn - 2 * Math.PI;
  const count = Math.max(1, Math.ceil((G > 1 ? radius * Math.abs(sweep) : Math.hypot(X - from.X, Y - from.Y)) / step));
  return Array.from({ length: count + 1 }, (_, i) => {
    const t = i / count;
    const z = from.Z + t * (Z - from.Z);
    return G > 1
      ? [cx + radius * Math.cos(start + t * sweep), cy + radius * Math.sin(start + t * sweep), z]
      : [from.X + t * (X - from.X), from.Y + t * (Y - from.Y), z];
  });
}

export class Sheet {
  constructor([left, front, right, back], cell) {
    Object.assign(this, {
      left,
      front,
      cell,
      columns: Math.ceil((right - left) / cell),
      rows: Math.ceil((back - front) / cell),
    });
    this.heights = new Float32Array(this.columns * this.rows);
  }

  centreOf = (i) => [
    this.left + ((i % this.columns) + 0.5) * this.cell,
    this.front + (Math.floor(i / this.columns) + 0.5) * this.cell,
  ];
  cellAt = (x, y) => Math.floor((y - this.front) / this.cell) * this.columns + Math.floor((x - this.left) / this.cell);

  stamp([x, y, z], radius) {
    const { cell, columns, heights } = this;
    const [u, v, r] = [(x - this.left) / cell - 0.5, (y - this.front) / cell - 0.5, radius / cell];
    for (let row = Math.ceil(v - r); row <= v + r; row++) {
      const half = Math.sqrt(r * r - (row - v) ** 2);
      for (let i = row * columns + Math.ceil(u - half); i <= row * columns + u + half; i++)
        if (z < heights[i]) heights[i] = z;
    }
  }

  cut(gcode, radius) {
    for (const move of movesIn(gcode))
      if (Math.min(move.Z, move.from.Z) < 0) for (const p of pointsOfMove(move, this.cell)) this.stamp(p, radius);
    return this;
  }

  /** Marks the cells that are joined to the sheet's corner by stock above `bottom`. */
  held(bottom) {
    const isHeld = new Uint8Array(this.heights.length).fill(1, 0, 1);
    const queue = [0];
    for (const i of queue) {
      for (const next of [i + 1, i - 1, i + this.columns, i - this.columns]) {
        if (isHeld[next] !== 0 || this.heights[next] <= bottom) continue;
        isHeld[next] = 1;
        queue.push(next);
      }
    }
    return isHeld;
  }
}

/** A laser's burns in order. Each has the points from where the beam comes on to where it goes off. */
export function burnsIn(gcode, step) {
  const burns = [[]];
  for (const move of movesIn(gcode))
    if (move.G === 0) burns.push([]);
    else burns.at(-1).push(...pointsOfMove(move, step));
  return burns.filter((points) => points.length > 0);
}

/** How many burns run through a piece that an earlier burn has cut loose. */
export function countLooseBurns(gcode, box, cell = 0.25) {
  const sheet = new Sheet(box, cell);
  return burnsIn(gcode, cell / 2).filter((points) => {
    const isHeld = sheet.held(-1);
    const loose = points.filter(([x, y]) =>
      [0, 1, -1, sheet.columns, -sheet.columns].every((side) => {
        const i = sheet.cellAt(x, y) + side;
        return sheet.heights[i] === 0 && !isHeld[i];
      }),
    );
    for (const [x, y] of points) sheet.stamp([x, y, -1], 0.75 * cell);
    return loose.length > 0;
  }).length;
}
