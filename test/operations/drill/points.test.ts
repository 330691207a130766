/** Tests that a drawing's points are drilled, and that nothing else minds them. */

import { expect, test } from "vitest";
import { connectedGroups } from "../../../src/drawing/pick.js";
import { inspect } from "../../../src/index.js";
import { toDrawingView } from "../../../src/ui/views.js";
import { block, box, dxf, lineEntity } from "../../support/dxf.js";
import { burn, CUT_OUT, codesOf, cutParts, on, route } from "../../support/jobs.js";
import { movesIn } from "../../support/programs.js";

const read = (entities, parts?) => dxf(entities, parts, { include: ["points"] });
const point = (x, y) => `0 POINT 8 D 10 ${x} 20 ${y} `;
const circle = (x, y, diameter) => `0 CIRCLE 8 D 10 ${x} 20 ${y} 40 ${diameter / 2} `;
const PLATE = box(60, 40) + point(10, 10) + point(50, 30);
const DRILL = { op: "drill", depth: 4.5 };
const drilled = ({ gcode }) =>
  movesIn(gcode)
    .filter(({ G, Z, from }) => G === 1 && Z === -4.5 && from.Z >= 0)
    .map(({ X, Y }) => [X, Y])
    .sort((a, b) => a[0] - b[0]);

test.each([1, 8])("a drill of %i mm takes them, before the part is cut out", async (diameter) => {
  const program = route(await read(PLATE), [CUT_OUT, DRILL], { tool: { diameter } });
  expect(drilled(program)).toEqual([
    [10, 10],
    [50, 30],
  ]);
  expect(movesIn(program.gcode).find(({ Z }) => Z < 0).Z).toBe(-4.5);
  expect(codesOf(program).filter((code) => /outline|open|zero|speck/.test(code))).toEqual([]);
});

test("a place is drilled once, however many points and circles mark it", async () => {
  const drawing = await read(point(0, 0) + point(0, 0) + point(20, 0) + circle(20, 0, 3) + circle(40, 0, 3));
  expect(drilled(route(drawing, [DRILL]))).toEqual([
    [0, 0],
    [20, 0],
    [40, 0],
  ]);
});

test("hole sizes choose circles, and the points that they pass over are reported", async () => {
  const program = route(await read(point(0, 0) + circle(20, 0, 5)), [{ ...DRILL, holes: [5] }]);
  expect([drilled(program), codesOf(program, "warning")]).toEqual([[[20, 0]], ["outline-not-cut"]]);
  expect(JSON.stringify(program)).toContain("no operation drills 1 point");
});

test("hole sizes that match no circle are refused, with the way to drill the points", async () => {
  const drawing = await read(point(0, 0) + circle(20, 0, 5));
  expect(() => route(drawing, [{ ...DRILL, holes: [3] }])).toThrow("leave out --holes to drill the points");
});

test.each(["outside", "on", "pocket"])(
  "%s cuts as if they were not there, and they are reported as left",
  async (op) => {
    const [plain, marked] = [await read(box(60, 40)), await read(PLATE)].map((each) => route(each, [{ op, depth: 1 }]));
    expect(movesIn(marked.gcode)).toEqual(movesIn(plain.gcode));
    expect(codesOf(marked, "warning")).toEqual([...codesOf(plain, "warning"), "outline-not-selected"]);
  },
);

test("an operation that selects only points, and is no drill, is refused", async () => {
  const drawing = await read(PLATE);
  expect(() => route(drawing, [on("D", { op: "bore" })])).toThrow("only points, which need --op drill");
  expect(() => burn(drawing, [on("D", { op: "on" })])).toThrow("only points");
});

test("they follow blocks, scaling, mirroring and copies", async () => {
  const drawing = await read(`${box(30, 20)}0 INSERT 2 B 10 4 20 3 50 90`, { blocks: block("B", point(2, -1)) });
  const part = { drawing, scale: 2, mirror: true, at: [10, 10], grid: { count: [2, 1], gap: 20 } };
  const [program] = await cutParts([part], [on("D", DRILL), CUT_OUT]);
  expect(drilled(program)).toEqual([
    [60, 20],
    [140, 20],
  ]);
});

test("one is chosen by pointing at it, even at the end of a line", async () => {
  const drawing = await read(PLATE + lineEntity(10, 10, 20, 20));
  expect(connectedGroups(drawing.outlines, 0.1).map(({ length }) => length)).toEqual([1, 1, 1, 1]);
  expect(drilled(route(drawing, [{ ...DRILL, select: { at: [[50.2, 30]] } }]))).toEqual([[50, 30]]);
});

test("inspect lists them and the workbench marks them, within the drawing's box", async () => {
  const drawing = await read(box(60, 40) + point(70, 10));
  expect(inspect(drawing)).toMatchObject({ points: [{ x: 70, y: 10 }], box: { maxX: 70 }, parts: 1, warnings: [] });
  const groups = connectedGroups(drawing.outlines, 0.1);
  const { shapes } = toDrawingView("", drawing, groups, groups, undefined, 0.1);
  expect(shapes[1]).toMatchObject({ at: [70, 10], path: expect.stringMatching(/^M70 10m.*h.*v/) });
});
