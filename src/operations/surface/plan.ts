/** Runs the planner of a 3D operation, and states what the verifier is to hold its toolpath to. */

import { warning } from "../../core/diagnostics.js";
import { mention } from "../../core/mentions.js";
import { boxOf, centreOf, cornersOf, expandBox, nearestIn, overlap } from "../../geometry/primitives/box.js";
import { cutterFor, offsetCutter } from "../../tooling/cutter.js";
import { nameTool, nameToolLeaving, nothingToCut } from "../common-checks.js";
import type { PlanContext } from "../context.js";
import type { MeshedModel, OperationPlan } from "../definition.js";
import { boundaryOf } from "./boundary.js";
import type { SurfaceContext, SurfacePath } from "./context.js";
import type { SurfaceOperation } from "./params.js";

/** Returns a `plan` for a definition. */
export const onSurface =
  <Operation extends SurfaceOperation>(planner: (operation: Operation, context: SurfaceContext) => SurfacePath) =>
  (operation: Operation, { model, mesh, meshError }: MeshedModel, context: PlanContext): OperationPlan<Operation> => {
    const { stockToLeave, margin } = operation;
    const { tool, budget, depth } = context;
    const cutter = offsetCutter(cutterFor(tool), stockToLeave);
    const floor = -depth;
    const boundary = context.boundaryOutlines && boundaryOf(context.boundaryOutlines, operation.boundaryAt, context);
    const whole = expandBox(model.box, margin ?? 0);
    if (boundary && !overlap(whole, boundary.box))
      throw nothingToCut(`the ${mention("boundary")} does not let ${nameTool(tool)} over the model`);
    const path = planner(operation, {
      ...context,
      mesh,
      surfaces: model.surfaces,
      meshError,
      cutter,
      box: model.box,
      area: boundary ? boxOf(cornersOf(boundary.box).map((corner) => nearestIn(whole, corner))) : whole,
      boundary,
      tabLength: model.tabLength,
      floor,
      tolerance: budget.chords(meshError),
    });
    const { cuts, passes, staysOnSurface, whyEmpty, finishesTop, depthLimit } = path;
    const lowest = cuts.reduce((low, { moves }) => moves.reduce((z, move) => Math.min(z, move.z), low), 0);
    if (cuts.length === 0 && path.hasNoStockLeft) {
      const cause = `the earlier operations have left no stock there that ${nameTool(tool)} can reach`;
      context.report(
        warning("no-stock-left", `operation ${operation.number} (${context.kind}) skips a model, since ${cause}`, {
          places: [centreOf(model.box)],
        }),
      );
    } else if (lowest > -budget.tolerance) {
      const stuck = `${nameToolLeaving(tool, stockToLeave)} does not get below the model's top anywhere`;
      const reason =
        whyEmpty ??
        (boundary
          ? `${stuck} inside the ${mention("boundary")}`
          : `${stuck}; ${mention("margin")} lets it go round the model, and ${mention("up")} turns the model over`);
      if (!finishesTop || cuts.length === 0) throw nothingToCut(reason);
      context.report(warning("only-top-finished", reason));
    }
    return {
      toolpath: { cuts },
      specs: [
        { kind: "model", mesh, cutter: path.cutter ?? cutter, meshError, floor: staysOnSurface ? floor : undefined },
        ...(path.specs ?? []),
      ],
      fitError: meshError,
      depth: Math.min(Math.abs(lowest), depth),
      passes,
      overhang: tool.diameter / 2 + (margin ?? tool.diameter / 2 + stockToLeave),
      depthLimit,
    };
  };
