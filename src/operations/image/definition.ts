import { InputError } from "../../core/errors.js";
import { formatLength } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { defineOperation } from "../definition.js";
import { describeLines, requireSpacing, scanDefinition } from "../scan/common.js";
import { defaultScanFeed, Pace } from "../scan/pace.js";
import { imageParams } from "./params.js";
import { planImage } from "./plan.js";

/** A thinner pixel than this is probably a misplaced decimal point, and at an angle it takes long to resample. */
const MAX_PITCH_RATIO = 30;

export const image = defineOperation({
  ...scanDefinition,
  title: "Laser picture",
  summary: "Burns a PNG or a JPEG in scan lines, in grey levels or as dots. Darker burns more",
  params: imageParams,
  input: "picture",
  otherMachineAdvice: `set ${mention("machine", "grbl-laser")}`,
  resolve(operation, context) {
    const { machine, tolerance } = context;
    const spacing = requireSpacing(operation, context);
    const { pixelPitch = spacing, passAngle, tones } = operation;
    if (pixelPitch < tolerance) throw new InputError(`the ${mention("pixelPitch")} is less than the tolerance`);
    if (Math.max(pixelPitch / spacing, spacing / pixelPitch) > MAX_PITCH_RATIO)
      throw new InputError(
        `the ${mention("pixelPitch")} must be within a factor of ${MAX_PITCH_RATIO} of the ${mention("stepover")}`,
      );
    // Black and white comes in long runs, however small its pixels are.
    const maxFeed = tones === "threshold" ? Infinity : new Pace(machine, passAngle).feedFor(pixelPitch);
    const resolved = { ...operation, feed: operation.feed ?? Math.min(defaultScanFeed(machine), maxFeed) };
    return [resolved];
  },
  plan: planImage,
  describePasses: (operation, passes, tool) =>
    `${operation.tones}, pixels ${formatLength(operation.pixelPitch ?? 0)} long, ${describeLines(operation, tool)}, ${passes}`,
});
