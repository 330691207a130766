/** Asks how low a cutter can go on a mesh. Branches of the tree that could not lift it are passed over. */

import type { Point3 } from "../../geometry/primitives/point3.js";
import { type Cutter, contactOffset, heightAtSquared } from "../../tooling/cutter.js";
import { Contact } from "./contact.js";
import { type Mesh, NODE, ROOF } from "./mesh.js";

/** One cutter on one mesh. All heights are those of the tool's tip. */
export class DropCutter {
  /** The triangle that held the cutter up at the last drop, if any did. It is tried first at the next. */
  private holder = -1;
  private isHeld = false;
  private readonly contact: Contact;
  private readonly stack = new Int32Array(64);
  private readonly bounds = new Float64Array(64);
  /** Where the cutter starts, and how it moves from there. */
  private readonly place = new Float64Array(2);
  private readonly way = new Float64Array(3);
  /** The box of the axis's way, kept as a node's is but the other way round. */
  private readonly reach = new Float64Array(4);

  constructor(
    private readonly mesh: Mesh,
    readonly cutter: Cutter,
  ) {
    this.contact = new Contact(cutter);
  }

  /** How low the tool can go here, if no lower than `floor`. */
  drop(x: number, y: number, floor = -Infinity): number {
    this.aim(x, y, floor, 0, 0, 0);
    return this.search(false, false) ? this.contact.top - this.cutter.lift : floor;
  }

  /** Whether the cutter is in the mesh. */
  hits(x: number, y: number, z: number): boolean {
    this.aim(x, y, z, 0, 0, 0);
    return this.search(false, true);
  }

  /** Whether the cutter is in the mesh anywhere on a straight move. */
  hitsBetween(a: Point3, b: Point3): boolean {
    if (a.x === b.x && a.y === b.y) return this.hits(a.x, a.y, Math.min(a.z, b.z));
    // Only a short move has a tight box.
    const parts = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / Math.max(this.cutter.radius, SHORT_MOVE));
    const [dx, dy, dz] = [(b.x - a.x) / parts, (b.y - a.y) / parts, (b.z - a.z) / parts];
    for (let i = 0; i < parts; i++) {
      this.aim(a.x + i * dx, a.y + i * dy, a.z + i * dz, dx, dy, dz);
      if (this.search(true, true)) return true;
    }
    return false;
  }

  /** The height over another place, if only the triangle of the last drop were there. */
  dropOnHolder(x: number, y: number): number {
    this.aim(x, y, -Infinity, 0, 0, 0);
    if (this.isHeld) this.feel(this.holder, false);
    return this.contact.top - this.cutter.lift;
  }

  private aim(x: number, y: number, z: number, dx: number, dy: number, dz: number): void {
    const { place, way, reach } = this;
    place[0] = x;
    place[1] = y;
    way[0] = dx;
    way[1] = dy;
    way[2] = dz;
    reach[0] = Math.max(x, x + dx);
    reach[1] = Math.max(y, y + dy);
    reach[2] = Math.min(x, x + dx);
    reach[3] = Math.min(y, y + dy);
    this.contact.top = z + this.cutter.lift;
  }

  /** True if the triangle lifts the cutter. */
  private feel(triangle: number, isMoving: boolean): boolean {
    const { contact } = this;
    const before = contact.top;
    contact.show(this.mesh.triangles, 9 * triangle, this.place);
    if (contact.isApart(this.way)) return false;
    if (isMoving) contact.dropOnPrism(this.way);
    else contact.dropOnTriangle();
    if (contact.top === before) return false;
    this.holder = triangle;
    return true;
  }

  /** Stacks a node with the most that it could lift the cutter to, unless that is no news. Returns the stack's new size. */
  private stacked(node: number, size: number): number {
    const { reach, cutter } = this;
    const { nodes } = this.mesh;
    const at = NODE * node;
    const dx = Math.max(0, -nodes[at] - reach[0], reach[2] - nodes[at + 2]);
    const dy = Math.max(0, -nodes[at + 1] - reach[1], reach[3] - nodes[at + 3]);
    const squared = dx * dx + dy * dy;
    if (squared > cutter.radius * cutter.radius) return size;
    let bound = nodes[at + 4] - heightAtSquared(cutter, squared) - Math.min(0, this.way[2]);
    if (bound > this.contact.top) bound = Math.min(bound, this.boundByRoof(node));
    if (bound <= this.contact.top) return size;
    this.stack[size] = node;
    this.bounds[size] = bound;
    return size + 1;
  }

  /** The most that a node's roof could lift the cutter to: that is on the line of the roof nearest to its axis. */
  private boundByRoof(node: number): number {
    const { place, way, cutter } = this;
    const { roofs } = this.mesh;
    const at = ROOF * node;
    const dx = roofs[at];
    const dy = roofs[at + 1];
    if (dx === 0 && dy === 0) return Infinity;
    const left = dx * place[1] - dy * place[0];
    const drift = dx * way[1] - dy * way[0];
    const aside = Math.max(0, roofs[at + 2] - left - Math.max(0, drift), left + Math.min(0, drift) - roofs[at + 3]);
    if (aside > cutter.radius) return -Infinity;
    const climb = roofs[at + 4];
    const summit = contactOffset(cutter, aside, Math.sqrt(cutter.radius ** 2 - aside * aside), Math.abs(climb));
    const abreast = roofs[at + 5] + climb * (dx * place[0] + dy * place[1]);
    const gain = Math.max(0, climb * (dx * way[0] + dy * way[1]) - way[2]);
    return abreast + gain + Math.abs(climb) * summit - heightAtSquared(cutter, aside * aside + summit * summit);
  }

  /** True if anything lifts the cutter. */
  private search(isMoving: boolean, stopsAtFirst: boolean): boolean {
    const { mesh, stack, bounds, contact } = this;
    let isHeld = this.holder >= 0 && this.feel(this.holder, isMoving);
    for (let size = this.stacked(1, 0); size > 0 && !(isHeld && stopsAtFirst); ) {
      const node = stack[--size];
      if (bounds[size] <= contact.top) continue;
      if (node >= mesh.leaves) {
        const end = mesh.firstOf(node - mesh.leaves + 1);
        for (let i = mesh.firstOf(node - mesh.leaves); i < end; i++) isHeld = this.feel(i, isMoving) || isHeld;
        continue;
      }
      const below = size;
      size = this.stacked(2 * node + 1, this.stacked(2 * node, size));
      // The more promising child goes on top.
      if (size === below + 2 && bounds[below] > bounds[below + 1]) {
        const bound = bounds[below];
        bounds[below] = bounds[below + 1];
        bounds[below + 1] = bound;
        stack[below] ^= 1;
        stack[below + 1] ^= 1;
      }
    }
    this.isHeld = isHeld;
    return isHeld;
  }
}

/** Millimetres. Below this, cutting a move in parts costs more than it saves. */
const SHORT_MOVE = 0.5;
