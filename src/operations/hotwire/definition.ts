import type { WireDefinition } from "../definition.js";
import { hotwireParams } from "./params.js";
import { planWire, type WirePlan } from "./plan.js";

export const hotwire: WireDefinition<typeof hotwireParams, WirePlan> = {
  title: "Hot wire",
  summary: "Cuts a wing or a ruled surface from foam, on four axes",
  params: hotwireParams,
  input: "sections",
  processes: ["wire"],
  plan: planWire,
};
