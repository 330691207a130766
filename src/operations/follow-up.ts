/** An operation's tabs depend on those before it: on the tabs that they have left, and on the stock that they have taken. */
import type { Disc } from "../geometry/disc.js";
import { Obstacles } from "../geometry/nearest.js";
import { distance, type Point } from "../geometry/point.js";
import type { FullJob } from "../job/job.js";
import { hasTabs } from "../job/operation.js";
import { sharesOutlines } from "../job/selections.js";
import type { Setting, Toolpath } from "./setting.js";

export interface Done {
  readonly setting: Setting;
  readonly toolpath: Toolpath;
}

/** The setting of an operation that comes after `done`. With no tabs of its own, it spares the largest whole. */
export function followingUp(job: FullJob, done: readonly Done[], setting: Setting): Setting {
  const { operation } = setting;
  const tabbed = done.filter(
    (earlier) =>
      earlier.setting.operation.op === operation.op &&
      sharesOutlines(job, earlier.setting.operation, operation) &&
      tabsOf(earlier).length > 0,
  );
  const models = hasTabs(operation) || tabbed.length === 0 ? [setting] : tabbed.map((earlier) => earlier.setting);
  const kerfs = hasTabs(operation) ? done.flatMap((earlier) => kerfOf(earlier, setting.tabTop)) : [];
  return {
    ...setting,
    operation: { ...operation, tabWidth: Math.max(...models.map((model) => model.operation.tabWidth)) },
    tabTop: Math.max(...models.map(({ tabTop }) => tabTop)),
    tabsLeft: tabbed.flatMap(tabsOf),
    hasStockAt: (p) => setting.hasStockAt(p) && kerfs.every((isClear) => isClear(p)),
  };
}

function tabsOf({ toolpath: { tabPlaces = [], intent } }: Done): Disc[] {
  const spines = intent.tabs?.spines ?? [];
  return tabPlaces.map((centre, i) => ({ centre, radius: distance(centre, spines[i].start) }));
}

/** Whether a point is clear of all that an operation has cut through, if it has. */
function kerfOf({ setting, toolpath }: Done, tabTop: number): ((p: Point) => boolean)[] {
  const floor = -setting.operation.depth;
  if (!setting.mayGoThrough || floor >= tabTop) return [];
  const segments = toolpath.cuts.flatMap(({ steps }) =>
    steps.flatMap((step) => (step.kind === "along" && step.z === setting.levels.at(-1) ? [step.segment] : [])),
  );
  if (segments.length === 0) return [];
  const kerf = new Obstacles(segments);
  return [(p) => kerf.isClear(p, setting.tool.diameter / 2)];
}
