/** The summary of a prepared program, which the command line and the workbench both show. */

import { formatCount, formatDuration, formatMeasure, formatPosition } from "../../core/format.js";
import { describeHolding, describeZero } from "../../simulate/describe.js";
import type { Prepared } from "./streamer.js";

/** Returns the rows, each a label and a text, that the operator should see before the machine starts. */
export function describePrepared(
  { controller, snapshot, low, high, seconds, steps, toolChanges, fromLine, isResuming, tool, setup }: Prepared,
  title: string,
  tools: readonly string[] | undefined,
): (readonly [string, string])[] {
  const bounds = low
    .map((value, axis) => `${controller.dialect.axes[axis]} ${formatMeasure(value)} to ${formatMeasure(high[axis])}`)
    .join(", ");
  const { stock } = setup;
  const { laser, wire } = controller.machine;
  const approach =
    laser && low[2] === high[2]
      ? "the head will move there with the beam off"
      : "the tool will lift, move across, then descend";
  const resuming = `from line ${fromLine}${tool === undefined ? "" : `, with tool ${tool} in the spindle`}: ${approach}`;
  return [
    ["Controller", controller.version],
    [
      "Program",
      `${title}, ${formatCount(steps, "line")} to send${toolChanges > 0 ? `, ${formatCount(toolChanges, "tool change")}` : ""}`,
    ],
    ...(tools && toolChanges > 0 ? [["Tools", tools.join("; ")] as const] : []),
    ...(isResuming ? [["Resuming", resuming] as const] : []),
    ...(stock.box && !wire ? [["Zero", describeZero({ ...stock, box: stock.box }, laser)] as const] : []),
    ...describeHolding(stock),
    ["Bounds", bounds],
    ["Tool now at", formatPosition(snapshot.status.work, controller.dialect.axes)],
    ["Time", formatDuration(seconds)],
  ];
}
