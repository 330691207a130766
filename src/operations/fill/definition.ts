import { mention } from "../../core/mentions.js";
import { defineOperation } from "../definition.js";
import { describeLines, requireSpacing, scanDefinition } from "../scan/common.js";
import { defaultScanFeed } from "../scan/pace.js";
import { fillParams } from "./params.js";
import { planFill } from "./plan.js";

export const fill = defineOperation({
  ...scanDefinition,
  title: "Laser fill",
  summary: "Burns everything inside closed outlines in scan lines, with the beam off between shapes",
  params: fillParams,
  input: "region",
  otherMachineAdvice: `set ${mention("machine", "grbl-laser")}, or clear the area with ${mention("op", "pocket")}`,
  resolve(operation, context) {
    requireSpacing(operation, context);
    const resolved = { ...operation, feed: operation.feed ?? defaultScanFeed(context.machine) };
    return [resolved];
  },
  plan: planFill,
  describePasses: (operation, passes, tool) =>
    `${operation.crosshatch ? "crosshatched " : ""}${describeLines(operation, tool)}, ${passes}`,
});
