/** Works out which triangles share which edges. An STL file does not record this: it only repeats their corners. */

import { boxOf } from "../../geometry/primitives/box.js";
import { length3, subtract3, toXY, type Vec3 } from "../../geometry/primitives/vec3.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";

/**
 * The connectivity of a mesh. A vertex is identified by the index of the first triangle corner that lies on it, and an
 * edge by the index of the first corner that it starts from.
 */
export interface Edges {
  /** For each corner, the vertex that it lies on. */
  readonly vertexOf: Uint32Array;
  /** For each corner, the edge that starts from it. */
  readonly edgeOf: Uint32Array;
  /** For each edge, the number of triangles that share it. */
  readonly useCounts: Uint32Array;
  /** The edges that belong to an odd number of triangles. */
  readonly open: readonly number[];
}

/** The distance, in millimetres, by which rounding in a file may have moved a corner. */
export const MESH_FILE_TOLERANCE = 1e-3;

export const nextCorner = (corner: number): number => corner + (corner % 3 === 2 ? -2 : 1);

export const cornerAt = (triangles: Float64Array, corner: number): Vec3 => [
  triangles[3 * corner],
  triangles[3 * corner + 1],
  triangles[3 * corner + 2],
];

/** Two corners are the same vertex if they are identical, or if they are on open edges and differ only by rounding. */
export function edgesOf(triangles: Float64Array): Edges {
  const exact = edgesBetween(firstEqualIndices(triangles, 3));
  const openVertices = [
    ...new Set(exact.open.flatMap((edge) => [exact.vertexOf[edge], exact.vertexOf[nextCorner(edge)]])),
  ];
  const positions = openVertices.map((vertex) => cornerAt(triangles, vertex));
  const tree = new BoxTree(positions.map((position) => boxOf([toXY(position)])));
  const merged = new Map<number, number>();
  for (const [i, position] of positions.entries()) {
    const isDuplicate = (k: number): boolean =>
      k < i && length3(subtract3(positions[k], position)) <= MESH_FILE_TOLERANCE;
    const duplicate = tree.find(toXY(position), MESH_FILE_TOLERANCE, isDuplicate);
    if (duplicate !== undefined)
      merged.set(openVertices[i], merged.get(openVertices[duplicate]) ?? openVertices[duplicate]);
  }
  return merged.size > 0 ? edgesBetween(exact.vertexOf.map((vertex) => merged.get(vertex) ?? vertex)) : exact;
}

function edgesBetween(vertexOf: Uint32Array): Edges {
  const ends = new Float64Array(2 * vertexOf.length);
  for (let corner = 0; corner < vertexOf.length; corner++) {
    ends[2 * corner] = Math.min(vertexOf[corner], vertexOf[nextCorner(corner)]);
    ends[2 * corner + 1] = Math.max(vertexOf[corner], vertexOf[nextCorner(corner)]);
  }
  const edgeOf = firstEqualIndices(ends, 2);
  const useCounts = new Uint32Array(edgeOf.length);
  for (const edge of edgeOf) useCounts[edge]++;
  const open: number[] = [];
  for (let edge = 0; edge < useCounts.length; edge++)
    if (useCounts[edge] % 2 === 1 && ends[2 * edge] !== ends[2 * edge + 1]) open.push(edge);
  return { vertexOf, edgeOf, useCounts, open };
}

/**
 * True if no triangle faces the opposite way from its neighbours. Each edge is then traversed equally often in both
 * directions, or once more in one direction if it is open.
 */
export function isConsistentlyOriented({ vertexOf, edgeOf }: Edges): boolean {
  const balance = new Int32Array(edgeOf.length);
  for (const [corner, edge] of edgeOf.entries())
    balance[edge] += Math.sign(vertexOf[nextCorner(corner)] - vertexOf[corner]);
  return balance.every((sum) => Math.abs(sum) <= 1);
}

/**
 * Reads `values` as tuples of `width` numbers, and returns for each one the index of the first equal tuple. It uses its
 * own hash table, because a `Map` with this many keys would be many times slower.
 */
function firstEqualIndices(values: Float64Array, width: number): Uint32Array {
  const firsts = new Uint32Array(values.length / width);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * firsts.length + 1))).fill(-1);
  const single = new Float32Array(1);
  const bits = new Int32Array(single.buffer);
  for (let tuple = 0; tuple < firsts.length; tuple++) {
    let hash = 0;
    for (let k = 0; k < width; k++) {
      // Adding 0 turns -0 into 0.
      single[0] = values[width * tuple + k] + 0;
      hash = Math.imul(hash ^ bits[0], HASH_MULTIPLIER);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] < 0) slots[slot] = tuple;
      let k = 0;
      while (k < width && values[width * slots[slot] + k] === values[width * tuple + k]) k++;
      firsts[tuple] = slots[slot];
      if (k === width) break;
    }
  }
  return firsts;
}

/** 2³² divided by the golden ratio. Multiplying by it scatters keys that lie close together. */
const HASH_MULTIPLIER = 0x9e3779b1;
