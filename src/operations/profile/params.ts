import * as z from "zod";
import { length, number, positive } from "../../core/quantities.js";
import { contouring, feedAt, stepover, tabbing, wallFinishing } from "../common-params.js";
import { param, type Resolved } from "../param.js";

interface Laps {
  readonly band?: number;
  readonly sidePasses: number;
}

export const hasSeveralLaps = ({ band, sidePasses }: Partial<Laps>): boolean => band !== undefined || sidePasses !== 1;

const GROUP = "Profiles and pockets";

export const profileParams = {
  ...contouring,
  feedAt,
  ...tabbing,
  ...wallFinishing,
  stepover: param({ ...stepover, unusedWhen: (laps: Laps) => !hasSeveralLaps(laps) && "the profile is a single lap" }),
  lead: param({
    schema: length(z.number().min(0), 1000),
    default: 0,
    label: "Lead radius",
    unit: "mm",
    help: "radius of tangent leads",
    group: GROUP,
    isStrict: true,
  }),
  sidePasses: param({
    schema: number(z.number().int().min(1).max(1000)),
    default: 1,
    label: "Side passes",
    help: "number of laps side by side, a stepover apart",
    valueName: "count",
    group: GROUP,
    isStrict: true,
    unusedWhen: ({ band }: Laps) => band !== undefined && "the band decides how many laps there are",
  }),
  band: param({
    schema: length(positive, 1000),
    auto: "none",
    label: "Band",
    unit: "mm",
    help: "clear a band this wide beside the wall",
    group: GROUP,
    isStrict: true,
  }),
};

export type Profile = Resolved<typeof profileParams>;
