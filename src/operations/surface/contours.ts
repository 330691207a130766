/**
 * The loops along which a tool at one height touches a model. A lattice of heights says roughly where they run. Their
 * points are then found by bisection, and every chord between them is tried against the model as a whole move.
 */
import { last, simplifyBy } from "../../core/collections.js";
import { UnsafeError } from "../../core/errors.js";
import { formatNumber, formatXY } from "../../core/format.js";
import type { Progress } from "../../core/progress.js";
import { boxOf, expandBox } from "../../geometry/primitives/box.js";
import {
  along,
  distance,
  distanceToChord,
  leftNormal,
  lerp,
  type Point,
  subtract,
  unit,
} from "../../geometry/primitives/point.js";
import { type Point3, point3 } from "../../geometry/primitives/point3.js";
import { BoxTree } from "../../geometry/spatial/box-tree.js";
import { DropCutter } from "../../surface/mesh/drop-cutter.js";
import type { Mesh } from "../../surface/mesh/mesh.js";
import { type Cutter, offsetCutter } from "../../tooling/cutter.js";
import { FINDING, THINNING } from "./cl-surface.js";
import { findNarrowFeatures } from "./narrow-features.js";
import type { SampleGrid } from "./sample-grid.js";

/** In lengths of a chord: how far beside it the loop is looked for. */
const REACH = 4;
const MAX_HALVINGS = 14;
const MAX_ROUNDS = 30;
/** Millimetres by which a node on the fence may seem to lie beyond it. */
const ON_FENCE = 1e-9;

export class Contours {
  /** How low the tool can go at each node. */
  readonly heights: Float64Array;
  private readonly feeler: DropCutter;
  private readonly slim: DropCutter;
  private readonly moved: ReadonlyMap<number, Point3>;

  /** If it `isFenced`, the tool's centre keeps within the lattice's box. */
  constructor(
    mesh: Mesh,
    cutter: Cutter,
    readonly lattice: SampleGrid,
    private readonly tolerance: number,
    private readonly isFenced: boolean,
    progress: Progress | undefined,
  ) {
    this.feeler = new DropCutter(mesh, cutter);
    this.slim = new DropCutter(mesh, offsetCutter(cutter, -FINDING * tolerance));
    this.heights = new Float64Array(lattice.size);
    const heightAt = (p: Point): number => (this.isBeyondFence(p) ? Infinity : this.feeler.drop(p.x, p.y));
    lattice.forEachNode((node, p) => {
      this.heights[node] = heightAt(p);
    }, progress);
    this.moved = findNarrowFeatures(mesh, cutter, lattice, this.heights, heightAt);
    for (const [node, { z }] of this.moved) this.heights[node] = z;
  }

  /**
   * Each loop has the model on its right, and ends on its first point. Where the lattice shows a way through a gap
   * that is really too narrow, a post is put in the gap, and the loops are found again.
   */
  loopsAt(z: number): Point[][] {
    const { lattice, heights, feeler, tolerance } = this;
    const blocked = Uint8Array.from(heights, (height) => Number(height > z));
    const posts: Point[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const [known, tree] = [posts.length, new BoxTree(posts.map((post) => expandBox(boxOf([post]), lattice.pitch)))];
      const isAtPost = (p: Point): boolean =>
        known > 0 && tree.find(p, 0, (i) => distance(posts[i], p) < lattice.pitch) !== undefined;
      const isBlocked = (p: Point): boolean => this.isBeyondFence(p) || isAtPost(p) || feeler.hits(p.x, p.y, z);
      const loops = this.roughLoops(blocked, isBlocked).map((loop) => this.refined(loop, z, isBlocked, posts));
      if (posts.length === known)
        return loops.map((loop) => simplifyBy(loop, (p, a, b) => distanceToChord(p, a, b) <= THINNING * tolerance));
      for (const post of posts.slice(known))
        for (const node of lattice.nodesNear(post, 2 * lattice.pitch))
          if (distance(this.placeOf(node), post) < lattice.pitch) blocked[node] = 1;
    }
    throw new UnsafeError(
      `no safe way round the model was found at Z${formatNumber(z)}, near ${formatXY(last(posts))}`,
    );
  }

