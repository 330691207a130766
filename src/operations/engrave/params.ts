import { contouring, ramping, tabbing } from "../common-params.js";
import { param, type Resolved } from "../param.js";

export const engraveParams = { ...contouring, ...tabbing, entry: param({ ...ramping.entry, default: "plunge" }) };

export type Engrave = Resolved<typeof engraveParams>;
