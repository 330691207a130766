import { requireStepover } from "../common-checks.js";
import { defineOperation } from "../definition.js";
import { requireMachinable, STRAIGHT_MOVES, surfaceTraits } from "../surface/common.js";
import { roughParams } from "./params.js";
import { planRough } from "./plan.js";

export const rough = defineOperation({
  ...surfaceTraits,
  title: "3D rough",
  summary: "Clears the stock round a model, level by level",
  params: roughParams,
  ignores: { feedAt: STRAIGHT_MOVES.feedAt },
  resolve(operation, context) {
    requireMachinable(operation, context);
    requireStepover(operation.stepover, context);
    return [operation];
  },
  plan: planRough,
});
