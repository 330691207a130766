/**
 * The drop-cutter algorithm: finds how low a cutter can go on a mesh. The search skips every node of the mesh's tree
 * that cannot lift the cutter any higher.
 */

import type { Point3 } from "../../geometry/primitives/point3.js";
import { type Cutter, contactOffset, heightAtSquared } from "../../tooling/cutter.js";
import { Contact } from "./contact.js";
import { BOX_SIZE, type Mesh, SLOPED_BOUND_SIZE } from "./mesh.js";

/** Answers queries for one cutter on one mesh. All heights are those of the tool's tip. */
export class DropCutter {
  /** The triangle that most recently lifted the cutter, or -1. The next query tests it first. */
  private lastContact = -1;
  /** True if any triangle lifted the cutter in the last search. */
  private hasContact = false;
  private readonly contact: Contact;
  private readonly stack = new Int32Array(64);
  private readonly bounds = new Float64Array(64);
  /** The XY position at which the cutter starts, and its XYZ displacement from there. */
  private readonly start = new Float64Array(2);
  private readonly move = new Float64Array(3);
  /** The bounding box of the axis during the move: maxX, maxY, minX and minY. */
  private readonly moveBox = new Float64Array(4);

  constructor(
    private readonly mesh: Mesh,
    readonly cutter: Cutter,
  ) {
    this.contact = new Contact(cutter);
  }

  /** Returns the lowest height that the tool can reach at (x, y), or `floor` if that is higher. */
  drop(x: number, y: number, floor = -Infinity): number {
    this.setMove(x, y, floor, 0, 0, 0);
    return this.search(false, false) ? this.contact.restHeight - this.cutter.lift : floor;
  }

  /** True if the cutter penetrates the mesh at this position. */
  hits(x: number, y: number, z: number): boolean {
    this.setMove(x, y, z, 0, 0, 0);
    return this.search(false, true);
  }

