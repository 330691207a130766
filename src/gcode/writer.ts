/** Prints moves as G-code that Grbl runs as meant. Every decision is taken on the numbers as printed. */

import { type Arc, divide, pointAt } from "../geometry/curves/segment.js";
import {
  add,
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
} from "../geometry/primitives/point.js";
import type { MachineMove } from "../motion/moves.js";
import { formatComment } from "./comment.js";
import { TextBuffer } from "./text-buffer.js";
import { MAX_DIGITS } from "./words.js";

export interface Format {
  readonly decimals: number;
  /** Millimetres in a unit of the output. */
  readonly unit: number;
  /** A laser has no Z, so none is written. */
  readonly isLaser: boolean;
  /** This is added to every height. It is a whole number of printed digits. */
  readonly top?: number;
  /** Returns the S word for a power in percent. */
  readonly powerWord: (percent: number) => string;
  /** The S value at full power. */
  readonly fullPower: number;
}

/** These are in units of the last printed digit. An arc that sags less is printed as a line, and one that strays more is divided. */
const MIN_ARC_SAG = 1;
const MAX_ARC_ERROR = 2;
/** An arc's two radii may differ by this many millimetres. Grbl allows 0.005, and LinuxCNC 0.0028. */
const MAX_RADIUS_MISMATCH = 0.002;

/** A scan's power is printed in at least this many steps, which is what an 8-bit output has. */
const POWER_STEPS = 255;

export class Writer {
  /** An arc may be changed by this many millimetres to print it. */
  tolerance = Infinity;
  lineCount = 0;
  private readonly buffer = new TextBuffer();
  private readonly perUnit: number;
  /** The position and the feed as printed, in units of the last digit. Each is NaN where it is not known. */
  private x = NaN;
  private y = NaN;
  private z = NaN;
  private feed = NaN;
  /** A laser's power in percent: for moves that have none of their own, and as last printed. */
  private defaultPower = NaN;
  private power = NaN;
  /** The power of the move that is being printed. */
  private wantedPower = NaN;

  constructor(private readonly format: Format) {
    this.perUnit = 10 ** format.decimals;
  }

  get text(): string {
    return this.buffer.text;
  }

  comment(text: string): void {
    this.command(formatComment(text));
  }

  /** Writes lines that neither move the machine nor change its modes. */
  command(...lines: readonly string[]): void {
    for (const line of lines) this.buffer.add(`${line}\n`);
    this.lineCount += lines.length;
  }

  /** Sets every mode that the moves depend on, and forgets where the tool is: anything may have happened before. */
  setModes(): void {
    this.command(`G17 ${this.format.unit === 1 ? "G21" : "G20"} G90 G94`);
    this.x = this.y = this.z = this.feed = NaN;
  }

  /** Sets the power of the moves that follow. `printed` is the power that a command has just set on the controller, if one has. */
  usePower(percent: number, printed?: number): void {
    this.defaultPower = percent;
    this.power = printed ?? this.power;
  }

  move(move: MachineMove): void {
    if (move.kind !== "rapid") this.wantedPower = move.power ?? this.defaultPower;
    if (move.kind === "rapid") this.straight("G0", move.to, move.z);
    else if (move.kind === "arc") this.arc(move.arc, move.z, move.feed);
    else if (move.kind === "scan") this.scan(move);
    else this.straight("G1", move.to, move.z, move.feed);
  }

  /**
   * A scan may have a line for every pixel, and a controller's time goes with the bytes that it reads. So after the
   * first line there is no G word and no space, and S has no more digits than the beam has steps.
   */
  private scan({ from, to, stops, powers, feed }: Extract<MachineMove, { kind: "scan" }>): void {
    const { fullPower } = this.format;
    const { buffer } = this;
    const decimals = Math.max(0, Math.ceil(Math.log10(POWER_STEPS / fullPower)));
    const perPercent = (fullPower * 10 ** decimals) / 100;
    const direction = unit(subtract(to, from));
    let printedPower = NaN;
    for (let i = 0; i < stops.length; i++) {
      const isLast = stops[i] === stops[stops.length - 1];
      const x = this.round(isLast ? to.x : from.x + direction.x * stops[i]);
      const y = this.round(isLast ? to.y : from.y + direction.y * stops[i]);
      if (x === this.x && y === this.y) continue;
      const isFirst = Number.isNaN(printedPower);
      const power = powers[i] > 0 ? Math.max(1, Math.round(powers[i] * perPercent)) : 0;
      if (isFirst) buffer.addAscii("G1");
      if (x !== this.x) this.word("X", x);
      if (y !== this.y) this.word("Y", y);
      if (isFirst) this.feedWord("F", feed);
      if (power !== printedPower) this.word("S", power, decimals);
      buffer.addAscii("\n");
      this.lineCount++;
      this.x = x;
      this.y = y;
      printedPower = power;
    }
    this.power = NaN;
  }

  /** Converts millimetres to units of the last digit. */
  private round(millimetres: number): number {
    return Math.round((millimetres / this.format.unit) * this.perUnit);
  }

  /** Converts back to millimetres. */
  private printed(digits: number): number {
    return (digits / this.perUnit) * this.format.unit;
  }

