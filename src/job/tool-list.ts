import type { Machine } from "../tooling/machine.js";
import { describeTool } from "../tooling/tool.js";
import { type Job, toolOf } from "./job.js";
import { isRelief } from "./relief.js";
import { resolveJob } from "./resolve.js";

/** The tools that a job may call for, each with its number, for the operator. */
export function toolsOf(job: Job, machine: Machine): string[] {
  // An operation on a model calls for no tool but its own, so the model need not be read.
  const full = resolveJob({ ...job, operations: job.operations.filter(({ op }) => !isRelief(op)) }, machine, undefined);
  const tools = [...job.operations, ...full.operations]
    .map((operation) => toolOf(full, operation, machine.laser))
    .sort((a, b) => a.number - b.number);
  return [...new Set(tools.map((tool) => `${tool.number}: ${describeTool(tool)}`))];
}
