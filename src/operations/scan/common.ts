/** What the definitions of the operations that burn in scan lines share. */

import { InputError } from "../../core/errors.js";
import { formatLength, formatNumber } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { Tool } from "../../tooling/tool.js";
import { stepoverOf } from "../common-params.js";
import type { ResolveContext } from "../context.js";
import type { Scanning } from "./params.js";

const NO_Z = "a laser has no Z";

export const scanDefinition = {
  processes: ["laser"],
  toolShape: "any",
  isScanned: true,
  ignores: { depth: NO_Z, stepDown: NO_Z, plunge: NO_Z, rpm: "a laser has no spindle" },
  // The direction of the lines and the way round the clamps belong to the machine, and do not turn with a copy.
  effects: () => ({ looksAround: true }),
} as const;

/** Returns the distance between the scan lines. Throws if they are too close to be told apart. */
export function requireSpacing({ stepover }: Scanning, { tool, tolerance }: ResolveContext): number {
  const spacing = stepoverOf(stepover, tool);
  if (spacing >= tolerance) return spacing;
  throw new InputError(
    `the scan lines are ${formatLength(spacing, 4)} apart, which is less than the tolerance; set a larger ${mention("stepover")}`,
  );
}

export const describeLines = ({ stepover, passAngle, overscan = 0, oneWay }: Scanning, tool: Tool): string =>
  `lines ${formatLength(stepoverOf(stepover, tool))} apart at ${formatNumber(passAngle)}°, ${oneWay ? "one way, " : ""}overscan ${formatLength(overscan)}`;
