/** The parameters of the operations that burn in scan lines. */

import * as z from "zod";
import { length } from "../../core/quantities.js";
import { beam, oneWay, passAngle, selection, sideUp, stepover, toolAndFeed } from "../common-params.js";
import { param, type Resolved, withAuto } from "../param.js";

/** Unless its feed is given, a scan runs at no more than this many millimetres a minute. */
export const DEFAULT_SCAN_FEED = 3000;

export const scanning = {
  ...selection,
  stepover: param({ ...stepover, default: 0.1, isBasic: true }),
  passAngle: param({ ...passAngle, isBasic: true }),
  ...toolAndFeed,
  feed: withAuto(toolAndFeed.feed, `up to ${DEFAULT_SCAN_FEED}`),
  ...beam,
  overscan: param({
    schema: length(z.number().min(0), 1000),
    auto: "by acceleration",
    label: "Overscan",
    unit: "mm",
    help: "how far the head runs with the beam off before and after each scan line",
    group: "Lasers",
  }),
  oneWay: param({ ...oneWay, isBasic: false }),
  ...sideUp,
};

export type Scanning = Resolved<typeof scanning>;
