/** Settings that a job gives, but that have no effect on its machine or beside its other settings. */

import { type Diagnostic, warning } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import type { Process } from "../operations/param.js";
import { type Tool, toolSchema } from "../tooling/tool.js";
import type { Job } from "./job.js";
import { isSet, OPERATION_KEYS, type OperationKey, whyUnused } from "./operation.js";
import type { ResolvedOperation } from "./resolve.js";

export function unusedSettings(job: Job, resolved: readonly ResolvedOperation[], process: Process): Diagnostic[] {
  return [...unusedKeys(job, resolved, process), ...resolved.flatMap(({ tool }) => unusedAngle(tool))];
}

/** A flag goes to every operation, so a value that any operation uses is not reported. */
function unusedKeys({ operations }: Job, resolved: readonly ResolvedOperation[], process: Process): Diagnostic[] {
  const isUsed = (key: OperationKey, value: unknown): boolean =>
    resolved.some(
      ({ operation }) => operations[operation.number - 1][key] === value && !whyUnused(operation, key, process),
    );
  return operations.flatMap((parsed, i) =>
    OPERATION_KEYS.filter((key) => isSet(parsed, key) && !isUsed(key, parsed[key])).map((key) =>
      warning("no-effect", `${mention(key)} has no effect, since ${whyUnused(parsed, key, process)}`, {
        operation: i + 1,
      }),
    ),
  );
}

function unusedAngle({ shape, angle }: Tool): Diagnostic[] {
  if (shape === "v" || angle === toolSchema.parse({}).angle) return [];
  return [warning("no-effect", `${mention("angle")} has no effect, since the tool's shape is ${shape}, not v`)];
}
