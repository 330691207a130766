/** Prints moves as G-code that Grbl runs as meant. Every decision is taken on the numbers as printed. */
import {
  along,
  angleBetween,
  distance,
  dot,
  leftNormal,
  lerp,
  type Point,
  point,
  scale,
  subtract,
  unit,
} from "../geometry/point.js";
import { type Arc, divide, pointAt } from "../geometry/segment.js";
import type { Move } from "../motion/moves.js";
import { comment } from "./comment.js";

export interface Format {
  readonly decimals: number;
  /** Millimetres in a unit of the output. */
  readonly unit: number;
  /** No Z is written, and whatever is not in the stock is a rapid, in which the beam is off. */
  readonly isLaser: boolean;
}

/** In units of the last printed digit: an arc that sags less is a line, and one that strays more is not printed. */
const FLAT_ARC = 1;
const ARC_ERROR = 2;
/** Millimetres by which an arc's two radii may differ. Grbl allows 0.005, and LinuxCNC 0.0028. */
const RADIUS_MISMATCH = 0.002;

export class Writer {
  /** Millimetres by which an arc may be changed to print it. */
  tolerance = Infinity;
  private readonly lines: string[] = [];
  private readonly perUnit: number;
  /** As printed. */
  private at: Point | undefined;
  private z: number | undefined;
  private feed: number | undefined;

  constructor(private readonly format: Format) {
    this.perUnit = 10 ** format.decimals;
  }

  get lineCount(): number {
    return this.lines.length;
  }

  get text(): string {
    return `${this.lines.join("\n")}\n`;
  }

  comment(text: string): void {
    this.lines.push(comment(text));
  }

  /** Lines that neither move the machine nor change its modes. */
  command(...lines: readonly string[]): void {
    this.lines.push(...lines);
  }

  /** Sets every mode that the moves depend on, and forgets where the tool is: anything may have happened before. */
  setModes(): void {
    this.lines.push(`G17 ${this.format.unit === 1 ? "G21" : "G20"} G90 G94`);
    this.at = this.z = this.feed = undefined;
  }

  move(move: Move): void {
    const isDark = this.format.isLaser && move.z >= 0;
    if (move.kind === "rapid") this.straight("G0", move.to, move.z);
    else if (isDark) this.straight("G0", move.kind === "arc" ? move.arc.end : move.to, move.z);
    else if (move.kind === "arc") this.arc(move.arc, move.z, move.feed);
    else this.straight("G1", move.to, move.z, move.feed);
  }

  private round(millimetres: number): number {
    return Math.round((millimetres / this.format.unit) * this.perUnit) / this.perUnit + 0;
  }

  private rounded({ x, y }: Point): Point {
    return point(this.round(x), this.round(y));
  }

  private straight(code: string, target: Point | undefined, z: number, feed?: number): void {
    const to = target ? this.rounded(target) : this.at;
    const words =
      (to && to.x !== this.at?.x ? ` X${to.x}` : "") + (to && to.y !== this.at?.y ? ` Y${to.y}` : "") + this.zWord(z);
    this.at = to;
    if (words) this.lines.push(code + words + this.feedWord(feed));
  }

  /**
   * Grbl refuses an arc whose ends are at different radii, and runs a full circle if they round to the same
   * point. So the centre is fitted to the printed ends, the result is checked, and a doubtful arc becomes lines.
   */
  private arc(arc: Arc, z: number, feed: number): void {
    const { unit: size } = this.format;
    const digit = size / this.perUnit;
    if (arc.radius * (1 - Math.cos(arc.sweep / 2)) <= Math.min(FLAT_ARC * digit, this.tolerance)) {
      this.straight("G1", arc.end, z, feed);
      return;
    }
    const printed = this.rounded(arc.end);
    const [from, to] = [this.at ?? this.rounded(arc.start), printed].map((p) => scale(p, size));
    const middle = lerp(from, to, 0.5);
    const bisector = leftNormal(unit(subtract(to, from)));
    const refitted = along(middle, bisector, dot(subtract(arc.centre, middle), bisector));
    const allowed = Math.min(ARC_ERROR * digit, this.tolerance);
    const offset = [arc.centre, refitted]
      .map((centre) => this.rounded(subtract(centre, from)))
      .find((ij) => isTrue(arc, from, to, along(from, ij, size), allowed));
    if (!offset) {
      const fromZ = this.z === undefined ? z : this.z * size;
      for (const [i, half] of divide(arc, [0.5]).entries()) this.arc(half, i === 0 ? (fromZ + z) / 2 : z, feed);
      return;
    }
    this.lines.push(
      `${arc.sweep > 0 ? "G3" : "G2"} X${printed.x} Y${printed.y}${this.zWord(z)} I${offset.x} J${offset.y}${this.feedWord(feed)}`,
    );
    this.at = printed;
  }

  private zWord(z: number): string {
    if (this.format.isLaser || this.round(z) === this.z) return "";
    this.z = this.round(z);
    return ` Z${this.z}`;
  }

  private feedWord(feed: number | undefined): string {
    const steps = this.format.unit === 1 ? 10 : 100;
    const rounded = feed === undefined ? this.feed : Math.max(1, Math.round((feed / this.format.unit) * steps)) / steps;
    const isNew = rounded !== this.feed;
    this.feed = rounded;
    return isNew ? ` F${rounded}` : "";
  }
}

/** Whether the printed arc has one radius, turns the right way, and passes through the middle of the true one. */
function isTrue(arc: Arc, from: Point, to: Point, centre: Point, allowed: number): boolean {
  const radius = distance(from, centre);
  const [atEnd, atMiddle] = [to, pointAt(arc, 0.5)].map((p) => Math.abs(distance(p, centre) - radius));
  const turn = angleBetween(subtract(from, centre), subtract(to, centre));
  return turn * arc.sweep > 0 && atEnd <= Math.min(allowed, RADIUS_MISMATCH) && atMiddle <= allowed;
}
