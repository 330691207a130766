import { depths, margin, spindle, stockToLeave, toolAndFeed } from "../common-params.js";
import { type Resolved, withAuto } from "../param.js";

/** The parameters of every 3D operation. */
export const surfaceParams = {
  depth: withAuto(depths.depth, "to the bottom"),
  ...toolAndFeed,
  ...spindle,
  stockToLeave,
  margin,
};

export type SurfaceOperation = Omit<Resolved<typeof surfaceParams>, "margin"> & { readonly margin: number | undefined };
