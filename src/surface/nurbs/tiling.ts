/** A tiling of a surface's parameters by cells of unequal size. All the cells that meet at a point share one vertex. */

import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { pointAt, spanAt } from "./evaluate.js";
import {
  AXES,
  type Axis,
  type Closure,
  closureOf,
  cornersOf,
  type Net,
  orderByAxis,
  otherAxis,
  rangeOf,
  type Uv,
} from "./net.js";

export interface Vertex {
  readonly id: number;
  readonly point: Vec3;
}

/** A vertex as one cell sees it. The cells on the two sides of a seam give it different parameters. */
export interface CellVertex {
  readonly uv: Uv;
  readonly vertex: Vertex;
}

export class Tiling {
  readonly closure: Closure;
  /**
   * For each axis, the lines that run along it, keyed by their other parameter. Each lists the sorted parameters of its
   * vertices.
   */
  private readonly lines: Map<number, number[]>[];
  private readonly vertices = new Map<number, Map<number, Vertex>>();
  private count = 0;

  /** `cells` holds the corners of each cell, as `cornersOf` gives them. */
  constructor(
    private readonly surface: Net,
    cells: readonly (readonly Uv[])[],
  ) {
    this.closure = closureOf(surface);
    this.lines = AXES.map((axis) => {
      const lines = new Map<number, Set<number>>();
      for (const corners of cells) {
        for (const uv of corners) {
          const across = this.mergeSeam(otherAxis(axis), uv[otherAxis(axis)]);
          lines.set(across, (lines.get(across) ?? new Set<number>()).add(uv[axis]));
        }
      }
      return new Map([...lines].map(([across, values]) => [across, [...values].sort((a, b) => a - b)]));
    });
  }

  /**
   * Returns a cell's four sides, counter-clockwise. Each lists its first corner, then the neighbours' corners on it.
   */
  sidesOf(corners: readonly Uv[]): CellVertex[][] {
    return corners.map((from, side) => {
      const axis = AXES[side % 2];
      const across = from[otherAxis(axis)];
      const line = this.lines[axis].get(this.mergeSeam(otherAxis(axis), across)) ?? [];
      const end = corners[(side + 1) % 4][axis];
      const step = side < 2 ? 1 : -1;
      const vertices: CellVertex[] = [];
      let i = spanAt(line, from[axis]);
      if (line[i] < from[axis]) i++;
      for (; (end - line[i]) * step > 0; i += step) {
        const uv = orderByAxis(axis, line[i], across);
        vertices.push({ uv, vertex: this.vertexAt(uv) });
      }
      return vertices;
    });
  }

  /** On a closed axis, maps the high end of the range to the low end, since they are the same line. */
  private mergeSeam(axis: Axis, t: number): number {
    const [low, high] = rangeOf(this.surface, axis);
    return this.closure.seams[axis] && t === high ? low : t;
  }

  private vertexAt(uv: Uv): Vertex {
    const [u, v] = [this.mergeSeam(0, uv[0]), this.mergeSeam(1, uv[1])];
    const column = this.vertices.get(u) ?? new Map<number, Vertex>();
    const vertex = column.get(v) ?? { id: this.count++, point: pointAt(this.surface, this.poleAt([u, v]) ?? [u, v]) };
    this.vertices.set(u, column.set(v, vertex));
    return vertex;
  }

  /** All the vertices of a pole are evaluated at one place, so that they agree to the last bit. */
  private poleAt(uv: Uv): Uv | undefined {
    for (const axis of AXES) {
      const end = rangeOf(this.surface, axis).indexOf(uv[axis]);
      if (this.closure.poles[axis][end])
        return orderByAxis(axis, uv[axis], cornersOf(this.surface)[0][otherAxis(axis)]);
    }
    return undefined;
  }
}
