/** A simulation's results in words, for the summary and the viewer. */

import { count, duration, extent, figure, place } from "../core/format.js";
import { sizeOf } from "../geometry/primitives/box.js";
import type { WireSetup } from "../setup/wire-setup.js";
import { describeTool } from "../tooling/tool.js";
import { cutsOf } from "./carving.js";
import { describeFeed } from "./feed-meter.js";
import type { Simulation } from "./simulate.js";

export function describeSimulation(simulation: Simulation): (readonly [string, string])[] {
  const { seconds, pauses, feeds, tools, stock, isLaser, resolution } = simulation;
  const time = [
    "Time",
    `${duration(seconds)}${pauses > 0 ? `, and ${count(pauses, "pause")} for the operator` : ""}`,
  ] as const;
  if (simulation.wire) return [time, ["Feed", describeFeed(feeds)], ...describeWire(simulation.wire)];
  const { lowest, used, burns } = cutsOf(simulation);
  const names = [...new Set([...used].map((number) => describeTool(tools[number])))];
  if (burns) names.push("laser");
  const { box, thickness } = stock;
  const reached = `${figure(feeds.meanReached, 0)} mm/min of ${figure(feeds.meanAsked, 0)} asked, ${describeFeed(feeds)}`;
  return [
    time,
    [
      "Moves",
      `${figure(feeds.cutLength, 0)} mm at feed, ${figure(feeds.rapidLength, 0)} mm rapid${isLaser ? "" : `, down to Z${figure(lowest)}`}`,
    ],
    ["Mean feed", feeds.cutLength > 0 ? reached : "no feed moves"],
    ["Tool", isLaser ? "laser" : names.join("; ") || "none cuts"],
    [
      "Stock",
      `${extent(sizeOf(box), 1)} from ${place({ x: box.minX, y: box.minY })}${thickness ? `, ${figure(thickness)} mm thick` : ""}, in cells of ${resolution} mm`,
    ],
  ];
}

export function describeWire({ axes, towers, rootAt, span, block }: WireSetup): (readonly [string, string])[] {
  return [
    ["Towers", `${axes.slice(0, 2)} and ${axes.slice(2)}, ${figure(towers)} mm apart`],
    [
      "Block",
      `${extent(sizeOf(block), 1)} from ${place({ x: block.minX, y: block.minY })}; ${figure(span)} mm long, from ${figure(rootAt)} mm off the first tower`,
    ],
  ];
}
