/** Settings that a job gives, but that have no effect on its machine or beside its other settings. */
import type { Warning } from "../core/diagnostics.js";
import type { Machine } from "../tooling/machine.js";
import { toolSchema } from "../tooling/tool.js";
import { usesCone } from "../toolpath/cone.js";
import { type ResolvedJob, toolOf } from "./job.js";
import { DEFAULT_DEPTH, hasTabs, type Operation, operationSchema } from "./operation.js";
import { isRelief } from "./relief.js";

type Reasons = Partial<Record<keyof Operation, string>>;

const because = (holds: boolean, keys: readonly (keyof Operation)[], reason: string): Reasons =>
  Object.fromEntries(holds ? keys.map((key) => [key, reason]) : []);

/** Why each setting that the operation does not use is of no use. Later reasons replace earlier ones. */
export function reasonsOf(operation: Operation, { name, laser }: Pick<Machine, "name" | "laser">): Reasons {
  const { op, band, sidePasses, entry = op === "on" ? "plunge" : "ramp" } = operation;
  const isOneLap = ["outside", "inside", "on", "left", "right", "chamfer"].includes(op) && !band && sidePasses === 1;
  return {
    ...because(!hasTabs(operation), ["tabWidth", "tabHeight"], "neither tabs nor tabAt asks for a tab"),
    ...because(isOneLap, ["stepover"], `${op} makes a single lap`),
    ...because(band !== undefined, ["sidePasses"], "the band decides how many laps there are"),
    ...because(entry === "plunge", ["rampAngle"], "the entry is a plunge"),
    ...because(usesCone(operation), ["rampAngle"], "a V-bit goes straight down"),
    ...because(op === "on", ["feedAt"], "a cut on the line has no one wall"),
    ...because(op === "bore", ["entry", "rampAngle"], "a bore goes down in a helix whose pitch is stepDown"),
    ...because(op === "drill", ["stepover", "direction", "feedAt", "entry", "rampAngle"], "a drill goes straight down"),
    ...because(op === "drill", ["feed"], "a drill goes down at the rate of plunge"),
    ...because(op === "drill", ["stepDown"], "a drill goes down at one go, or by peck"),
    ...because(isRelief(op), ["feedAt"], "a model has no one wall"),
    ...because(isRelief(op) && op !== "rough", ["entry", "rampAngle"], `${op} goes straight down`),
    ...because(isRelief(op) && op !== "rough", ["motion"], `${op} is made of straight moves`),
    ...because(op === "waterline" || op === "pencil", ["stepover"], `${op} makes a single lap`),
    ...because(op === "finish" || op === "pencil", ["stepDown"], `${op} goes to the model in one pass`),
    ...because(op === "finish" || op === "pencil", ["direction"], `${op} cuts both ways`),
    ...because(!laser, ["power"], `${name} is no laser; rpm sets its spindle`),
    ...because(!laser, ["passes"], `${name} is no laser; its passes follow from depth and stepDown`),
    ...because(laser, ["depth", "stepDown"], "a laser has no Z; passes repeats its cut"),
    ...because(laser, ["plunge", "entry", "rampAngle", "tabHeight"], "a laser has no Z"),
    ...because(laser, ["rpm"], "a laser has no spindle; power sets its beam"),
  };
}

/** A flag goes to every operation, so a value that any of them uses is not warned of. Nor is a default. */
function ignoredKeys({ operations }: ResolvedJob, machine: Machine): Warning[] {
  const usual = { ...operationSchema.parse({}), depth: DEFAULT_DEPTH, stockToLeave: 0 };
  const reasons = operations.map((operation) => reasonsOf(operation, machine));
  const keys = operationSchema.keyof().options;
  return operations.flatMap((operation, i) => {
    const isUsed = (key: keyof Operation): boolean =>
      operations.some((other, k) => other[key] === operation[key] && !reasons[k][key]);
    const where = operations.some(({ number }) => number > 1) ? ` in operation ${operation.number}` : "";
    return keys
      .filter((key) => operation[key] !== usual[key] && !isUsed(key))
      .map((key) => ({ message: `${key} has no effect${where}, since ${reasons[i][key]}` }));
  });
}

function ignoredAngles(job: ResolvedJob): Warning[] {
  const usual = toolSchema.parse({}).angle;
  return job.operations
    .map((operation) => toolOf(job, operation, false))
    .filter(({ shape, angle }) => shape !== "v" && angle !== usual)
    .map(({ shape }) => ({ message: `angle has no effect, since the tool's shape is ${shape}, not v` }));
}

export function ignoredSettings(job: ResolvedJob, machine: Machine): Warning[] {
  return [...ignoredKeys(job, machine), ...ignoredAngles(job)];
}
