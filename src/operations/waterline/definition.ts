import { defineOperation } from "../definition.js";
import { STRAIGHT_MOVES, surfaceTraits } from "../surface/common.js";
import { waterlineParams } from "./params.js";
import { planWaterline } from "./plan.js";

export const waterline = defineOperation({
  ...surfaceTraits,
  title: "3D waterline",
  summary: "Follows a model's steep walls in level loops",
  params: waterlineParams,
  ignores: { ...STRAIGHT_MOVES, stepover: "each level is a single lap" },
  plan: planWaterline,
});
