import { count, describePosition, duration, figure } from "../core/format.js";
import type { Prepared } from "./streamer.js";

/** What the operator should see before the machine starts. */
export function describePrepared(
  { controller, snapshot, low, high, seconds, steps, toolChanges, fromLine, isResuming, tool }: Prepared,
  title: string,
  tools: readonly string[] | undefined,
): (readonly [string, string])[] {
  const bounds = low
    .map((value, axis) => `${controller.dialect.axes[axis]} ${figure(value)} to ${figure(high[axis])}`)
    .join(", ");
  const resuming = `from line ${fromLine}${tool === undefined ? "" : `, with tool ${tool} in the spindle`}: up, across, then down`;
  return [
    ["Controller", controller.version],
    [
      "Program",
      `${title}, ${count(steps, "line")} to send${toolChanges > 0 ? `, ${count(toolChanges, "tool change")}` : ""}`,
    ],
    ...(tools && toolChanges > 0 ? [["Tools", tools.join("; ")] as const] : []),
    ...(isResuming ? [["Resuming", resuming] as const] : []),
    ["Bounds", bounds],
    ["Tool now at", describePosition(snapshot.status.work, controller.dialect.axes)],
    ["Time", duration(seconds)],
  ];
}
