import * as z from "zod";
import { length, number } from "../../core/quantities.js";
import { param, type Resolved } from "../param.js";
import { scanning } from "../scan/params.js";

export const imageParams = {
  ...scanning,
  tones: param({
    schema: z.enum(["grey", "dither", "threshold"]),
    default: "grey",
    label: "Tones",
    help: "how a picture's greys are burnt, whether by varying the power, as dots, or as black and white",
    group: "Lasers",
    isBasic: true,
  }),
  minPower: param({
    schema: number(z.number().min(0).max(100)),
    default: 0,
    label: "Minimum power",
    unit: "%",
    help: "power for a picture's lightest grey; white is not burnt",
    group: "Lasers",
    isBasic: true,
    unusedWhen: ({ tones }: { tones: string }) => tones !== "grey" && "every dot is burnt at the same power",
    conflict: ({ minPower, power }: { minPower: number; power: number }) =>
      minPower >= power && `must be less than the power for black, which is ${power}%`,
  }),
  pixelPitch: param({
    schema: length(z.number().min(0.01), 1000),
    auto: "by stepover and feed",
    label: "Pixel pitch",
    unit: "mm",
    help: "length of a picture's pixel along a scan line",
    group: "Lasers",
  }),
};

export type Image = Resolved<typeof imageParams>;
