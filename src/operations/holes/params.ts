import * as z from "zod";
import { mention } from "../../core/mentions.js";
import { length, positive } from "../../core/quantities.js";
import { param } from "../param.js";

export const holeSizes = param({
  schema: z.array(length(positive)).min(1).max(2),
  auto: "all circles",
  label: "Hole sizes",
  unit: "mm",
  help: "diameter of the circles to cut, or the minimum and maximum diameter",
  flag: "list",
  valueName: "min,max",
  group: "Holes",
  isBasic: true,
  isStrict: true,
});

export const HOLE_ADVICE = `cut the holes with ${mention("op", "inside")}`;
