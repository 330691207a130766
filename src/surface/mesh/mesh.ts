/** A triangle mesh in a bounding volume hierarchy, laid out in typed arrays for drop-cutter queries. */

/** The maximum number of triangles in a leaf. */
const MAX_LEAF_SIZE = 4;
/** How many numbers a node's box takes in `Mesh.nodes`. They are −minX, −minY, maxX, maxY and maxZ. */
export const BOX_SIZE = 5;
/**
 * How many numbers a node takes in `Mesh.slopedBounds`. Long diagonal triangles fill little of their box, so a node of
 * them also has a sloped bound: a strip that lies above them, runs along their longest edge and has that edge's slope.
 *
 * The numbers are the strip's unit direction (x and y), its minimum and maximum distance to the left of the origin, its
 * slope, and its height where it passes the origin. The direction is zero if the node has no sloped bound.
 */
export const SLOPED_BOUND_SIZE = 6;
/** A node gets a sloped bound only if its longest edge is at least this fraction of its box's diagonal. */
const MIN_EDGE_RATIO = 0.7;
/** That edge must also be at least this long, in millimetres. */
const MIN_EDGE_LENGTH = 1;
/** A bound with a steeper slope would exclude nothing, and would magnify rounding errors. */
const MAX_SLOPE = 100;

/** A balanced binary tree in which node n has the children 2n and 2n + 1. The leaves share the triangles evenly. */
export class Mesh {
  /** Each triangle takes nine numbers. The triangles are in the order of the leaves. */
  readonly triangles: Float64Array;
  readonly nodes: Float64Array;
  readonly slopedBounds: Float64Array;
  readonly leafCount: number;
  /** This quotient is exact, because the number of leaves is a power of two. */
  private readonly trianglesPerLeaf: number;

  constructor(input: Float64Array) {
    const count = input.length / 9;
    this.leafCount = 2 ** Math.max(0, Math.ceil(Math.log2(count / MAX_LEAF_SIZE)));
    this.trianglesPerLeaf = count / this.leafCount;
    const order = Uint32Array.from({ length: count }, (_, i) => i);
    const centres = [0, 1].map((axis) =>
      Float64Array.from(order, (i) => input[9 * i + axis] + input[9 * i + 3 + axis] + input[9 * i + 6 + axis]),
    );
    for (let span = this.leafCount; span > 1; span /= 2) {
      for (let leaf = 0; leaf < this.leafCount; leaf += span) {
        const [from, to] = [this.firstTriangleOf(leaf), this.firstTriangleOf(leaf + span)];
        const isWide = extentOf(centres[0], order, from, to) >= extentOf(centres[1], order, from, to);
        partition(centres[isWide ? 0 : 1], order, from, to, this.firstTriangleOf(leaf + span / 2));
      }
    }
    this.triangles = new Float64Array(input.length);
    for (let i = 0; i < input.length; i++) this.triangles[i] = input[9 * order[Math.floor(i / 9)] + (i % 9)];
    this.nodes = new Float64Array(2 * this.leafCount * BOX_SIZE).fill(-Infinity);
    for (let node = 2 * this.leafCount - 1; node >= 1; node--) this.fitBox(node);
    this.slopedBounds = new Float64Array(2 * this.leafCount * SLOPED_BOUND_SIZE);
    if (count > 0) this.fitSlopedBounds(1, 0, this.leafCount);
  }

  firstTriangleOf(leaf: number): number {
    return Math.floor(leaf * this.trianglesPerLeaf);
  }

  private fitBox(node: number): void {
    const { nodes, triangles, leafCount } = this;
    const at = BOX_SIZE * node;
    if (node < leafCount) {
      for (let k = 0; k < BOX_SIZE; k++) nodes[at + k] = Math.max(nodes[2 * at + k], nodes[2 * at + BOX_SIZE + k]);
      return;
    }
    for (
      let i = 9 * this.firstTriangleOf(node - leafCount);
      i < 9 * this.firstTriangleOf(node - leafCount + 1);
      i += 3
    ) {
      nodes[at] = Math.max(nodes[at], -triangles[i]);
      nodes[at + 1] = Math.max(nodes[at + 1], -triangles[i + 1]);
      for (let k = 0; k < 3; k++) nodes[at + 2 + k] = Math.max(nodes[at + 2 + k], triangles[i + k]);
    }
  }

  /**
   * Fits the sloped bounds of a node and its descendants. The node covers `span` leaves from `firstLeaf`. Returns the
   * index in `triangles` at which its longest edge starts.
   */
  private fitSlopedBounds(node: number, firstLeaf: number, span: number): number {
    const { nodes, triangles } = this;
    const [from, to] = [9 * this.firstTriangleOf(firstLeaf), 9 * this.firstTriangleOf(firstLeaf + span)];
    const longer = (a: number, b: number): number => (this.lengthInXY(a) >= this.lengthInXY(b) ? a : b);
    let edge = from;
    if (span === 1) for (let i = from; i < to; i += 3) edge = longer(edge, i);
    else {
      const half = span / 2;
      edge = longer(
        this.fitSlopedBounds(2 * node, firstLeaf, half),
        this.fitSlopedBounds(2 * node + 1, firstLeaf + half, half),
      );
    }
    const [length, at] = [this.lengthInXY(edge), BOX_SIZE * node];
    if (
      length < MIN_EDGE_LENGTH ||
      length < MIN_EDGE_RATIO * Math.hypot(nodes[at] + nodes[at + 2], nodes[at + 1] + nodes[at + 3])
    )
      return edge;
    const [dx, dy, slope] = [0, 1, 2].map((axis) => (triangles[endOf(edge) + axis] - triangles[edge + axis]) / length);
    let [min, max, height] = [Infinity, -Infinity, -Infinity];
    for (let i = from; i < to; i += 3) {
      const left = dx * triangles[i + 1] - dy * triangles[i];
      min = Math.min(min, left);
      max = Math.max(max, left);
      height = Math.max(height, triangles[i + 2] - slope * (dx * triangles[i] + dy * triangles[i + 1]));
    }
    if (Math.abs(slope) <= MAX_SLOPE)
      this.slopedBounds.set([dx, dy, min, max, slope, height], SLOPED_BOUND_SIZE * node);
    return edge;
  }

  /** Returns the length of an edge's projection onto the XY plane. */
  private lengthInXY(edge: number): number {
    const { triangles } = this;
    const end = endOf(edge);
    return Math.sqrt((triangles[end] - triangles[edge]) ** 2 + (triangles[end + 1] - triangles[edge + 1]) ** 2);
  }
}

const endOf = (edge: number): number => edge + (edge % 9 === 6 ? -6 : 3);

function extentOf(keys: Float64Array, order: Uint32Array, from: number, to: number): number {
  let min = Infinity;
  let max = -Infinity;
  for (let i = from; i < to; i++) {
    min = Math.min(min, keys[order[i]]);
    max = Math.max(max, keys[order[i]]);
  }
  return max - min;
}

/** Hoare's selection algorithm. Afterwards, no key before `middle` is greater than any key from `middle` on. */
function partition(keys: Float64Array, order: Uint32Array, from: number, to: number, middle: number): void {
  for (let low = from, high = to - 1; low < high; ) {
    const pivot = keys[order[middle]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[order[i]] < pivot) i++;
      while (keys[order[j]] > pivot) j--;
      if (i > j) break;
      const swapped = order[i];
      order[i++] = order[j];
      order[j--] = swapped;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}
