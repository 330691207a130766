/** The verdict on a job, from its diagnostics. */
import { type Diagnostic, groupDiagnostics, note, type Warning } from "./diagnostics.js";
import { UnsafeError } from "./errors.js";
import { mention } from "./mentions.js";

/** With `verified`, no risk was found, or the job accepts those that were. With `check`, a risk needs a look first. */
export type Verdict = "verified" | "check";

/** The keys of a job that say what becomes of its risks. */
interface RiskPolicy {
  readonly accept?: readonly string[] | undefined;
  readonly strict?: boolean | undefined;
}

export const risksIn = <W extends Warning>(warnings: readonly W[]): W[] =>
  warnings.filter(({ severity }) => severity === "risk");

/** Turns each risk that the job accepts into a note. */
export const withAccepted = (warnings: readonly Warning[], { accept = [] }: RiskPolicy): Warning[] =>
  warnings.map((each) =>
    each.severity === "risk" && accept.includes(each.code ?? "") ? { ...each, severity: "note", accepted: true } : each,
  );

/** Groups a job's diagnostics and judges them. Throws an `UnsafeError` if the job is strict and has a risk. */
export function judge(found: readonly Warning[], job: RiskPolicy): { warnings: Diagnostic[]; verdict: Verdict } {
  const idle = (job.accept ?? []).filter((code) => !risksIn(found).some((each) => each.code === code));
  const notes = idle.map((code) =>
    note("nothing-to-accept", `${mention("accept")} lists ${code}, but the job has no risk with that code`),
  );
  const warnings = groupDiagnostics([...withAccepted(found, job), ...notes]);
  const codes = [...new Set(risksIn(warnings).map(({ code }) => code))];
  if (codes.length > 0 && job.strict) {
    const remedy = `correct the job, or if that is what you mean, say so with ${mention("accept", codes.join(", "))}`;
    throw Object.assign(
      new UnsafeError(`the program is withheld, since ${mention("strict")} allows no risk; ${remedy}`),
      { warnings },
    );
  }
  return { warnings, verdict: codes.length > 0 ? "check" : "verified" };
}
