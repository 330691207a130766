/** An operation's tabs depend on those before it: on the tabs that they have left, and on the stock that they have taken. */
import type { Disc } from "../geometry/primitives/disc.js";
import { distance } from "../geometry/primitives/point.js";
import { DistanceIndex } from "../geometry/spatial/nearest.js";
import type { ResolvedJob } from "../job/job.js";
import { hasTabs } from "../job/operation.js";
import { sharesOutlines } from "../job/selections.js";
import type { PlanContext, Toolpath } from "./context.js";

export interface Done {
  readonly setting: PlanContext;
  readonly toolpath: Toolpath;
}

/** The setting of an operation that comes after `done`. With no tabs of its own, it spares the largest whole. */
export function followingUp(job: ResolvedJob, done: readonly Done[], setting: PlanContext): PlanContext {
  const { operation } = setting;
  const tabbed = done.filter(
    (earlier) =>
      earlier.setting.operation.op === operation.op &&
      sharesOutlines(job, earlier.setting.operation, operation) &&
      tabsOf(earlier).length > 0,
  );
  const models = hasTabs(operation) || tabbed.length === 0 ? [setting] : tabbed.map((earlier) => earlier.setting);
  const deep = done.filter(
    (earlier) => earlier.setting.mayGoThrough && -earlier.setting.operation.depth < setting.tabTop,
  );
  return {
    ...setting,
    operation: { ...operation, tabWidth: Math.max(...models.map((model) => model.operation.tabWidth)) },
    tabTop: Math.max(...models.map(({ tabTop }) => tabTop)),
    tabsLeft: tabbed.flatMap(tabsOf),
    hasStockAt: (p) =>
      setting.hasStockAt(p) &&
      deep.every((earlier) => floorOf(earlier)?.isClear(p, earlier.setting.tool.diameter / 2) ?? true),
  };
}

function tabsOf({ toolpath: { tabPlaces = [], intent } }: Done): Disc[] {
  const spines = intent.tabs?.spines ?? [];
  return tabPlaces.map((centre, i) => ({ centre, radius: distance(centre, spines[i].start) }));
}

/** Every later operation that places tabs asks for each. */
const floors = new WeakMap<Toolpath, DistanceIndex | undefined>();

/** Where the tool's centre has been at full depth, if anywhere. */
function floorOf({ setting, toolpath }: Done): DistanceIndex | undefined {
  if (!floors.has(toolpath)) {
    const segments = toolpath.cuts.flatMap(({ steps }) =>
      steps.flatMap((step) => (step.kind === "along" && step.z === setting.levels.at(-1) ? [step.segment] : [])),
    );
    floors.set(toolpath, segments.length > 0 ? new DistanceIndex(segments) : undefined);
  }
  return floors.get(toolpath);
}
