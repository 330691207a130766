/** Helpers for checking the shape of the stock that a program leaves. */

import { simulate } from "../../src/index.js";
import { grbl } from "./programs.js";

/** Returns a function that gives the stock's height after a program. Throws if the simulator finds any problem. */
export function stockAfter({ gcode }, resolution = 0.1) {
  const simulation = simulate(gcode, grbl, { resolution });
  const stock = simulation.cutStock();
  if (simulation.problems.length > 0) throw new Error(JSON.stringify(simulation.problems));
  return (x, y) => Math.round(stock.heightAt(x, y) * 1000) / 1000 + 0;
}

/** Returns the distinct heights, in ascending order, at those points of a grid over a box for which `where` is true. */
export function heightsOver(heightAt, [left, front, right, back], where = (_x, _y) => true, step = 0.2) {
  const heights = new Set();
  for (let x = left; x <= right; x += step) {
    for (let y = front; y <= back; y += step) if (where(x, y)) heights.add(heightAt(x, y));
  }
  return [...heights].sort((a, b) => a - b);
}

/** Samples `holds` every 0.05 mm from 0 to `length`, and returns the lengths of the runs in which it is true. */
export function runsOf(length, holds) {
  const marks = Array.from({ length: Math.round(length / 0.05) }, (_, i) => (holds((i + 0.5) * 0.05) ? "x" : " "));
  return (marks.join("").match(/x+/g) ?? []).map((run) => run.length * 0.05);
}

/** Returns the distance from a point to a rectangle's edge. It is negative inside the rectangle. */
export function fromRectangle(x, y, [left, front, right, back]) {
  const [dx, dy] = [Math.max(left - x, x - right), Math.max(front - y, y - back)];
  return dx > 0 && dy > 0 ? Math.hypot(dx, dy) : Math.max(dx, dy);
}
