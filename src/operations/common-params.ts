/** The parameters that several operations share. A key that only one operation has is stated in that operation's folder. */

import * as z from "zod";
import { MAX_PASSES } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import { feedRate, length, number, positive, xy } from "../core/quantities.js";
import { outlineChoiceSchema } from "../drawing/selection-schema.js";
import { sideSchema } from "../setup/stock-schema.js";
import type { Tool } from "../tooling/tool.js";
import { param, THROUGH } from "./param.js";

const CUT = "The cut";
const PROFILES = "Profiles and pockets";
const NO_Z = { laser: "a laser has no Z" };
const NO_DEPTH = { laser: `a laser has no Z; ${mention("passes")} repeats its cut` };

/** No cut is deeper than this many millimetres. */
export const MAX_DEPTH = 1000;

export const selectionSchema = outlineChoiceSchema.extend({
  except: outlineChoiceSchema
    .refine((choice) => Object.values(choice).some(Boolean), "expected a part, a layer, an id, a colour or a point")
    .optional()
    .describe("A selection to leave out"),
});

export const selection = {
  select: param({
    schema: selectionSchema,
    default: {},
    auto: "all outlines",
    label: "Outlines",
    help: "the outlines to cut, by part, layer, id, colour or position, and those to leave out",
    flag: "none",
    isStrict: true,
  }),
};

const rate = feedRate(z.number().min(1));

/** Every operation has a tool and a feed, except that a drill only plunges. */
export const toolAndFeed = {
  tool: param({
    schema: z.string(),
    auto: "the job's tool",
    label: "Tool",
    help: "a name in the job's tools",
    flag: "none",
  }),
  feed: param({
    schema: rate,
    default: 800,
    label: "Feed",
    unit: "mm/min",
    help: "feed rate along the cut",
    group: CUT,
    isBasic: true,
  }),
};

export const sideUp = {
  setup: param({
    schema: sideSchema,
    auto: "top",
    label: "Side up",
    help: "the side of the stock that is up; bottom needs the job's flip",
    flag: "none",
    isStrict: true,
  }),
};

export const spindle = {
  plunge: param({
    schema: rate,
    default: 250,
    label: "Plunge",
    unit: "mm/min",
    help: "feed rate straight down",
    group: CUT,
    isBasic: true,
    unusedOn: NO_Z,
  }),
  rpm: param({
    schema: number(z.number().min(1).max(1e6)),
    default: 12000,
    label: "Spindle",
    unit: "rpm",
    help: "spindle speed",
    group: CUT,
    isBasic: true,
    unusedOn: { laser: `a laser has no spindle; ${mention("power")} sets its beam` },
  }),
};

export const beam = {
  power: param({
    schema: number(z.number().positive().max(100)),
    default: 50,
    label: "Power",
    unit: "%",
    help: "power of a laser or a hot wire",
    group: "Lasers",
    isBasic: true,
    unusedOn: { mill: `the machine is not a laser; ${mention("rpm")} sets its spindle` },
  }),
  passes: param({
    schema: number(z.number().int().min(1).max(MAX_PASSES)),
    default: 1,
    label: "Passes",
    help: "how many times a laser repeats the cut",
    valueName: "count",
    group: "Lasers",
    isBasic: true,
    unusedOn: {
      mill: `the machine is not a laser; its passes follow from ${mention("depth")} and ${mention("stepDown")}`,
    },
  }),
};

export const depths = {
  depth: param({
    schema: z.union([length(z.number().min(0.001), MAX_DEPTH), z.literal(THROUGH)], `expected a depth, or ${THROUGH}`),
    default: 3,
    label: "Depth",
    unit: "mm",
    help: "depth below the top of the stock, or through; a default counts from the start depth",
    group: CUT,
    isBasic: true,
    unusedOn: NO_DEPTH,
  }),
  stepDown: param({
    schema: length(positive),
    default: 1,
    label: "Step down",
    unit: "mm",
    help: "maximum depth of one pass; for a bore, the pitch of the helix",
    group: CUT,
    isBasic: true,
    unusedOn: NO_DEPTH,
    conflict: ({ depth = 0, stepDown }: { depth?: number; stepDown: number }) =>
      depth / stepDown > MAX_PASSES && `is so small that the depth would take more than ${MAX_PASSES} passes`,
  }),
  startDepth: param({
    schema: length(z.number().min(0), MAX_DEPTH),
    auto: "0, or the faced top",
    label: "Start depth",
    unit: "mm",
    help: "depth at which cutting starts, and on which a carving or a chamfer lies",
    group: CUT,
    isStrict: true,
    unusedOn: NO_Z,
  }),
};

const percentage = z.string().regex(/^\s*(\d+(?:\.\d*)?|\.\d+)\s*%\s*$/);

export const stepover = param({
  schema: z.union([percentage, length(positive)], "expected a length above 0, or a share of the diameter such as 40%"),
  default: "40%",
  label: "Stepover",
  help: "distance between passes that lie side by side, or a share of the tool's diameter",
  valueName: "length",
  group: CUT,
});

/** The stepover in millimetres. */
export const stepoverOf = (given: number | string | undefined, { diameter }: Tool): number =>
  typeof given === "number" ? given : (Number.parseFloat(given ?? String(stepover.default)) / 100) * diameter;

