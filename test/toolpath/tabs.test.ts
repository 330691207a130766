import { expect, test } from "vitest";
import { cut, cutsIn, messagesOf, movesIn } from "../support/programs.js";
import { disc, drawingOf, polygon, polyline, rectangle } from "../support/shapes.js";
import { heightsOver, runsOf, stockAfter } from "../support/stock.js";

const through = { depth: 6, stepDown: 2, tabs: 4 };
const square = drawingOf(rectangle(0, 0, 40, 40));

/** The widths of the tabs left in the kerf, `away` from the sides of a rectangle at the origin. */
function bridges(heightAt, width, height, away = 3) {
  return [
    runsOf(width, (s) => heightAt(s, -away) > -6),
    runsOf(height, (s) => heightAt(width + away, s) > -6),
    runsOf(width, (s) => heightAt(s, height + away) > -6),
    runsOf(height, (s) => heightAt(-away, s) > -6),
  ].flat();
}

test("for a tab of 5 mm a 6 mm tool is lifted for 11 mm, and 5 mm remain", () => {
  const program = cut(square, { ...through, tabs: 0, tabAt: [[15, 0]] });
  const lifted = cutsIn(program.gcode).at(-1).Z === -6 && cutsIn(program.gcode).findLast(({ Z }) => Z === -4);
  expect([lifted.from.X, lifted.X]).toEqual([20.5, 9.5]);
  const heightAt = stockAfter(program, 0.05);
  expect(bridges(heightAt, 40, 40)).toEqual([expect.closeTo(5, 0.8)]);
  expect(heightsOver(heightAt, [12.6, -5.9, 17.4, -0.1])).toEqual([-4]);
});

test("tabs are kept off corners", () => {
  const heightAt = stockAfter(cut(square, through));
  expect(bridges(heightAt, 40, 40)).toEqual(new Array(4).fill(expect.closeTo(5, 0.5)));
  expect([heightAt(-2, -2), heightAt(42, -2), heightAt(42, 42), heightAt(-2, 42)]).toEqual([-6, -6, -6, -6]);
});

test("a tab's height is measured from the bottom of the stock, not of the cut", () => {
  const program = cut(
    square,
    { ...through, depth: 7, tabAt: [[20, 0]], tabs: 0, tabHeight: 1.5 },
    { stock: { thickness: 6 } },
  );
  expect(stockAfter(program)(20, -3)).toBe(-4.5);
});

test("all travel between two tabbed parts is at the safe height", () => {
  const { gcode } = cut(drawingOf(rectangle(0, 0, 30, 30), rectangle(50, 0, 30, 30)), through);
  const crossings = movesIn(gcode).filter(({ X, from }) => X > 40 !== from.X > 40);
  expect(crossings.map(({ Z, from }) => [from.Z, Z])).toEqual([[5, 5]]);
});

test("every span between tabs is cut in the same direction", () => {
  const program = cut(drawingOf(disc(0, 0, 25)), { ...through, tabs: 3 });
  expect(new Set(cutsIn(program.gcode).map(({ X, Y, from }) => Math.sign(from.X * Y - from.Y * X)))).toEqual(
    new Set([-1]),
  );
  const heightAt = stockAfter(program);
  expect(runsOf(56 * Math.PI, (s) => heightAt(28 * Math.cos(s / 28), 28 * Math.sin(s / 28)) > -6)).toEqual(
    new Array(3).fill(expect.closeTo(5, 0.3)),
  );
});

test("the number of tabs is reduced if they would overlap, with a warning", () => {
  const program = cut(drawingOf(disc(0, 0, 8)), { ...through, op: "inside", tabWidth: 6 });
  expect(messagesOf(program)).toContain("an outline has room for 1 tab, not 4");
  expect(heightsOver(stockAfter(program), [-8, -8, 8, 8])).toEqual(expect.arrayContaining([-6, -4]));
});

