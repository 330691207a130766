import { contouring, feedAt, stockToLeave } from "../common-params.js";
import type { Resolved } from "../param.js";

export const openProfileParams = { ...contouring, feedAt, stockToLeave };

export type OpenProfile = Resolved<typeof openProfileParams>;