  private placeOf(node: number): Point {
    return this.moved.get(node) ?? this.lattice.placeOf(node);
  }

  private isBeyondFence({ x, y }: Point): boolean {
    const { minX, minY, maxX, maxY } = this.lattice.box;
    return this.isFenced && Math.max(minX - x, minY - y, x - maxX, y - maxY) > ON_FENCE;
  }

  /** Marching squares. */
  private roughLoops(blocked: Uint8Array, isBlocked: (p: Point) => boolean): Point[][] {
    const { lattice } = this;
    const { columns } = lattice;
    const next = new Map<number, number>();
    lattice.forEachCell((cell) => {
      const count = blocked[cell] + blocked[cell + 1] + blocked[cell + columns] + blocked[cell + columns + 1];
      if (count % 4 === 0) return;
      const [corners, edges] = [lattice.cornersOf(cell), lattice.edgesOf(cell)];
      const changeOn = (k: number): number => blocked[corners[(k + 1) % 4]] - blocked[corners[k % 4]];
      const isSaddle = changeOn(0) !== 0 && changeOn(0) === changeOn(2);
      const turn = isSaddle && isBlocked(lerp(this.placeOf(corners[0]), this.placeOf(corners[2]), 0.5)) ? 3 : 1;
      for (const [k, edge] of edges.entries()) {
        if (changeOn(k) <= 0) continue;
        let exit = k;
        while (changeOn(exit) >= 0) exit += turn;
        next.set(edge, edges[exit % 4]);
      }
    });
    const loops: Point[][] = [];
    for (const start of next.keys()) {
      const loop: Point[] = [];
      for (let edge = start, after = next.get(edge); after !== undefined; edge = after, after = next.get(edge)) {
        const [free, stop] = lattice.endsOf(edge).sort((a, b) => blocked[a] - blocked[b]);
        loop.push(this.edgeBetween(this.placeOf(free), this.placeOf(stop), isBlocked));
        next.delete(edge);
      }
      loops.push([...loop, loop[0]]);
    }
    return loops;
  }

  /** The last free place on the way. */
  private edgeBetween(free: Point, stop: Point, isBlocked: (p: Point) => boolean): Point {
    let [before, after] = [free, stop];
    while (distance(before, after) > (FINDING * this.tolerance) / 2) {
      const middle = lerp(before, after, 0.5);
      if (isBlocked(middle)) after = middle;
      else before = middle;
    }
    return before;
  }

  /** Adds points until every chord keeps to the model. Where that cannot be done, it adds to `posts`. */
  private refined(loop: readonly Point[], z: number, isBlocked: (p: Point) => boolean, posts: Point[]): Point[] {
    const near = FINDING * this.tolerance;
    const points = [loop[0]];
    const besideOf = (a: Point, b: Point): Point | undefined => {
      const middle = lerp(a, b, 0.5);
      const isIn = isBlocked(middle);
      const outward = leftNormal(unit(isIn ? subtract(b, a) : subtract(a, b)));
      const reach = REACH * Math.min(distance(a, b), this.lattice.pitch);
      for (let before = 0, after = near / 2; before < reach; before = after, after += Math.min(after, reach / 8)) {
        const [here, there] = [along(middle, outward, before), along(middle, outward, after)];
        if (isBlocked(there) !== isIn)
          return isIn ? this.edgeBetween(there, here, isBlocked) : this.edgeBetween(here, there, isBlocked);
      }
      return undefined;
    };
    const add = (a: Point, b: Point, halvings: number): void => {
      if (distance(a, b) > near) {
        const beside = halvings < MAX_HALVINGS ? besideOf(a, b) : undefined;
        const isTrue = !beside || distanceToChord(beside, a, b) <= near;
        if (!isTrue || this.slim.hitsBetween(point3(a.x, a.y, z), point3(b.x, b.y, z))) {
          if (beside) {
            add(a, beside, halvings + 1);
            add(beside, b, halvings + 1);
            return;
          }
          posts.push(lerp(a, b, 0.5));
        }
      }
      points.push(b);
    };
    for (let i = 1; i < loop.length; i++) add(loop[i - 1], loop[i], 0);
    return points;
  }
}
