import {
  depths,
  direction,
  margin,
  oneWay,
  passAngle,
  ramping,
  sideUp,
  spindle,
  stepover,
  toolAndFeed,
} from "../common-params.js";
import { param, type Resolved, withAuto } from "../param.js";

/** By default, the tool's edge clears the stock by this many millimetres where it goes down and where it turns. */
export const ENTRY_CLEARANCE = 2;

const entersOutside = ({ margin }: { margin?: number }) =>
  margin === undefined && "the tool goes down beside the stock";

export const faceParams = {
  ...depths,
  depth: param({ ...depths.depth, default: 0.5 }),
  stepDown: param({ ...depths.stepDown, default: 0.5 }),
  stepover: param({ ...stepover, default: "70%", isBasic: true }),
  passAngle: param({ ...passAngle, isBasic: true }),
  oneWay,
  ...toolAndFeed,
  ...spindle,
  ...sideUp,
  direction: param({
    ...direction,
    unusedWhen: ({ oneWay }: { oneWay: boolean }) => !oneWay && "the passes cut both ways",
  }),
  margin: withAuto({ ...margin, isBasic: false }, `tool radius + ${ENTRY_CLEARANCE}`),
  entry: param({ ...ramping.entry, unusedWhen: entersOutside }),
  rampAngle: param({ ...ramping.rampAngle, unusedWhen: entersOutside }),
};

export type Facing = Resolved<typeof faceParams>;