  /** True if the cutter penetrates the mesh anywhere on a straight move. */
  hitsBetween(a: Point3, b: Point3): boolean {
    if (a.x === b.x && a.y === b.y) return this.hits(a.x, a.y, Math.min(a.z, b.z));
    // A long move is tested in parts, because only a short move has a tight bounding box.
    const parts = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / Math.max(this.cutter.radius, MIN_SPLIT_LENGTH));
    const [dx, dy, dz] = [(b.x - a.x) / parts, (b.y - a.y) / parts, (b.z - a.z) / parts];
    for (let i = 0; i < parts; i++) {
      this.setMove(a.x + i * dx, a.y + i * dy, a.z + i * dz, dx, dy, dz);
      if (this.search(true, true)) return true;
    }
    return false;
  }

  /** Returns the drop height at (x, y) on just the triangle that the last drop rested on, or -Infinity if it misses. */
  dropOnLastContact(x: number, y: number): number {
    this.setMove(x, y, -Infinity, 0, 0, 0);
    if (this.hasContact) this.testTriangle(this.lastContact, false);
    return this.contact.restHeight - this.cutter.lift;
  }

  private setMove(x: number, y: number, z: number, dx: number, dy: number, dz: number): void {
    const { start, move, moveBox } = this;
    start[0] = x;
    start[1] = y;
    move[0] = dx;
    move[1] = dy;
    move[2] = dz;
    moveBox[0] = Math.max(x, x + dx);
    moveBox[1] = Math.max(y, y + dy);
    moveBox[2] = Math.min(x, x + dx);
    moveBox[3] = Math.min(y, y + dy);
    this.contact.restHeight = z + this.cutter.lift;
  }

  /** True if the triangle lifts the cutter. */
  private testTriangle(triangle: number, isMoving: boolean): boolean {
    const { contact } = this;
    const before = contact.restHeight;
    contact.loadTriangle(this.mesh.triangles, 9 * triangle, this.start);
    if (contact.isSeparated(this.move)) return false;
    if (isMoving) contact.dropOnPrism(this.move);
    else contact.dropOnTriangle();
    if (contact.restHeight === before) return false;
    this.lastContact = triangle;
    return true;
  }

  /**
   * Pushes a node on the stack, with an upper bound on the height to which it could lift the cutter. A node that cannot
   * lift the cutter is not pushed. Returns the new size of the stack.
   */
  private pushNode(node: number, size: number): number {
    const { moveBox, cutter } = this;
    const { nodes } = this.mesh;
    const at = BOX_SIZE * node;
    const dx = Math.max(0, -nodes[at] - moveBox[0], moveBox[2] - nodes[at + 2]);
    const dy = Math.max(0, -nodes[at + 1] - moveBox[1], moveBox[3] - nodes[at + 3]);
    const squared = dx * dx + dy * dy;
    if (squared > cutter.radius * cutter.radius) return size;
    let bound = nodes[at + 4] - heightAtSquared(cutter, squared) - Math.min(0, this.move[2]);
    if (bound > this.contact.restHeight) bound = Math.min(bound, this.slopedBoundOf(node));
    if (bound <= this.contact.restHeight) return size;
    this.stack[size] = node;
    this.bounds[size] = bound;
    return size + 1;
  }

  /**
   * Returns the maximum height to which a node's sloped bound could lift the cutter. The contact lies on the line of
   * the strip that is nearest to the cutter's axis.
   */
  private slopedBoundOf(node: number): number {
    const { start, move, cutter } = this;
    const { slopedBounds } = this.mesh;
    const at = SLOPED_BOUND_SIZE * node;
    const dx = slopedBounds[at];
    const dy = slopedBounds[at + 1];
    if (dx === 0 && dy === 0) return Infinity;
    const left = dx * start[1] - dy * start[0];
    const drift = dx * move[1] - dy * move[0];
    const sideOffset = Math.max(
      0,
      slopedBounds[at + 2] - left - Math.max(0, drift),
      left + Math.min(0, drift) - slopedBounds[at + 3],
    );
    if (sideOffset > cutter.radius) return -Infinity;
    const slope = slopedBounds[at + 4];
    const peakOffset = contactOffset(
      cutter,
      sideOffset,
      Math.sqrt(cutter.radius ** 2 - sideOffset * sideOffset),
      Math.abs(slope),
    );
    const heightAtAxis = slopedBounds[at + 5] + slope * (dx * start[0] + dy * start[1]);
    const gain = Math.max(0, slope * (dx * move[0] + dy * move[1]) - move[2]);
    return (
      heightAtAxis +
      gain +
      Math.abs(slope) * peakOffset -
      heightAtSquared(cutter, sideOffset * sideOffset + peakOffset * peakOffset)
    );
  }

  /** Searches the tree, and returns true if any triangle lifts the cutter. */
  private search(isMoving: boolean, stopsAtFirst: boolean): boolean {
    const { mesh, stack, bounds, contact } = this;
    let hasContact = this.lastContact >= 0 && this.testTriangle(this.lastContact, isMoving);
    for (let size = this.pushNode(1, 0); size > 0 && !(hasContact && stopsAtFirst); ) {
      const node = stack[--size];
      if (bounds[size] <= contact.restHeight) continue;
      if (node >= mesh.leafCount) {
        const end = mesh.firstTriangleOf(node - mesh.leafCount + 1);
        for (let i = mesh.firstTriangleOf(node - mesh.leafCount); i < end; i++)
          hasContact = this.testTriangle(i, isMoving) || hasContact;
        continue;
      }
      const below = size;
      size = this.pushNode(2 * node + 1, this.pushNode(2 * node, size));
      // The child with the higher bound goes on top, so that it is searched first.
      if (size === below + 2 && bounds[below] > bounds[below + 1]) {
        const bound = bounds[below];
        bounds[below] = bounds[below + 1];
        bounds[below + 1] = bound;
        stack[below] ^= 1;
        stack[below + 1] ^= 1;
      }
    }
    this.hasContact = hasContact;
    return hasContact;
  }
}

/** Splitting a move into parts shorter than this, in millimetres, costs more time than it saves. */
const MIN_SPLIT_LENGTH = 0.5;
