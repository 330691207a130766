/** What the operations on a model work from, and what they make. */
import type { Box } from "../../geometry/primitives/box.js";
import type { Mesh } from "../../surface/mesh/mesh.js";
import type { Nurbs } from "../../surface/nurbs/nurbs.js";
import type { Cutter } from "../../tooling/cutter.js";
import type { Cut } from "../../toolpath/toolpath.js";
import type { PlanContext } from "../context.js";

export interface SurfaceContext {
  /** The whole model; and those of its parts that the mesh only stands for. */
  readonly mesh: Mesh;
  readonly surfaces: readonly Nurbs[];
  /** How far the mesh may be from those. */
  readonly meshError: number;
  /** The tool, thickened by the stock to leave. */
  readonly cutter: Cutter;
  /** The model's, seen from above; and the one that the tool's centre covers. */
  readonly box: Box;
  readonly area: Box;
  /** The lowest that the tip may go. */
  readonly floor: number;
  /** How far a move may be from where the cutter touches the mesh. */
  readonly tolerance: number;
  readonly setting: PlanContext;
}

export interface SurfacePath {
  readonly cuts: readonly Cut[];
  readonly passes: number;
  /** Between going down and coming up, the tool is always on the model or on the floor. */
  readonly isOnGround?: boolean;
}
