/**
 * Meshes a grid of heights with few triangles, by greedy insertion (Garland and Heckbert, 1995). It starts with two
 * triangles, and keeps adding the grid point that lies furthest above or below the mesh. Edges are flipped so that the
 * mesh stays a Delaunay triangulation, which avoids slivers.
 */

/** Heights at whole x and y, row by row. It has at least two columns and two rows. */
export interface HeightField {
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array;
}

export interface FieldMesh {
  /** Each triangle takes three indices into the field, which run from +x towards +y. */
  readonly corners: Int32Array;
  /** No point of the grid is further above or below the mesh than this. */
  readonly error: number;
}

/** It stops when the error is within `tolerance`, or when there are `maxTriangles`. */
export function meshHeightField(field: HeightField, tolerance: number, maxTriangles: number): FieldMesh {
  const mesh = new Triangulation(field, Math.min(maxTriangles, 2 * field.values.length));
  while (mesh.error > tolerance && mesh.hasRoom) mesh.refine();
  return { corners: mesh.corners.slice(0, 3 * mesh.count), error: mesh.error };
}

/** Triangle t has the edges 3t, 3t + 1 and 3t + 2. Each runs from the corner of the same index to the next one. */
const nextOf = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
const NO_EDGE = -1;

class Triangulation {
  count = 2;
  readonly corners: Int32Array;
  /** For each edge, the same edge in the neighbouring triangle. */
  private readonly twins: Int32Array;
  /** For each triangle, the grid point in it that is furthest from it. */
  private readonly candidates: Int32Array;
  /** A tournament tree: the errors of the triangles from the index `capacity` on, and at n the larger of 2n and 2n + 1. */
  private readonly errors: Float64Array;
  private readonly changed = new Set<number>();

  constructor(
    private readonly field: HeightField,
    private readonly capacity: number,
  ) {
    this.corners = new Int32Array(3 * capacity);
    this.twins = new Int32Array(3 * capacity);
    this.candidates = new Int32Array(capacity);
    this.errors = new Float64Array(2 * capacity);
    const { width, values } = field;
    const far = values.length - 1;
    this.setTriangle(0, far, 0, width - 1, NO_EDGE, NO_EDGE, NO_EDGE);
    this.setTriangle(1, 0, far, far - width + 1, 0, NO_EDGE, NO_EDGE);
    this.measureChanged();
  }

  get error(): number {
    return this.errors[1];
  }

  get hasRoom(): boolean {
    return this.count + 2 <= this.capacity;
  }

