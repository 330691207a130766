import * as z from "zod";
import { number } from "../../core/quantities.js";
import { param, type Resolved } from "../param.js";
import { surfaceParams } from "../surface/params.js";

export const pencilParams = {
  ...surfaceParams,
  creaseAngle: param({
    schema: number(z.number().min(5).max(175)),
    default: 20,
    label: "Crease angle",
    unit: "°",
    help: "minimum angle between two faces that counts as a crease",
    group: "Facing and 3D models",
    isBasic: true,
    isStrict: true,
  }),
};

export type Pencil = Resolved<typeof pencilParams>;
