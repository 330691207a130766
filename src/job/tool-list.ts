import { drawingOf } from "../operations/inputs.js";
import { definitionOf } from "../operations/registry.js";
import { createSetup } from "../setup/setup.js";
import type { Machine } from "../tooling/machine.js";
import { describeTool } from "../tooling/tool.js";
import { type Job, processOf, toolOf } from "./job.js";
import { resolveJob } from "./resolve.js";

/** The tools that a job may call for, for the operator, in the order of their numbers. */
export function toolsOf(job: Job, machine: Machine): string[] {
  // Only an operation on outlines can call for a second tool, and neither the drawing nor the model is needed to find it.
  const onOutlines = job.operations.filter(({ op }) => !["model", "sections"].includes(definitionOf(op).input));
  const resolved = resolveJob({ ...job, operations: onOutlines }, machine, createSetup(job, drawingOf([]), false));
  const tools = [
    ...job.operations.map((operation) => toolOf(job, operation, processOf(machine))),
    ...resolved.map(({ tool }) => tool),
  ];
  return [...new Set(tools.sort((a, b) => a.number - b.number).map((tool) => `${tool.number}: ${describeTool(tool)}`))];
}
