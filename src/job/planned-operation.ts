import type { Contour } from "../geometry/curves/curve.js";
import type { OperationPlan } from "../operations/definition.js";
import type { ModelSpec } from "../operations/spec.js";
import type { Toolpath } from "../toolpath/toolpath.js";
import type { ResolvedOperation } from "./resolve.js";
import type { Penetration } from "./through-cuts.js";

/** An operation with its toolpath. Its `operation` has the depth that it really reaches, and what else planning decided. */
export interface PlannedOperation extends ResolvedOperation, Penetration {
  /** Its specs and its tabs count heights from its own top. */
  readonly plan: Omit<OperationPlan, "toolpath">;
  /** Lowered to its start depth, so that heights are the program's. */
  readonly toolpath: Toolpath;
  readonly passes: number;
}

/** The outlines that it follows. An operation on a model has none. */
export const wallsOf = ({ plan }: PlannedOperation): readonly Contour[] =>
  plan.specs.find((spec) => spec.kind !== "model")?.walls ?? [];

export const modelSpecOf = ({ plan }: PlannedOperation): ModelSpec | undefined =>
  plan.specs.find((spec) => spec.kind === "model");
