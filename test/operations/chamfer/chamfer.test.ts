import { expect, test } from "vitest";
import { worstError } from "../../support/carving.js";
import { carve, cutsIn, messagesOf } from "../../support/programs.js";
import { drawingOf, polygon, rectangle } from "../../support/shapes.js";

const square = drawingOf(rectangle(0, 0, 20, 20));
const stock = { box: [-10, -10, 50, 50] };

const ell = drawingOf(polygon([0, 0], [20, 0], [20, 10], [10, 10], [10, 20], [0, 20]));
/** How far a point is inside the L, measured by the largest square round it, which gives mitred corners. */
const inset = (x, y) => Math.min(x, y, 20 - x, 20 - y, Math.max(10 - x, 10 - y));

test.each([
  [{}, {}],
  [{ tipBelow: 0.7, stepDown: 1 }, {}],
  [{ direction: "conventional" }, { tipWidth: 0.6, angle: 60 }],
])("the bevel is even, and sharp at inside and outside corners: %j %j", (operation, bit) => {
  const tanHalfAngle = Math.tan(((bit.angle ?? 90) * Math.PI) / 360);
  const program = carve(ell, { op: "chamfer", depth: 2, ...operation }, bit, { stock });
  // A flat tip rounds the very top of a mitre.
  const isAtApex = (x, y) => bit.tipWidth && Math.abs(x - y) < bit.tipWidth && x > 5 && x < 15;
  const bevel = (x, y) =>
    inset(x, y) > 0 && !isAtApex(x, y) ? Math.min(0, inset(x, y) / tanHalfAngle - 2) : undefined;
  expect(worstError(program, [0, 0, 20, 20], bevel)).toBeLessThan(0.003);
});

test("an inside chamfer bevels the rim of a hole", () => {
  const program = carve(square, { op: "chamfer", side: "inside" }, {}, { stock });
  const beyond = (x, y) => Math.max(-x, -y, x - 20, y - 20);
  expect(
    worstError(program, [-3, -3, 23, 23], (x, y) => (beyond(x, y) > 0 ? Math.min(0, beyond(x, y) - 1) : undefined)),
  ).toBeLessThan(0.002);
});

test("a slot too narrow for the tip is reported, and gets no mitre", () => {
  const slotted = drawingOf(polygon([0, 0], [20, 0], [20, 20], [10.5, 20], [10.5, 8], [9.5, 8], [9.5, 20], [0, 20]));
  const program = carve(slotted, { op: "chamfer", tipBelow: 1 }, {}, { stock });
  expect(messagesOf(program)).toEqual([
    expect.stringMatching(/2 mm wide at the foot of the chamfer, is too big for a narrow place/),
  ]);
  expect(cutsIn(program.gcode).filter(({ from, Z }) => from.Z !== Z)).toEqual([]);
});
