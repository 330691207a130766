/**
 * Tracks where the tool's tip is relative to the stock. The controller knows only where its carriage is.
 *
 * A change of offset can mean two things. A measured offset, from a probe or a tool length, makes the program's
 * coordinates match the tip again, so the cuts stay where they were. Any other offset shifts the cuts on the stock. The
 * tip's position is therefore the machine position minus `machineOffset`, which only measured offsets change.
 */

import { parseBlock } from "../gcode/block.js";
import type { Interpreter, Motion } from "../gcode/interpreter.js";
import { addScaled, type Vec3 } from "../geometry/primitives/vec3.js";

const AXIS_LETTERS = ["X", "Y", "Z"] as const;
const WORK_SYSTEMS = ["G54", "G55", "G56", "G57", "G58", "G59"];
const ZERO: Vec3 = [0, 0, 0];

const withAxis = (p: Vec3, axis: number, value: number): Vec3 => [
  axis === 0 ? value : p[0],
  axis === 1 ? value : p[1],
  axis === 2 ? value : p[2],
];

export class TipTracker {
  /** The machine position minus the tip's position. */
  machineOffset = ZERO;
  /** The part of `machineOffset` that is the tool's length. */
  length = 0;
  /** True if the program has not yet given Z, or if Z has since come to depend on the machine. */
  isZUnknown = true;
  /** The work zero at the first feed move, expressed as a position of the tip. */
  private origin: Vec3 | undefined;
  /** The offset of each work coordinate system, and the part of it that was measured. Both exclude the tool length. */
  private readonly systems = new Map(WORK_SYSTEMS.map((name) => [name, { offset: ZERO, measured: ZERO }]));
  /** For each axis, whether its current position comes from a probing move. */
  private readonly isProbed = [false, false, false];

  /** Returns the position of the stock's zero. If the program has no feed move, this is the work zero at its end. */
  originFor(interpreter: Interpreter): Vec3 {
    const { offset, toolLength } = interpreter;
    return this.origin ?? addScaled(addScaled(offset, this.measuredOffset(interpreter), -1), [0, 0, toolLength], -1);
  }

  /** Call this for each move, before reading `machineOffset` for that move. */
  move({ style, anchored, from, to }: Motion, code: string, interpreter: Interpreter): void {
    const { modes, toolLength } = interpreter;
    if (style === "feed") this.origin ??= this.originFor(interpreter);
    const measured = this.measuredOffset(interpreter);
    for (let axis = 0; axis < 3; axis++) {
      const isGiven = modes.distance === "G90" && style !== "home" && code.includes(AXIS_LETTERS[axis]);
      if (isGiven) this.updateAxis(axis, measured[axis], toolLength);
      if (style === "probe") this.isProbed[axis] ||= from[axis] !== to[axis];
      else if (isGiven || anchored[axis] || (style === "feed" && modes.spindle !== "M5")) this.isProbed[axis] = false;
    }
    const isBackingOff = this.isProbed[2] && to[2] >= from[2];
    if (anchored[2] || (style === "probe" && from[2] !== to[2])) this.isZUnknown = true;
    else if (this.isZUnknown && !isBackingOff && code.includes("Z"))
      this.isZUnknown = modes.distance === "G91" && from[2] === to[2];
  }

  /**
   * Call this after each line that sets or selects an offset has run. A new measurement updates the tip's position at
   * once. After G49 or a change of coordinate system, the tip stays where it is until the program next gives its
   * position.
   */
  setOffsets(code: string, interpreter: Interpreter): void {
    const { commands, values } = parseBlock(code, interpreter.dialect.axes);
    const { stored, shift, modes, toolLength } = interpreter;
    const isG92 = commands.nonModal === "G92";
    const isZeroing = isG92 || (commands.nonModal === "G10" && Math.trunc(values.L ?? 0) === 20);
    const zeroedSystem = (!isG92 && WORK_SYSTEMS[Math.trunc(values.P ?? 0) - 1]) || modes.system;
    const offsetOf = (name: string): Vec3 => addScaled(stored.get(name) ?? ZERO, shift, 1);
    for (const [axis, letter] of AXIS_LETTERS.entries()) {
      const known = this.systems.get(zeroedSystem);
      if (!known || !isZeroing || !this.isProbed[axis] || values[letter] === undefined) continue;
      const stockZero = this.origin ?? addScaled(known.offset, known.measured, -1);
      const change = offsetOf(zeroedSystem)[axis] - stockZero[axis] - known.measured[axis];
      for (const system of isG92 ? this.systems.values() : [known])
        system.measured = withAxis(system.measured, axis, system.measured[axis] + change);
      if (zeroedSystem !== modes.system) continue;
      this.updateAxis(axis, known.measured[axis], toolLength);
      if (axis === 2) this.isZUnknown = false;
    }
    for (const [name, system] of this.systems) system.offset = offsetOf(name);
    if (commands.toolLength === "G43.1") this.updateAxis(2, this.machineOffset[2] - this.length, toolLength);
  }

  private measuredOffset({ modes }: Interpreter): Vec3 {
    return this.systems.get(modes.system)?.measured ?? ZERO;
  }

  private updateAxis(axis: number, measured: number, toolLength: number): void {
    if (axis === 2) this.length = toolLength;
    const machineOffset = measured + (axis === 2 ? toolLength : 0);
    if (machineOffset !== this.machineOffset[axis])
      this.machineOffset = withAxis(this.machineOffset, axis, machineOffset);
  }
}
