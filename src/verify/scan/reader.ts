/**
 * Reads the scan lines of one operation back from the printed program. A picture has millions of moves, so each line's
 * are kept in typed arrays.
 */

import { UnsafeError } from "../../core/errors.js";
import { formatXY } from "../../core/format.js";
import type { Interpreter, Motion } from "../../gcode/interpreter.js";
import type { ProgramLine } from "../../gcode/program.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { toXY } from "../../geometry/primitives/vec3.js";
import { fullPowerOf, type Machine } from "../../tooling/machine.js";
import type { ClampGuard } from "../clamps.js";
import { type CutMove, Tracer } from "../trace.js";

/** Feed moves on consecutive lines, with one feed, and with no stop or sharp turn between them. */
export interface PrintedScan {
  /** The line of the first move. */
  readonly line: number;
  readonly start: Point;
  readonly feed: number;
  /** Where each move ends, from the start. */
  readonly xs: Float32Array;
  readonly ys: Float32Array;
  /** The power of each move, in percent. */
  readonly powers: Float32Array;
}

/** Where the move with this index ends. The start has the index −1. */
export const placeAfter = ({ start, xs, ys }: PrintedScan, move: number): Point =>
  move < 0 ? start : point(start.x + xs[move], start.y + ys[move]);

export function failOn(scan: PrintedScan, move: number, what: string): never {
  throw new UnsafeError(`line ${scan.line + move} of the program ${what}, at ${formatXY(placeAfter(scan, move))}`);
}

/** A move starts a new scan if the cosine of its angle with the scan so far is less than this. */
const MIN_COSINE = 0.1;

export class ScanReader {
  private readonly scans: PrintedScan[] = [];
  /** The first move of the scan that is being read. */
  private first: Motion | undefined;
  private line = 0;
  private count = 0;
  private columns = [0, 1, 2].map(() => new Float32Array(1024));
  private readonly percentPerUnit: number;

  constructor(
    machine: Machine,
    private readonly guard?: ClampGuard,
  ) {
    this.percentPerUnit = 100 / fullPowerOf(machine);
  }

  /** Returns whether the line burns. */
  read({ number: line, actions }: ProgramLine, { modes, speed }: Interpreter): boolean {
    const power = modes.spindle === "M5" ? 0 : speed * this.percentPerUnit;
    let burns = false;
    for (let i = 0; i < actions.length; i++) {
      const action = actions[i];
      if (action.kind === "stop") {
        if (action.cause !== "speed") this.endScan();
      } else if (action.turn) {
        throw new UnsafeError(`line ${line} of the program is an arc in a scan, at ${formatXY(toXY(action.to))}`);
      } else if (action.style === "feed") {
        this.add(action, line, power);
        burns = power > 0;
      } else {
        this.endScan();
        this.guard?.check(line, action.from, action.to);
      }
    }
    return burns;
  }

  finish(): PrintedScan[] {
    this.endScan();
    return this.scans;
  }

  private add(motion: Motion, line: number, power: number): void {
    if (this.first && !(line === this.line + this.count && continues(this.first, motion))) this.endScan();
    if (!this.first) [this.first, this.line] = [motion, line];
    if (this.count === this.columns[0].length)
      this.columns = this.columns.map((column) => {
        const larger = new Float32Array(2 * column.length);
        larger.set(column);
        return larger;
      });
    const { columns, first } = this;
    columns[0][this.count] = motion.to[0] - first.from[0];
    columns[1][this.count] = motion.to[1] - first.from[1];
    columns[2][this.count++] = power;
  }

  private endScan(): void {
    const { first, line, count } = this;
    if (!first) return;
    const [xs, ys, powers] = this.columns.map((column) => column.slice(0, count));
    const scan = { line, start: toXY(first.from), feed: first.feed, xs, ys, powers };
    this.scans.push(scan);
    // A scan is refused later unless it is straight, so its ends stand for all its moves.
    const { x, y } = placeAfter(scan, count - 1);
    this.guard?.check(line, first.from, [x, y, first.from[2]]);
    [this.first, this.count] = [undefined, 0];
  }
}

function continues(first: Motion, { from, to, feed }: Motion): boolean {
  const x = from[0] - first.from[0];
  const y = from[1] - first.from[1];
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  return feed === first.feed && x * dx + y * dy >= MIN_COSINE * Math.sqrt((x * x + y * y) * (dx * dx + dy * dy));
}

/** For the checks on the whole job, a gap of up to this many millimetres counts as burnt. */
const MAX_BRIDGED_GAP = 2;

/** Where the scans burn, in as few moves as will do to find out which pieces of the stock they fall on. */
export function cutsOfScans(scans: readonly PrintedScan[]): CutMove[] {
  const cuts: CutMove[] = [];
  const z = -Tracer.LASER_DEPTH;
  for (const scan of scans) {
    const { xs, ys, powers } = scan;
    for (let first = -1, last = -1, i = 0; i <= powers.length; i++) {
      if (i < powers.length && powers[i] === 0) continue;
      const isApart =
        first >= 0 &&
        (i === powers.length ||
          (i - 1 > last && Math.hypot(xs[i - 1] - xs[last], ys[i - 1] - ys[last]) > MAX_BRIDGED_GAP));
      if (isApart) {
        const polyline = [placeAfter(scan, first - 1), placeAfter(scan, last)];
        cuts.push({ line: scan.line + first, polyline, low: z, high: z, rises: false, enters: true });
      }
      if (isApart || first < 0) first = i;
      last = i;
    }
  }
  return cuts;
}
