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
  subtract,
  unit,
} from "../geometry/point.js";
import { type Arc, divide, pointAt } from "../geometry/segment.js";
import type { Move } from "../motion/moves.js";
import { figure } from "../words.js";
import { comment } from "./comment.js";

/** In units of the last printed digit: an arc that sags less is a line, and one that strays more is not printed. */
const FLAT_ARC = 1;
const ARC_ERROR = 2;

export class Writer {
  private readonly lines: string[] = [];
  private readonly perMillimetre: number;
  private at: Point | undefined;
  private z: number | undefined;
  private feed: number | undefined;
  private rpm: number | undefined;

  constructor(decimals: number) {
    this.perMillimetre = 10 ** decimals;
  }

  get lineCount(): number {
    return this.lines.length;
  }

  comment(text: string): void {
    this.lines.push(comment(text));
  }

  /** Sets every mode that the moves depend on, and lifts the tool before anything else happens. */
  begin(safeZ: number): void {
    this.lines.push("G17 G21 G90 G94");
    this.move({ kind: "rapid", z: safeZ });
  }

  spindle(rpm: number, spinUp: number): void {
    if (rpm === this.rpm) return;
    this.rpm = rpm;
    this.lines.push(`M3 S${figure(rpm, 0)}`);
    if (spinUp > 0) this.lines.push(`G4 P${figure(spinUp)}`);
  }

  end(): string {
    this.lines.push("M5", "M2");
    return `${this.lines.join("\n")}\n`;
  }

  move(move: Move): void {
    if (move.kind === "arc") this.arc(move.arc, move.z, move.feed);
    else if (move.kind === "line") this.straight("G1", move.to, move.z, move.feed);
    else this.straight("G0", move.to, move.z);
  }

  private round(value: number): number {
    return Math.round(value * this.perMillimetre) / this.perMillimetre + 0;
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
    const from = this.at ?? arc.start;
    const to = this.rounded(arc.end);
    if (arc.radius * (1 - Math.cos(arc.sweep / 2)) <= FLAT_ARC / this.perMillimetre) {
      this.straight("G1", to, z, feed);
      return;
    }
    const middle = lerp(from, to, 0.5);
    const bisector = leftNormal(unit(subtract(to, from)));
    const refitted = along(middle, bisector, dot(subtract(arc.centre, middle), bisector));
    const offset = [arc.centre, refitted]
      .map((centre) => this.rounded(subtract(centre, from)))
      .find((ij) => this.isTrue(arc, from, to, ij));
    if (!offset) {
      const fromZ = this.z ?? z;
      for (const [i, half] of divide(arc, [0.5]).entries()) this.arc(half, i === 0 ? (fromZ + z) / 2 : z, feed);
      return;
    }
    const code = arc.sweep > 0 ? "G3" : "G2";
    this.lines.push(`${code} X${to.x} Y${to.y}${this.zWord(z)} I${offset.x} J${offset.y}${this.feedWord(feed)}`);
    this.at = to;
  }

  /** Whether the printed arc has one radius, turns the right way, and passes through the middle of the true one. */
  private isTrue(arc: Arc, from: Point, to: Point, offset: Point): boolean {
    const centre = along(from, offset, 1);
    const radius = distance(from, centre);
    const error = Math.max(...[to, pointAt(arc, 0.5)].map((p) => Math.abs(distance(p, centre) - radius)));
    return (
      angleBetween(subtract(from, centre), subtract(to, centre)) * arc.sweep > 0 &&
      error <= ARC_ERROR / this.perMillimetre
    );
  }

  private zWord(z: number): string {
    const isNew = this.round(z) !== this.z;
    this.z = this.round(z);
    return isNew ? ` Z${this.z}` : "";
  }

  private feedWord(feed: number | undefined): string {
    const rounded = feed === undefined ? this.feed : Math.round(feed * 10) / 10;
    const isNew = rounded !== this.feed;
    this.feed = rounded;
    return isNew ? ` F${rounded}` : "";
  }
}
