/**
 * hodocam's only G-code interpreter. It keeps the modes and offsets that Grbl 1.1 keeps, refuses the lines that Grbl
 * refuses, and turns each line into actions. Positions are machine coordinates in millimetres.
 */

import { MM_PER_INCH } from "../core/display-units.js";
import { type Vec3, vec3From } from "../geometry/primitives/vec3.js";
import { type ArcGeometry, arcGeometry, offsetFromRadius, PLANES } from "./arcs.js";
import { type Block, parseBlock } from "./block.js";
import { DIALECTS, type Dialect } from "./dialect.js";
import { PlainMove } from "./plain-move.js";
import { Refusal } from "./words.js";

export interface Motion {
  readonly kind: "motion";
  readonly from: Vec3;
  readonly to: Vec3;
  /** `home` is the part of a G28 or G30 that moves to the position stored in the controller. */
  readonly style: "rapid" | "feed" | "probe" | "home";
  /** The feed in millimetres per minute. Under G93 it is the reciprocal of the move's duration in minutes. */
  readonly feed: number;
  readonly isInverseTime: boolean;
  /** For each axis, true if its target is given in machine coordinates, and so ignores the work offset. */
  readonly anchored: readonly boolean[];
  readonly turn: ArcGeometry | undefined;
}

/** A point at which the machine comes to rest. */
export interface Stop {
  readonly kind: "stop";
  readonly cause: "dwell" | "spindle" | "speed" | "coolant" | "offset" | "pause" | "end";
  readonly seconds: number;
}

export type Action = Motion | Stop;

const INITIAL_MODES = {
  motion: "G0",
  system: "G54",
  plane: "G17",
  units: "G21",
  distance: "G90",
  feedMode: "G94",
  spindle: "M5",
  coolant: "M9",
};

export type Modes = Readonly<typeof INITIAL_MODES>;

/** M2 and M30 restore these modes, except that the units stay as they are. */
const MODES_AFTER_END = { ...INITIAL_MODES, motion: "G1" };

const ZERO: Vec3 = [0, 0, 0];
const UNANCHORED = [false, false, false];
const MAX_LINE_NUMBER = 1e7;

/** A block with the modes, axis values and feed that it implies, computed before any state is changed. */
interface ResolvedBlock extends Block {
  readonly modes: Modes;
  /** The value of each axis word in millimetres, or undefined if it is absent. */
  readonly axes: readonly (number | undefined)[];
  readonly hasAxes: boolean;
  readonly feed: number;
  /** The parameter letters that a command on this line has used. */
  usedLetters: string;
}

export class Interpreter {
  modes: Modes = INITIAL_MODES;
  position: Vec3 = ZERO;
  feed = 0;
  /** The spindle speed, from the last S word. */
  speed = 0;
  tool = 0;
  /** The work offsets G54 to G59 and the positions G28 and G30, as the controller stores them. */
  readonly stored = new Map<string, Vec3>();
  /** The offset set by G92. */
  shift: Vec3 = ZERO;
  /** The tool length offset set by G43.1. */
  toolLength = 0;

  constructor(readonly dialect: Dialect = DIALECTS.grbl) {
    this.position = this.vectorFrom(() => 0);
  }

  copy(): Interpreter {
    return Object.assign(new Interpreter(), this, { stored: new Map(this.stored) });
  }

  /** The total work offset: machine coordinates minus work coordinates. */
  get offset(): Vec3 {
    return this.vectorFrom((axis) => this.offsetIn(this.modes.system, axis));
  }

  /** Runs a stripped line. A line that throws a `Refusal` has changed nothing. */
  run(code: string): Action[] {
    if (code.length > this.dialect.longestLine)
      throw new Refusal(11, `the line has ${code.length} characters, and ${this.dialect.longestLine} is the limit`);
    const { speed } = this;
    const move = this.dialect.axes === "XYZ" && plainMove.read(code) ? this.runPlain(plainMove) : undefined;
    if (!move) return this.runBlock(code);
    return this.speed !== speed && this.modes.spindle !== "M5" ? [SPEED_CHANGE, move] : [move];
  }

