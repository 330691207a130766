import { mention } from "../../core/mentions.js";
import { defineOperation } from "../definition.js";
import { HOLE_ADVICE } from "../holes/params.js";
import { drillParams } from "./params.js";
import { planDrill } from "./plan.js";

export const drill = defineOperation({
  title: "Drill",
  summary: "Drills straight down at points, and at the centres of circles",
  params: drillParams,
  input: "holes",
  processes: ["mill"],
  otherMachineAdvice: HOLE_ADVICE,
  isDrilling: true,
  ignores: {
    feed: `a drill goes down at the ${mention("plunge")} rate`,
    stepDown: `a drill goes down in one move, or by ${mention("peck")}`,
  },
  plan: planDrill,
});
