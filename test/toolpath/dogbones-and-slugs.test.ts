import { expect, test } from "vitest";
import { cut, messagesOf, movesIn } from "../support/programs.js";
import { disc, drawingOf, polygon, polyline, rectangle } from "../support/shapes.js";
import { heightsOver, stockAfter } from "../support/stock.js";

const tabbed = { depth: 6, stepDown: 3, tabs: 4 };
const notched = (width, depth) =>
  drawingOf(polygon([0, 0], [10, 0], [10, depth], [10 + width, depth], [10 + width, 0], [40, 0], [40, 70], [0, 70]));

test("a profile adds dogbones to the corners of a slot of just the tool's width", () => {
  expect(stockAfter(cut(drawingOf(rectangle(0, 0, 30, 6)), { op: "inside", corners: "dogbone" }))(0.2, 0.2)).toBe(-1);
});

test("T-bones do not widen a shallow notch", () => {
  const heightAt = stockAfter(cut(notched(15, 3), { corners: "t-bone" }));
  expect([heightAt(9.7, 1), heightAt(10.2, 2.8), heightAt(17.5, 3.3), heightAt(25.3, 1)]).toEqual([0, -1, 0, 0]);
});

test("a dogbone that breaks through a thin wall is warned of", () => {
  const warningsAt = (x) =>
    messagesOf(cut(drawingOf(rectangle(0, 0, 60, 60), rectangle(x, 20, 20, 20)), { corners: "dogbone" }));
  expect([warningsAt(0.5), warningsAt(2)]).toEqual([[expect.stringMatching(/breaks through a thin wall/)], []]);
});

test("a large slug is held by tabs, and a small one is not", () => {
  const heightAt = stockAfter(cut(drawingOf(rectangle(0, 0, 90, 60), disc(30, 30, 20), disc(70, 30, 8)), tabbed));
  const kerf = (centre, radius) =>
    heightsOver(heightAt, [0, 0, 90, 60], (x, y) => Math.abs(Math.hypot(x - centre, y - 30) - radius) < 1);
  expect([kerf(30, 17), kerf(70, 5)]).toEqual([[-6, -4], [-6]]);
});

test("no tab is wasted in a narrow notch", () => {
  expect(heightsOver(stockAfter(cut(notched(8, 60), tabbed)), [11, 5, 17, 55])).toEqual([-6]);
});

test("roughing leaves a skin when the cut goes into the bed", () => {
  const operation = { depth: 7, stockToLeave: 1, finish: true };
  const program = cut(drawingOf(rectangle(0, 0, 40, 40)), operation, { stock: { thickness: 6 } });
  expect(Math.min(...movesIn(program.gcode).flatMap(({ Y, Z }) => (Y < -3.9 ? [Z] : [])))).toBe(-4);
});

test("a band with a wide stepover leaves no pillars in its corners", () => {
  const program = cut(drawingOf(rectangle(0, 0, 40, 40)), { op: "inside", band: 17, stepover: "95%" });
  expect(heightsOver(stockAfter(program), [2, 2, 15, 15])).toEqual([-1]);
});

test("a cut beside one open path stops short of another", () => {
  const program = cut(drawingOf(polyline([0, 0], [60, 0]), polyline([0, 4], [20, 4])), { op: "left" });
  expect([stockAfter(program)(10, 2), stockAfter(program)(40, 2)]).toEqual([0, -1]);
});

test("of circles about one centre, the rim is bored only if asked, and a drill goes down once", () => {
  const washer = drawingOf(disc(0, 0, 15), disc(0, 0, 5));
  const atRim = (operation) => stockAfter(cut(washer, { op: "bore", ...operation }))(10, 0);
  expect([atRim({}), atRim({ holes: [10, 30] })]).toEqual([0, -1]);
  expect(cut(washer, { op: "drill", holes: [10, 30] }).operations[0].cuts).toBe(1);
});

test.each([
  [{ power: 80 }, /power has no effect/],
  [{ tabWidth: 3 }, /--tab-width has no effect/],
  [{ op: "drill", stepDown: 2 }, /--step-down has no effect.*--peck/],
])("%j is warned of", (operation, message) => {
  expect(messagesOf(cut(drawingOf(disc(0, 0, 3)), operation))).toEqual([expect.stringMatching(message)]);
});

test("laps side by side may not be so far apart as to leave ribs", () => {
  expect(() => cut(drawingOf(disc(0, 0, 9)), { sidePasses: 3, stepover: 7 })).toThrow(/stepover is 7 mm/);
});