  /** Adds the point with the largest error. */
  refine(): void {
    const { errors, capacity, corners, twins } = this;
    let node = 1;
    while (node < capacity) node = errors[2 * node] >= errors[2 * node + 1] ? 2 * node : 2 * node + 1;
    const triangle = node - capacity;
    const added = this.candidates[triangle];
    const own = [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
    const split = own.find((edge) => this.areaOf(corners[edge], corners[nextOf(edge)], added) === 0);
    // The point is joined to the edges round it: those of its triangle, or of both triangles if it lies on an edge.
    const sides = split === undefined ? [] : [split, twins[split]].filter((edge) => edge !== NO_EDGE);
    const rim = split === undefined ? own : sides.flatMap((edge) => [nextOf(edge), nextOf(nextOf(edge))]);
    const free = split === undefined ? [triangle] : sides.map((edge) => Math.floor(edge / 3));
    const fan = rim.map((edge, i) => ({
      triangle: free[i] ?? this.count++,
      from: corners[edge],
      to: corners[nextOf(edge)],
      twin: twins[edge],
    }));
    for (const [i, { triangle: slot, from, to, twin }] of fan.entries()) {
      const closes = i === fan.length - 1 && to === fan[0].from;
      const [ahead, behind] = [
        closes ? 3 * fan[0].triangle + 2 : NO_EDGE,
        i > 0 ? 3 * fan[i - 1].triangle + 1 : NO_EDGE,
      ];
      this.setTriangle(slot, from, to, added, twin, ahead, behind);
    }
    this.restoreDelaunay(fan.map((each) => each.triangle));
    this.measureChanged();
  }

  /** Each of the `pending` triangles has the new point as its third corner, so only its first edge may need flipping. */
  private restoreDelaunay(pending: number[]): void {
    const { corners, twins } = this;
    for (let near = pending.pop(); near !== undefined; near = pending.pop()) {
      const twin = twins[3 * near];
      if (twin === NO_EDGE) continue;
      const [toFar, fromFar] = [nextOf(twin), nextOf(nextOf(twin))];
      const [a, b, added, far] = [corners[3 * near], corners[3 * near + 1], corners[3 * near + 2], corners[fromFar]];
      if (!this.isInCircle(a, b, added, far)) continue;
      const other = Math.floor(twin / 3);
      const [farToB, bToAdded] = [twins[fromFar], twins[3 * near + 1]];
      this.setTriangle(near, a, far, added, twins[toFar], NO_EDGE, twins[3 * near + 2]);
      this.setTriangle(other, far, b, added, farToB, bToAdded, 3 * near + 1);
      pending.push(near, other);
    }
  }

  /** Sets the corners of a triangle, and the twins of its three edges. */
  private setTriangle(triangle: number, a: number, b: number, c: number, ab: number, bc: number, ca: number): void {
    this.setEdge(3 * triangle, a, ab);
    this.setEdge(3 * triangle + 1, b, bc);
    this.setEdge(3 * triangle + 2, c, ca);
    this.changed.add(triangle);
  }

  private setEdge(edge: number, from: number, twin: number): void {
    this.corners[edge] = from;
    this.twins[edge] = twin;
    if (twin !== NO_EDGE) this.twins[twin] = edge;
  }

  private dx(from: number, to: number): number {
    return (to % this.field.width) - (from % this.field.width);
  }

  private dy(from: number, to: number): number {
    return Math.floor(to / this.field.width) - Math.floor(from / this.field.width);
  }

  /** Twice the signed area. It is exact, since the coordinates are whole numbers. */
  private areaOf(a: number, b: number, c: number): number {
    return this.dx(a, b) * this.dy(a, c) - this.dy(a, b) * this.dx(a, c);
  }

  /** Whether `p` lies inside the circle through the corners of a triangle. */
  private isInCircle(a: number, b: number, c: number, p: number): boolean {
    const term = (u: number, v: number, w: number): number =>
      (this.dx(p, u) ** 2 + this.dy(p, u) ** 2) * this.areaOf(p, v, w);
    return term(a, b, c) + term(b, c, a) + term(c, a, b) > 0;
  }

  private measureChanged(): void {
    const { errors, capacity } = this;
    for (const triangle of this.changed) {
      errors[capacity + triangle] = this.measure(triangle);
      for (let node = (capacity + triangle) >> 1; node >= 1; node >>= 1)
        errors[node] = Math.max(errors[2 * node], errors[2 * node + 1]);
    }
    this.changed.clear();
  }

  /** Finds a triangle's candidate by going over its grid points row by row, and returns the error there. */
  private measure(triangle: number): number {
    const { width, values } = this.field;
    const [p, q, r] = [this.corners[3 * triangle], this.corners[3 * triangle + 1], this.corners[3 * triangle + 2]];
    // An index grows with y, so these are the corners from the first row to the last.
    const [top, bottom] = [Math.min(p, q, r), Math.max(p, q, r)];
    const middle = p + q + r - top - bottom;
    const [middleX, middleY] = [this.dx(top, middle), this.dy(top, middle)];
    const [bottomX, bottomY] = [this.dx(top, bottom), this.dy(top, bottom)];
    const [base, area] = [values[top], middleX * bottomY - middleY * bottomX];
    const slopeX = ((values[middle] - base) * bottomY - (values[bottom] - base) * middleY) / area;
    const slopeY = ((values[bottom] - base) * middleX - (values[middle] - base) * bottomX) / area;
    let worst = 0;
    for (let y = 0; y <= bottomY; y++) {
      const long = (bottomX * y) / bottomY;
      let short = middleX;
      if (y < middleY) short = (middleX * y) / middleY;
      else if (y > middleY) short += ((bottomX - middleX) * (y - middleY)) / (bottomY - middleY);
      const row = top + y * width;
      const level = base + slopeY * y;
      for (let x = Math.ceil(Math.min(long, short) - ON_EDGE), end = Math.max(long, short) + ON_EDGE; x <= end; x++) {
        const error = Math.abs(values[row + x] - level - slopeX * x);
        if (error > worst && row + x !== middle && row + x !== bottom) {
          worst = error;
          this.candidates[triangle] = row + x;
        }
      }
    }
    return worst;
  }
}

/** A grid point this close to an edge lies on it. Any other is at least one over the grid's height away. */
const ON_EDGE = 1e-9;
