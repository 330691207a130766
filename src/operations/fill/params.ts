import * as z from "zod";
import { param, type Resolved } from "../param.js";
import { scanning } from "../scan/params.js";

export const fillParams = {
  ...scanning,
  crosshatch: param({
    schema: z.boolean(),
    default: false,
    label: "Crosshatch",
    help: "fill a second time, at right angles to the first",
    group: "Lasers",
    isBasic: true,
    isStrict: true,
  }),
};

export type Fill = Resolved<typeof fillParams>;