export const direction = param({
  schema: z.enum(["climb", "conventional"]),
  default: "climb",
  label: "Direction",
  help: "direction of the cut",
  group: CUT,
});

export const feedAt = param({
  schema: z.enum(["centre", "edge"]),
  default: "centre",
  label: "Hold feed at",
  help: "where on the tool the feed rate is held",
  group: CUT,
});

export const motion = param({
  schema: z.enum(["fixed-feed", "arcs"]),
  default: "fixed-feed",
  label: "Curves as",
  help: "print curves as equal straight steps, or fit them with tangent arcs",
  group: CUT,
});

export const ramping = {
  entry: param({
    schema: z.enum(["ramp", "plunge"]),
    default: "ramp",
    label: "Entry",
    help: "how the tool goes down into the stock",
    group: CUT,
    unusedOn: NO_Z,
  }),
  rampAngle: param({
    schema: number(z.number().min(0.5).max(60)),
    default: 5,
    label: "Ramp angle",
    unit: "°",
    help: "slope of ramps and helices",
    group: CUT,
    unusedOn: NO_Z,
    unusedWhen: ({ entry }: { entry: string }) => entry === "plunge" && "the entry is a plunge",
  }),
};

/** What every operation that follows outlines has, on a router or a laser. */
export const contouring = {
  ...selection,
  ...sideUp,
  ...depths,
  ...toolAndFeed,
  ...spindle,
  ...beam,
  direction,
  motion,
  ...ramping,
};

export const stockToLeave = param({
  schema: length(z.number().min(0), 1000),
  default: 0,
  label: "Stock to leave",
  unit: "mm",
  help: "stock to leave on the walls, or all over a model",
  group: CUT,
  isStrict: true,
});

export const wallFinishing = {
  stockToLeave,
  finish: param({
    schema: z.boolean(),
    default: false,
    label: "Finishing pass",
    help: "remove the stock to leave in a finishing pass",
    group: PROFILES,
    isStrict: true,
    conflict: ({ stockToLeave }: { stockToLeave: number }) => !stockToLeave && "needs some stock to leave",
  }),
  corners: param({
    schema: z.enum(["round", "dogbone", "t-bone"]),
    default: "round",
    label: "Corners",
    help: "how inside corners are cut",
    group: PROFILES,
    isStrict: true,
    conflict: ({ stockToLeave, finish }: { stockToLeave: number; finish: boolean }) =>
      stockToLeave > 0 && !finish && "dogbones cannot be cut while stock is left on the walls",
  }),
};

const MAX_TABS = 1000;
/** Unless its height is given, a tab is at most this many millimetres high. */
const DEFAULT_TAB_HEIGHT = 2;

interface TabCounts {
  readonly tabs: number;
  readonly tabAt: readonly unknown[];
}

export const hasTabs = ({ tabs, tabAt }: TabCounts): boolean => tabs + tabAt.length > 0;

const withoutTabs = (operation: TabCounts) => !hasTabs(operation) && "the operation has no tabs";

export const tabbing = {
  tabs: param({
    schema: number(z.number().int().min(0).max(MAX_TABS)),
    default: 0,
    label: "Tabs",
    help: "number of tabs on each loop",
    valueName: "count",
    group: PROFILES,
    isBasic: true,
    isStrict: true,
  }),
  tabAt: param({
    schema: z.array(xy).max(MAX_TABS),
    default: [],
    auto: "none",
    label: "Tab places",
    help: "put a tab at each of these places, in the program's coordinates",
    flag: "repeated",
    valueName: "x,y",
    group: PROFILES,
    isStrict: true,
  }),
  tabWidth: param({
    schema: length(z.number().min(0.01), 1000),
    default: 5,
    label: "Tab width",
    unit: "mm",
    help: "width of the stock that a tab keeps",
    group: PROFILES,
    unusedWhen: withoutTabs,
  }),
  tabHeight: param({
    schema: length(positive, 1000),
    auto: `half depth, max ${DEFAULT_TAB_HEIGHT}`,
    label: "Tab height",
    unit: "mm",
    help: "height of a tab, from the bottom of the stock",
    group: PROFILES,
    unusedOn: NO_Z,
    unusedWhen: withoutTabs,
  }),
};

export const tabHeightOf = ({ tabHeight, depth }: { tabHeight?: number | undefined; depth: number }): number =>
  tabHeight ?? Math.min(DEFAULT_TAB_HEIGHT, depth / 2);

const AREAS = "Facing and 3D models";

export const passAngle = param({
  schema: number(z.number().min(-360).max(360)),
  default: 0,
  label: "Pass angle",
  unit: "°",
  help: "direction of parallel passes, counter-clockwise from X",
  group: AREAS,
  isStrict: true,
});

export const oneWay = param({
  schema: z.boolean(),
  default: false,
  label: "One way",
  help: "cut every facing pass or scan line in the same direction, and go back between them without cutting",
  group: AREAS,
  isBasic: true,
  isStrict: true,
});

export const margin = param({
  schema: length(z.number().min(0), 1000),
  default: 0,
  label: "Margin",
  unit: "mm",
  help: "how far the tool's centre may go beyond the model's box, or beyond the stock that is faced",
  group: AREAS,
  isBasic: true,
  isStrict: true,
});
