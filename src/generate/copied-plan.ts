/** Moves an operation's plan from one copy of a part to another, and joins the plans of several parts into one. */

import { concatenated } from "../core/collections.js";
import type { Contour } from "../geometry/curves/curve.js";
import type { RigidMotion } from "../geometry/curves/rigid-motion.js";
import { point } from "../geometry/primitives/point.js";
import type { OperationPlan } from "../operations/definition.js";
import type { Spec } from "../operations/spec.js";
import type { Tabs } from "../toolpath/tabs.js";
import type { Move, Toolpath } from "../toolpath/toolpath.js";

/** A spec for a model is not moved, since each copy has a mesh of its own. Scans are never shared. */
export function movePlan(plan: OperationPlan, motion: RigidMotion): OperationPlan {
  const { toolpath, specs, tabs, holes, decided } = plan;
  const tabAt = decided?.tabAt as readonly number[][] | undefined;
  return {
    ...plan,
    toolpath: moveToolpath(toolpath, motion),
    specs: specs.map((spec) => moveSpec(spec, motion)),
    tabs: tabs && { ...tabs, spines: tabs.spines.map(motion.chord), places: tabs.places.map(motion.point) },
    holes: holes?.map(motion.disc),
    decided: tabAt
      ? { ...decided, tabAt: tabAt.map(([x, y]) => motion.point(point(x, y))).map(({ x, y }) => [x, y]) }
      : decided,
  };
}

function moveToolpath({ cuts, wall, coarse, fixedPoints }: Toolpath, motion: RigidMotion): Toolpath {
  const moveOf = (move: Move): Move => {
    if (move.kind === "along") return { ...move, segment: motion.segment(move.segment) };
    return move.kind !== "vertical" && move.to ? { ...move, to: motion.point(move.to) } : move;
  };
  return {
    cuts: cuts.map(({ start, moves, clearZ }) => ({ start: motion.point(start), moves: moves.map(moveOf), clearZ })),
    wall,
    coarse: coarse && { ...coarse, segments: new Set([...coarse.segments].map(motion.segment)) },
    fixedPoints: fixedPoints && new Set([...fixedPoints].map(motion.point)),
  };
}

const isInPlace = (spec: Spec) => spec.kind === "model" || spec.kind === "fill" || spec.kind === "picture";

function moveSpec(spec: Spec, motion: RigidMotion): Spec {
  if (isInPlace(spec)) return spec;
  const cleared = spec.cleared && { ...spec.cleared, loops: spec.cleared.loops.map(motion.path) };
  if (spec.kind === "width") return { ...spec, cleared, slots: spec.slots.map(motion.segment) };
  const shared = { walls: spec.walls.map(motion.contour), cleared };
  switch (spec.kind) {
    case "floor":
      return { ...spec, ...shared };
    case "cone":
      return { ...spec, ...shared, mitres: spec.mitres?.map((discs) => discs.map(motion.disc)) };
    case "wall": {
      const tabs = spec.tabs && { ...spec.tabs, spines: spec.tabs.spines.map(motion.chord) };
      return { ...spec, ...shared, dogbones: spec.dogbones?.map(motion.chord), tabs };
    }
  }
}

/** Joins one list of each item. The result is undefined if none of them has it. */
function joined<T, V>(items: readonly T[], listOf: (item: T) => readonly V[] | undefined): V[] | undefined {
  const lists = items.map(listOf).filter((list) => list !== undefined);
  return lists.length > 0 ? concatenated(lists) : undefined;
}

function maxOf(plans: readonly OperationPlan[], key: "depth" | "passes" | "overhang" | "fitError"): number | undefined {
  const values = plans.flatMap((plan) => plan[key] ?? []);
  return values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : undefined;
}

/** The plans are of one operation on outlines, and are cut in this order. */
export function joinPlans(plans: readonly OperationPlan[]): OperationPlan {
  const [first] = plans;
  const toolpaths = plans.map(({ toolpath }) => toolpath);
  const coarse = toolpaths.find((each) => each.coarse)?.coarse;
  const walls = joined(plans, ({ specs: [spec] }) => ("walls" in spec ? spec.walls : [])) ?? [];
  const tabAt = joined(plans, ({ decided }) => decided?.tabAt as readonly unknown[] | undefined);
  return {
    ...first,
    toolpath: {
      cuts: concatenated(toolpaths.map(({ cuts }) => cuts)),
      wall: first.toolpath.wall,
      coarse: coarse && {
        ...coarse,
        segments: new Set(joined(toolpaths, (each) => [...(each.coarse?.segments ?? [])])),
      },
      fixedPoints: new Set(joined(toolpaths, (each) => [...(each.fixedPoints ?? [])])),
    },
    // All the specs of a plan are on the same walls.
    specs: first.specs.map((_, i) =>
      joinSpecs(
        plans.map(({ specs }) => specs[i]),
        walls,
      ),
    ),
    fitError: maxOf(plans, "fitError") ?? 0,
    depth: maxOf(plans, "depth"),
    passes: maxOf(plans, "passes"),
    overhang: maxOf(plans, "overhang"),
    tabs: joinTabs(plans.flatMap(({ tabs }) => tabs ?? [])),
    holes: joined(plans, ({ holes }) => holes),
    decided: tabAt ? { ...plans.find(({ decided }) => decided?.tabAt)?.decided, tabAt } : first.decided,
  };
}

const joinTabs = (all: readonly Tabs[]): Tabs | undefined =>
  all[0] && {
    ...all[0],
    spines: concatenated(all.map(({ spines }) => spines)),
    places: concatenated(all.map(({ places }) => places)),
  };

function joinSpecs(specs: readonly Spec[], walls: readonly Contour[]): Spec {
  const [first] = specs;
  if (isInPlace(first)) return first;
  const areas = specs.flatMap((spec) => (!isInPlace(spec) && spec.cleared) || []);
  const shared = { walls, cleared: areas[0] && { ...areas[0], loops: concatenated(areas.map(({ loops }) => loops)) } };
  switch (first.kind) {
    case "width":
      return {
        ...first,
        cleared: shared.cleared,
        slots: specs.flatMap((spec) => (spec.kind === "width" ? spec.slots : [])),
      };
    case "floor":
      return { ...first, ...shared };
    case "cone":
      return { ...first, ...shared, mitres: joined(specs, (spec) => (spec.kind === "cone" ? spec.mitres : undefined)) };
    case "wall": {
      const own = specs.filter((spec) => spec.kind === "wall");
      const tabs = first.tabs && { ...first.tabs, spines: joined(own, (spec) => spec.tabs?.spines) ?? [] };
      return { ...first, ...shared, dogbones: joined(own, (spec) => spec.dogbones), tabs };
    }
  }
}