  private asPrinted({ x, y }: Point): Point {
    return point(this.printed(this.round(x)), this.printed(this.round(y)));
  }

  /** Grbl keeps eight digits of a number, in single precision. From some metres out, that is coarser than what is printed. */
  private asRead(millimetres: number): number {
    const digits = this.round(millimetres);
    let dropped = 1;
    while (Math.abs(digits) >= dropped * 10 ** MAX_DIGITS) dropped *= 10;
    return Math.fround(this.printed(Math.trunc(digits / dropped) * dropped));
  }

  private straight(code: string, target: Point | undefined, height: number, feed?: number): void {
    const x = target ? this.round(target.x) : this.x;
    const y = target ? this.round(target.y) : this.y;
    const movesX = target !== undefined && x !== this.x;
    const movesY = target !== undefined && y !== this.y;
    const movesZ = this.movesTo(height);
    if (!movesX && !movesY && !movesZ) return;
    this.buffer.addAscii(code);
    if (movesX) this.word(" X", x);
    if (movesY) this.word(" Y", y);
    if (movesZ) this.zWord(height);
    this.endLine(feed);
    this.x = x;
    this.y = y;
  }

  /**
   * Grbl refuses an arc whose ends are at different radii, and runs a full circle if they round to the same
   * point. So the centre is fitted to the printed ends, the result is checked, and a doubtful arc becomes lines.
   */
  private arc(arc: Arc, z: number, feed: number): void {
    const digit = this.format.unit / this.perUnit;
    if (arc.radius * (1 - Math.cos(arc.sweep / 2)) <= Math.min(MIN_ARC_SAG * digit, this.tolerance)) {
      this.straight("G1", arc.end, z, feed);
      return;
    }
    const from = Number.isNaN(this.x) ? this.asPrinted(arc.start) : point(this.printed(this.x), this.printed(this.y));
    const to = this.asPrinted(arc.end);
    const middle = lerp(from, to, 0.5);
    const bisector = leftNormal(unit(subtract(to, from)));
    const refitted = along(middle, bisector, dot(subtract(arc.centre, middle), bisector));
    const allowed = Math.min(MAX_ARC_ERROR * digit, this.tolerance);
    const chord = point(this.asRead(to.x) - this.asRead(from.x), this.asRead(to.y) - this.asRead(from.y));
    const offset = [arc.centre, refitted]
      .map((centre) => this.asPrinted(subtract(centre, from)))
      .find((ij) => matchesArc(arc, from, to, chord, add(from, ij), allowed));
    if (!offset) {
      const fromZ = Number.isNaN(this.z) ? z : this.printed(this.z);
      for (const [i, half] of divide(arc, [0.5]).entries()) this.arc(half, i === 0 ? (fromZ + z) / 2 : z, feed);
      return;
    }
    this.x = this.round(arc.end.x);
    this.y = this.round(arc.end.y);
    this.word(arc.sweep > 0 ? "G3 X" : "G2 X", this.x);
    this.word(" Y", this.y);
    if (this.movesTo(z)) this.zWord(z);
    this.word(" I", this.round(offset.x));
    this.word(" J", this.round(offset.y));
    this.endLine(feed);
  }

  private word(letter: string, digits: number, decimals = this.format.decimals): void {
    this.buffer.addAscii(letter);
    this.buffer.addDecimal(digits, decimals);
  }

  private movesTo(height: number): boolean {
    return !this.format.isLaser && this.round(height) !== this.z;
  }

  private zWord(height: number): void {
    this.z = this.round(height);
    this.word(" Z", this.z + this.round(this.format.top ?? 0));
  }

  private feedWord(letter: string, feed: number): void {
    const { unit: size } = this.format;
    const digits = Math.max(1, Math.round((feed / size) * (size === 1 ? 10 : 100)));
    if (digits !== this.feed) this.word(letter, digits, size === 1 ? 1 : 2);
    this.feed = digits;
  }

  /** Ends a line, with the feed and the power of a feed move if they have changed. */
  private endLine(feed: number | undefined): void {
    if (feed !== undefined) {
      this.feedWord(" F", feed);
      if (this.format.isLaser && this.wantedPower !== this.power) {
        this.power = this.wantedPower;
        this.buffer.addAscii(` ${this.format.powerWord(this.power)}`);
      }
    }
    this.buffer.addAscii("\n");
    this.lineCount++;
  }
}

/** Whether the printed arc has one radius, turns the right way, and passes through the middle of the true one. `chord` is as Grbl reads it. */
function matchesArc(arc: Arc, from: Point, to: Point, chord: Point, centre: Point, allowed: number): boolean {
  const radius = distance(from, centre);
  const atEnd = Math.abs(distance(to, centre) - radius);
  const atMiddle = Math.abs(distance(pointAt(arc, 0.5), centre) - radius);
  const turn = angleBetween(subtract(from, centre), subtract(to, centre));
  const asRun = Math.abs(distance(add(from, chord), centre) - radius);
  return turn * arc.sweep > 0 && Math.max(atEnd, asRun) <= MAX_RADIUS_MISMATCH && Math.max(atEnd, atMiddle) <= allowed;
}
