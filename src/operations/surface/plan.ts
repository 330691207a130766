/** One operation on a model to its toolpath, with what the verifier is to hold that to. */

import type { Warning } from "../../core/diagnostics.js";
import { formatNumber } from "../../core/format.js";
import { expandBox } from "../../geometry/primitives/box.js";
import type { ReliefKind } from "../../job/relief.js";
import { Mesh } from "../../surface/mesh/mesh.js";
import { type Model, trianglesOf } from "../../surface/model.js";
import { cutterFor, offsetCutter } from "../../tooling/cutter.js";
import type { PlanContext } from "../context.js";
import { finish } from "../finish/plan.js";
import { pencil } from "../pencil/plan.js";
import { emptyCut, type Plan } from "../plan.js";
import { rough } from "../rough/plan.js";
import { waterline } from "../waterline/plan.js";
import type { SurfaceContext, SurfacePath } from "./context.js";

const PLANNERS: Readonly<Record<ReliefKind, (relief: SurfaceContext) => SurfacePath>> = {
  rough,
  finish,
  waterline,
  pencil,
};

/** Of the tolerance: how far the mesh that stands for NURBS surfaces may be from them. */
const MESH_SHARE = 0.2;

/** The operations of one job share the model's mesh. */
export function reliefPlanner(
  model: Model,
  tolerance: number,
  clues: readonly Warning[],
): (kind: ReliefKind, setting: PlanContext) => Plan {
  const fitError = model.surfaces.length > 0 ? MESH_SHARE * tolerance : 0;
  const mesh = new Mesh(trianglesOf(model, fitError));
  return (kind, setting) => {
    const { operation, tool, budget } = setting;
    const cutter = offsetCutter(cutterFor(tool), operation.stockToLeave);
    const floor = -operation.depth;
    const { cuts, passes, isOnGround } = PLANNERS[kind]({
      mesh,
      surfaces: model.surfaces,
      meshError: fitError,
      cutter,
      box: model.box,
      area: expandBox(model.box, operation.margin ?? 0),
      floor,
      tolerance: budget.chords(fitError),
      setting,
    });
    const lowest = cuts.reduce((low, { steps }) => steps.reduce((z, step) => Math.min(z, step.z), low), 0);
    const warnings = lowest > -budget.tolerance ? [{ message: whyNothing(kind, setting) }] : [];
    // Passes over a flat top do finish that face.
    if (warnings.length > 0 && !(kind === "finish" && operation.stockToLeave === 0))
      throw emptyCut(warnings[0].message, clues);
    const intent = {
      walls: [],
      side: "on",
      clearance: 0,
      furthest: 0,
      depth: Math.min(Math.abs(lowest), operation.depth),
      tolerance: budget.tolerance,
      resolution: budget.measuring / 2,
      model: { mesh, cutter, error: fitError, floor: isOnGround ? floor : undefined },
    } as const;
    return { cuts, passes, wall: 0, warnings, fitError, intent };
  };
}

function whyNothing(kind: ReliefKind, { operation, tool }: PlanContext): string {
  const cutter = `the ${formatNumber(tool.diameter)} mm tool`;
  if (kind === "pencil") return `${cutter} meets no crease of ${formatNumber(operation.creaseAngle)} degrees or more`;
  const leaving =
    operation.stockToLeave > 0 ? `, with ${formatNumber(operation.stockToLeave)} mm of stock to leave,` : "";
  return `${cutter}${leaving} gets below the model's top nowhere; --margin lets it go round the model, and --up turns the model over`;
}
