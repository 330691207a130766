import { expect, test } from "vitest";
import { InputError } from "../../../src/index.js";
import { cut, cutsIn, movesIn } from "../../support/programs.js";
import { disc, drawingOf } from "../../support/shapes.js";
import { heightsOver, stockAfter } from "../../support/stock.js";

test.each([6, 6.2, 10, 25])("a bore of %s mm has a flat floor, no core, and its true size", (diameter) => {
  const heightAt = stockAfter(cut(drawingOf(disc(0, 0, diameter / 2)), { op: "bore", depth: 4 }));
  const box = [-14, -14, 14, 14].map((side) => (side * (diameter + 2)) / 28);
  expect(heightsOver(heightAt, box, (x, y) => Math.hypot(x, y) < diameter / 2 - 0.1)).toEqual([-4]);
  expect(heightsOver(heightAt, box, (x, y) => Math.hypot(x, y) > diameter / 2 + 0.1)).toEqual([0]);
});

test("with arcs off, a helix is only lines, and they keep within the tolerance", () => {
  const moves = cutsIn(cut(drawingOf(disc(0, 0, 5)), { op: "bore", depth: 3 }, { arcs: false }).gcode);
  expect(new Set(moves.map(({ G }) => G))).toEqual(new Set([1]));
  const radii = moves.flatMap(({ X, Y, from }) => [Math.hypot(X, Y), Math.hypot(X + from.X, Y + from.Y) / 2]);
  expect(Math.max(...radii.map((radius) => Math.abs(radius - 2)))).toBeLessThan(0.01);
});

test("a bore of the tool's own size goes down no more than a step at a time", () => {
  const feeds = movesIn(cut(drawingOf(disc(0, 0, 3)), { op: "bore", depth: 3 }).gcode).filter(({ G }) => G === 1);
  expect(feeds.map(({ Z }) => Z)).toEqual([-1, -2, -3]);
});

test("circles that cross are refused by bore as bad input, and those that touch are bored", () => {
  expect(() => cut(drawingOf(disc(0, 0, 5), disc(8, 0, 5)), { op: "bore" })).toThrow(InputError);
  expect(cut(drawingOf(disc(0, 0, 5), disc(10, 0, 5)), { op: "bore" }).operations[0].cuts).toBe(2);
});