test("four bridges on a narrow strip survive roughing and finishing", () => {
  const heightAt = stockAfter(cut(drawingOf(rectangle(0, 0, 120, 8)), { ...through, stockToLeave: 0.5, finish: true }));
  for (const away of [0.2, 3, 6.3]) {
    expect(bridges(heightAt, 120, 8, away).map((width) => width >= 4.8)).toEqual([true, true, true, true]);
  }
});

test("a lead keeps off the stock that a tab hangs from", () => {
  const heightAt = stockAfter(
    cut(drawingOf(rectangle(0, 0, 60, 20)), {
      ...through,
      tabs: 0,
      tabAt: [
        [30, 0],
        [30, 20],
      ],
      lead: 4,
    }),
  );
  expect([heightsOver(heightAt, [27.6, -16, 32.4, -6.1]), heightsOver(heightAt, [27.6, 26.1, 32.4, 36])]).toEqual([
    [0],
    [0],
  ]);
});

test("a tab is never taller than the stock", () => {
  const feeds = movesIn(cut(square, { ...through, tabHeight: 60 }).gcode).filter(({ G }) => G > 0);
  expect(Math.max(...feeds.map(({ Z }) => Z))).toBe(0);
});

const roughAndFinish = (rough, finish) =>
  cut(
    square,
    {},
    {
      stock: { thickness: 6 },
      tools: { large: { diameter: 6 }, small: { diameter: 2 } },
      operations: [
        { tool: "large", depth: 6, stepDown: 3, stockToLeave: 0.3, ...rough },
        { tool: "small", depth: 6, stepDown: 3, ...finish },
      ],
    },
  );

test.each([0, 3, 4])("a finishing operation with %i tabs of its own spares the three that roughing left", (tabs) => {
  const heightAt = stockAfter(roughAndFinish({ tabs: 3 }, { tabs }));
  for (const away of [0.2, 1, 3])
    expect(bridges(heightAt, 40, 40, away).map((width) => width >= 4.8)).toEqual([true, true, true]);
});

test("roughing that frees a part before another tool finishes it is warned of", () => {
  const risks = (rough) =>
    messagesOf(roughAndFinish(rough, { tabs: 4 })).filter((text) => /already cut loose/.test(text));
  expect([risks({}).length, risks({ depth: 5 }).length, risks({ tabs: 2 }).length]).toEqual([1, 0, 0]);
});

test("a slug's tabs are where the slug is, and not in a narrow arm of its hole", () => {
  const keyhole = polygon([0, 0], [40, 0], [40, 16], [140, 16], [140, 24], [40, 24], [40, 40], [0, 40]);
  const heightAt = stockAfter(cut(drawingOf(rectangle(-20, -20, 180, 80), keyhole), through));
  expect(heightsOver(heightAt, [48, 16.2, 136, 23.8])).toEqual([-6]);
  expect(heightsOver(heightAt, [0.2, 0.2, 39.8, 39.8])).toContain(-4);
});

test("roughing leaves a skin under a part without tabs, though another part has one", () => {
  const parts = drawingOf(rectangle(0, 0, 30, 30), rectangle(60, 0, 30, 30));
  const { gcode } = cut(parts, { ...through, tabs: 0, tabAt: [[15, 0]], stockToLeave: 0.5, finish: true });
  expect(Math.min(...cutsIn(gcode).flatMap(({ X, Z }) => (X > 93.4 ? [Z] : [])))).toBe(-5.5);
});

test("a count of tabs on open paths alone is warned of", () => {
  expect(messagesOf(cut(drawingOf(polyline([0, 0], [60, 0])), { op: "on", tabs: 2 }))).toEqual([
    expect.stringMatching(/--tab-at puts one on an open path/),
  ]);
});

test("a hole that the tool is too big for is warned of, though it lies beside a tab", () => {
  const plate = drawingOf(rectangle(0, 0, 40, 40), disc(15, 5, 2));
  expect(messagesOf(cut(plate, { ...through, tabs: 0, tabAt: [[15, 0]] }))).toEqual([
    expect.stringContaining("too big for a hole or slot of 4 x 4 mm"),
  ]);
});