  /**
   * A fast path with the same result as `runBlock`. If any check might fail, it changes nothing and returns undefined.
   */
  private runPlain({ g, x, y, z, f, s }: PlainMove): Motion | undefined {
    const { modes, position: from } = this;
    const motion = g === 1 ? "G1" : g === 0 ? "G0" : modes.motion;
    const unit = modes.units === "G20" ? MM_PER_INCH : 1;
    const feed = Number.isNaN(f) ? this.feed : f * unit;
    if (modes.feedMode !== "G94" || !(motion === "G0" || (motion === "G1" && feed > 0))) return undefined;
    const to: Vec3 = [
      this.resolveAxis(x * unit, 0, modes),
      this.resolveAxis(y * unit, 1, modes),
      this.resolveAxis(z * unit, 2, modes),
    ];
    if (motion !== modes.motion) this.modes = withMotion(modes, motion);
    this.feed = feed;
    if (!Number.isNaN(s)) this.speed = s;
    this.position = to;
    const style = motion === "G0" ? "rapid" : "feed";
    return { kind: "motion", from, to, style, feed, isInverseTime: false, anchored: UNANCHORED, turn: undefined };
  }

  private runBlock(code: string): Action[] {
    const line = this.resolveBlock(
      parseBlock(this.dialect.harmless ? code.replace(this.dialect.harmless, "") : code, this.dialect.axes),
    );
    const setOffsets = line.commands.nonModal || line.commands.toolLength ? this.offsetChange(line) : undefined;
    const motions = this.motionsOf(line);
    for (const letter of line.parameterLetters)
      if (!line.usedLetters.includes(letter)) throw new Refusal(36, `no command on the line uses ${letter}`);

    const actions: Action[] = this.stopsBefore(line, setOffsets !== undefined);
    const { flow } = line.commands;
    setOffsets?.();
    this.modes = line.modes;
    this.feed = line.feed;
    this.speed = line.values.S ?? this.speed;
    this.tool = Math.trunc(line.values.T ?? this.tool);
    for (const motion of motions) {
      actions.push(motion);
      this.position = motion.to;
    }
    if (flow && flow !== "M1") actions.push(stop(flow === "M0" ? "pause" : "end"));
    return actions;
  }

  /**
   * Restores the modes as M2 and M30 do. Call it after handling that line's actions, which still need the old modes.
   */
  endProgram(): void {
    this.modes = { ...MODES_AFTER_END, units: this.modes.units };
  }

  /**
   * Clears all offsets and makes the current work position the machine position. It is for callers that need only work
   * coordinates.
   */
  dropOffsets(): void {
    const { position, offset } = this;
    this.position = this.vectorFrom((axis) => position[axis] - offset[axis]);
    [this.shift, this.toolLength] = [ZERO, 0];
    for (const name of this.stored.keys()) if (name >= "G54") this.stored.delete(name);
  }

  private vectorFrom(value: (axis: number) => number | undefined): Vec3 {
    return vec3From((axis) => value(axis) ?? 0, this.dialect.axes.length);
  }

  private offsetIn(system: string, axis: number): number {
    return (this.stored.get(system)?.[axis] ?? 0) + (this.shift[axis] ?? 0) + (axis === 2 ? this.toolLength : 0);
  }

  private resolveBlock({ commands, values, parameterLetters: extras, axisCommand }: Block): ResolvedBlock {
    let { modes } = this;
    for (const group in commands) {
      const name = commands[group as keyof Modes];
      if (group in modes && name !== modes[group as keyof Modes])
        modes = Object.assign(withMotion(modes, modes.motion), { [group]: name });
    }
    const unit = modes.units === "G20" ? MM_PER_INCH : 1;
    const axes = Array.from(this.dialect.axes, (letter) => values[letter] && values[letter] * unit);
    const hasAxes = axes.some((value) => value !== undefined);
    if ((values.N ?? 0) > MAX_LINE_NUMBER) throw new Refusal(27, `a line number may not exceed ${MAX_LINE_NUMBER}`);
    // Across a change of feed mode Grbl neither keeps F nor converts it from inches.
    const keepsFeed = modes.feedMode === "G94" && this.modes.feedMode === "G94";
    const feed = keepsFeed ? (values.F === undefined ? this.feed : values.F * unit) : (values.F ?? 0);
    const activeAxisCommand = axisCommand ?? (hasAxes ? modes.motion : undefined);
    if (
      modes.feedMode === "G93" &&
      activeAxisCommand === modes.motion &&
      !/^G8?0$/.test(activeAxisCommand) &&
      values.F === undefined
    ) {
      throw new Refusal(22, "under G93 every feed move needs its own F");
    }
    if (commands.nonModal === "G4" && values.P === undefined) throw new Refusal(28, "G4 needs P, the seconds to wait");
    const usedLetters = commands.nonModal === "G4" ? "P" : "";
    return {
      commands,
      values,
      parameterLetters: extras,
      axisCommand: activeAxisCommand,
      modes,
      axes,
      hasAxes,
      feed,
      usedLetters,
    };
  }

