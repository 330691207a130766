/** The virtual controller's settings, and the formats in which Grbl 1.1 prints its settings and state. */

import type { Interpreter } from "../../gcode/interpreter.js";
import { addScaled, scale3 } from "../../geometry/primitives/vec3.js";
import { axisLimits, type Machine } from "../../tooling/machine.js";

/** A profile with no travel limits gets this many millimetres on each axis. */
const DEFAULT_TRAVEL = 5000;

/** Returns the `$` settings that a board set up for this machine would have. */
export function settingsOf(machine: Machine): Map<number, number> {
  const {
    stepsPerMm,
    maxFeed,
    acceleration,
    travel = { x: DEFAULT_TRAVEL, y: DEFAULT_TRAVEL, z: DEFAULT_TRAVEL },
  } = machine;
  const switches = [2, 3, 4, 5, 6, 13, 20, 21, 22, 23, 31].map((key) => [key, 0]);
  const given = [
    [0, 10],
    [1, machine.idleDelay * 1000],
    [10, 1],
    [11, machine.junctionDeviation],
    [12, machine.arcTolerance],
    [24, 25],
    [25, 500],
    [26, 250],
    [27, 1],
    [30, machine.maxRpm ?? 24000],
    [32, Number(machine.laser)],
  ];
  const perAxis = [stepsPerMm, maxFeed, acceleration, travel].flatMap((limits, i) =>
    axisLimits(machine, limits).map((value, axis) => [100 + 10 * i + axis, value]),
  );
  return new Map([...switches, ...given, ...perAxis].sort(([a], [b]) => a - b) as [number, number][]);
}

export function listSettings(settings: ReadonlyMap<number, number>): string[] {
  return [...settings].map(
    ([key, value]) => `$${key}=${value.toFixed(key >= 100 || [11, 12, 24, 25, 27].includes(key) ? 3 : 0)}`,
  );
}

export function formatLengths(values: readonly number[], inInches: boolean): string {
  return values
    .map((value) =>
      (Number((inInches ? value / 25.4 : value).toFixed(4)) + 0).toFixed(inInches ? 4 : 3).replace(/^-(0\.0+)$/, "$1"),
    )
    .join(",");
}

export function listParameters(
  { stored, shift, toolLength, position }: Interpreter,
  probe: string,
  inInches: boolean,
): string[] {
  const none = scale3(position, 0);
  const positions = ["G54", "G55", "G56", "G57", "G58", "G59", "G28", "G30"].map(
    (name) => `[${name}:${formatLengths(stored.get(name) ?? none, inInches)}]`,
  );
  return [
    ...positions,
    `[G92:${formatLengths(addScaled(none, shift, 1), inInches)}]`,
    `[TLO:${formatLengths([toolLength], inInches)}]`,
    probe,
  ];
}

export function listModes({ modes, tool, feed, speed }: Interpreter): string {
  return `[GC:${Object.values(modes).join(" ")} T${tool} F${feed.toFixed(0)} S${speed.toFixed(0)}]`;
}

/** Grbl includes the work offset and the overrides in a status report only periodically, and soon after they change. */
export class PeriodicFields {
  private reportsUntilOffset = 0;
  private reportsUntilOverrides = 0;
  private shown = ["", ""];

  fields(offset: string, overrides: string, isBusy: boolean): string {
    if (offset !== this.shown[0]) this.reportsUntilOffset = 0;
    if (overrides !== this.shown[1]) this.reportsUntilOverrides = 0;
    this.shown = [offset, overrides];
    this.reportsUntilOverrides--;
    if (--this.reportsUntilOffset < 0) {
      this.reportsUntilOffset = isBusy ? 29 : 9;
      return `|WCO:${offset}`;
    }
    if (this.reportsUntilOverrides >= 0) return "";
    this.reportsUntilOverrides = isBusy ? 19 : 9;
    return `|Ov:${overrides}`;
  }
}
