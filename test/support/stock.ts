import { simulate } from "../../src/index.js";
import { grbl } from "./programs.js";

/** The stock after a program, which must have raised no problem in the simulator. */
export function stockAfter({ gcode }, resolution = 0.1) {
  const simulation = simulate(gcode, grbl, { resolution });
  const stock = simulation.cutStock();
  if (simulation.problems.length > 0) throw new Error(JSON.stringify(simulation.problems));
  return (x, y) => Math.round(stock.heightAt(x, y) * 1000) / 1000 + 0;
}

/** The distinct heights at the points of a grid over a box for which `where` holds. */
export function heightsOver(heightAt, [left, front, right, back], where = (_x, _y) => true, step = 0.2) {
  const heights = new Set();
  for (let x = left; x <= right; x += step) {
    for (let y = front; y <= back; y += step) if (where(x, y)) heights.add(heightAt(x, y));
  }
  return [...heights].sort((a, b) => a - b);
}

/** The lengths of the unbroken runs of a walk, in 0.05 mm steps, along which `holds` is true. */
export function runsOf(length, holds) {
  const marks = Array.from({ length: Math.round(length / 0.05) }, (_, i) => (holds((i + 0.5) * 0.05) ? "x" : " "));
  return (marks.join("").match(/x+/g) ?? []).map((run) => run.length * 0.05);
}

/** Distance from a point to a rectangle; negative inside. */
export function fromRectangle(x, y, [left, front, right, back]) {
  const [dx, dy] = [Math.max(left - x, x - right), Math.max(front - y, y - back)];
  return dx > 0 && dy > 0 ? Math.hypot(dx, dy) : Math.max(dx, dy);
}