  /** Checks a command that sets an offset or stores a position, and returns a function that applies it. */
  private offsetChange(line: ResolvedBlock): (() => void) | undefined {
    const { commands, axes, modes } = line;
    const [x, y, z] = axes;
    if (commands.toolLength === "G43.1" && (x !== undefined || y !== undefined || z === undefined)) {
      throw new Refusal(37, "G43.1 takes Z and no other axis");
    }
    const toolLength = commands.toolLength === "G43.1" ? (z ?? 0) : commands.toolLength ? 0 : this.toolLength;
    const { nonModal } = commands;
    if ((nonModal === "G10" || nonModal === "G92") && !line.hasAxes)
      throw new Refusal(26, `${nonModal} needs an axis word`);
    /** Returns the offset that gives the current position the coordinates in the line's axis words. */
    const offsetAtPosition = (system: string, old: Vec3): Vec3 =>
      this.vectorFrom((i) =>
        axes[i] === undefined ? old[i] : (old[i] ?? 0) + this.position[i] - this.offsetIn(system, i) - axes[i],
      );
    let shift = nonModal === "G92.1" ? ZERO : this.shift;
    let store: [string, Vec3] | undefined;
    if (nonModal === "G92") shift = offsetAtPosition(modes.system, this.shift);
    if (nonModal === "G28.1" || nonModal === "G30.1") store = [nonModal.slice(0, 3), this.position];
    if (nonModal === "G10") {
      const system = systemOf(line);
      const old = this.stored.get(system) ?? ZERO;
      store = [
        system,
        Math.trunc(line.values.L ?? 0) === 20
          ? offsetAtPosition(system, old)
          : this.vectorFrom((i) => axes[i] ?? old[i]),
      ];
    }
    if (!store && nonModal !== "G92" && nonModal !== "G92.1" && toolLength === this.toolLength) return undefined;
    return () => {
      [this.shift, this.toolLength] = [shift, toolLength];
      if (store) this.stored.set(...store);
    };
  }

  private motionsOf(line: ResolvedBlock): Motion[] {
    const { commands, modes, axes, hasAxes, axisCommand, feed } = line;
    const from = this.position;
    const isMachine = commands.nonModal === "G53";
    if (isMachine && modes.motion !== "G0" && modes.motion !== "G1") throw new Refusal(30, "G53 needs G0 or G1");
    if (modes.motion === "G80" && hasAxes)
      throw new Refusal(31, "axis words follow G80, which cancels the motion mode");
    const to: Vec3 = this.vectorFrom((axis) => this.target(line, axis));
    if (axisCommand === "G28" || axisCommand === "G30") {
      const anchored = axes.map((value) => value !== undefined || !hasAxes);
      const home = this.vectorFrom((i) => (anchored[i] ? (this.stored.get(axisCommand) ?? ZERO) : from)[i]);
      return [
        ...(hasAxes ? [motionOf(line, "rapid", from, to)] : []),
        { ...motionOf(line, "home", to, home), anchored },
      ];
    }
    if (axisCommand !== modes.motion) return [];
    if (axisCommand === "G0") return hasAxes ? [motionOf(line, "rapid", from, to)] : [];
    if (feed === 0) throw new Refusal(22, `${axisCommand} needs a feed, and none has been set`);
    if (axisCommand === "G1") return hasAxes ? [motionOf(line, "feed", from, to)] : [];
    if (!hasAxes) throw new Refusal(26, `${axisCommand} needs an axis word`);
    if (axisCommand === "G2" || axisCommand === "G3") return [motionOf(line, "feed", from, to, arcOf(line, from, to))];
    if (to.every((value, i) => value === from[i])) throw new Refusal(33, "a probing move cannot end where it starts");
    return [motionOf(line, "probe", from, to)];
  }

