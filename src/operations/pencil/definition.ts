import { defineOperation } from "../definition.js";
import { ONE_PASS, STRAIGHT_MOVES, surfaceTraits } from "../surface/common.js";
import { pencilParams } from "./params.js";
import { planPencil } from "./plan.js";

export const pencil = defineOperation({
  ...surfaceTraits,
  title: "3D pencil",
  summary: "Follows a model's inside creases",
  params: pencilParams,
  ignores: { ...STRAIGHT_MOVES, ...ONE_PASS, stepover: "each crease is cut once" },
  plan: planPencil,
  describePasses: () => "",
});