  private target({ commands, modes, axes }: ResolvedBlock, axis: number): number {
    const value = axes[axis];
    return value !== undefined && commands.nonModal === "G53" ? value : this.resolveAxis(value ?? NaN, axis, modes);
  }

  /** Returns the machine coordinate for an axis word in millimetres. NaN means that the word is absent. */
  private resolveAxis(value: number, axis: number, modes: Modes): number {
    if (Number.isNaN(value)) return this.position[axis];
    return value + (modes.distance === "G91" ? this.position[axis] : this.offsetIn(modes.system, axis));
  }

  private stopsBefore({ commands, values, modes }: ResolvedBlock, setsOffsets: boolean): Stop[] {
    const stops: Stop[] = [];
    if (modes.spindle !== this.modes.spindle) stops.push(stop("spindle"));
    else if (modes.spindle !== "M5" && (values.S ?? this.speed) !== this.speed) stops.push(stop("speed"));
    if (modes.coolant !== this.modes.coolant) stops.push(stop("coolant"));
    if (commands.nonModal === "G4") stops.push(stop("dwell", values.P));
    if (setsOffsets || modes.system !== this.modes.system) stops.push(stop("offset"));
    return stops;
  }
}

const plainMove = new PlainMove();

/**
 * The fields are listed explicitly, because copies made by spreading have varying hidden classes, which slows down all
 * the code that reads them.
 */
function withMotion({ system, plane, units, distance, feedMode, spindle, coolant }: Modes, motion: string): Modes {
  return { motion, system, plane, units, distance, feedMode, spindle, coolant };
}

const stop = (cause: Stop["cause"], seconds = 0): Stop => ({ kind: "stop", cause, seconds });

const SPEED_CHANGE = stop("speed");

function motionOf(
  { commands, modes, axes, feed }: ResolvedBlock,
  style: Motion["style"],
  from: Vec3,
  to: Vec3,
  turn?: ArcGeometry,
): Motion {
  const anchored = commands.nonModal === "G53" ? axes.map((value) => value !== undefined) : UNANCHORED;
  return { kind: "motion", from, to, style, feed, isInverseTime: modes.feedMode === "G93", anchored, turn };
}

/** Returns the coordinate system that a G10 line sets. */
function systemOf(line: ResolvedBlock): string {
  const { L, P, R } = line.values;
  if (L === undefined && P === undefined) throw new Refusal(28, "G10 needs L and P");
  const number = Math.trunc(P ?? 0);
  if (number > 6) throw new Refusal(29, "the coordinate systems are P1 to P6");
  const form = Math.trunc(L ?? 0);
  if (form !== 20 && (form !== 2 || R !== undefined))
    throw new Refusal(20, "only G10 L2 and G10 L20 are supported, with no rotation");
  line.usedLetters += "LP";
  return number === 0 ? line.modes.system : `G${53 + number}`;
}

function arcOf(line: ResolvedBlock, from: Vec3, to: Vec3): ArcGeometry {
  const { modes, values } = line;
  const axes = PLANES[modes.plane];
  const inPlane = axes.slice(0, 2);
  const unit = modes.units === "G20" ? MM_PER_INCH : 1;
  const direction = modes.motion === "G3" ? 1 : -1;
  if (inPlane.every((i) => line.axes[i] === undefined))
    throw new Refusal(32, `the arc has no axis word in the plane of ${modes.plane}`);
  if (values.R !== undefined) {
    line.usedLetters += "R";
    return arcGeometry(from, to, axes, offsetFromRadius(from, to, axes, values.R * unit, direction), direction);
  }
  const offsets = inPlane.map((i) => values["IJK"[i]]);
  if (offsets.every((value) => value === undefined))
    throw new Refusal(35, `the arc has no centre in the plane of ${modes.plane}`);
  line.usedLetters += "IJK";
  return arcGeometry(
    from,
    to,
    axes,
    offsets.map((value) => (value ?? 0) * unit),
    direction,
  );
}
