/** Tests the selection of outlines by layer, id, colour and place. */

import { expect, test } from "vitest";
import { placeOrigin } from "../../src/drawing/drawing.js";
import { generate, inspect, parseJob, select } from "../../src/index.js";
import { grbl, messagesOf } from "../support/programs.js";
import { drawingOf, polyline, rectangle, svg } from "../support/shapes.js";

const drawing = await svg(`
  <g inkscape:groupmode="layer" inkscape:label="Cut (through)!" fill="none" stroke="red">
    <rect id="plate" width="60" height="40"/>
    <g id="holes"><circle id="a" cx="10" cy="10" r="4"/><circle id="b" cx="50" cy="10" r="4" stroke="blue"/></g>
  </g>
  <g id="Marks"><path id="tick" d="M20 20h20" fill="none" stroke="#00F"/></g>`);
const chosen = (selection) => select(drawing, selection).outlines.map(({ source }) => source.ids.at(-1));

test("inspect lists layers, ids and colours with their counts", () => {
  const { layers, ids, colours } = inspect(drawing);
  expect(layers).toEqual([
    { name: "Cut (through)!", outlines: 3 },
    { name: "Marks", outlines: 1 },
  ]);
  expect(colours).toEqual([
    { name: "#ff0000", outlines: 2 },
    { name: "#0000ff", outlines: 2 },
  ]);
  expect(ids).toContainEqual({ name: "holes", outlines: 2 });
});

test("several names of one kind widen a selection, and names of different kinds narrow it", () => {
  expect(chosen({ layer: ["marks"] })).toEqual(["tick"]);
  expect(chosen({ id: ["holes", "tick"] })).toEqual(["a", "b", "tick"]);
  expect(chosen({ id: ["holes"], colour: ["blue"] })).toEqual(["b"]);
  expect(chosen({ colour: ["F00"] })).toEqual(["plate", "a"]);
});

test("a selection that finds nothing is an error", () => {
  expect(() => chosen({ layer: ["Marsk"] })).toThrow(/has the layer "Marsk"; did you mean "Marks"/);
  expect(() => chosen({ layer: ["Marks"], colour: ["red"] })).toThrow(
    /matches the whole selection: layer Marks, colour red/,
  );
});

test("operations on different selections share one origin, and outlines that no operation selects are reported", () => {
  const run = (...operations) => generate(parseJob({ drawing: "a.svg", operations }), drawing, grbl);
  const engraving = { op: "on", select: { layer: "Marks" } };
  expect(run(engraving).gcode).toContain("G0 X20 Y20");
  expect(messagesOf(run(engraving))).toEqual(['no operation selects 3 outlines: layer "Cut (through)!"']);
  const both = run(engraving, { select: { layer: "Cut (through)!" } });
  expect([both.operations.map(({ cuts }) => cuts), both.warnings]).toEqual([[1, 3], []]);
  expect(both.gcode).toContain("layer Cut _through__)\n");
});

test("a point chooses the nearest outline with all that is joined to it, wherever the drawing has been placed", () => {
  const loose = [polyline([50, 0], [60, 0]), polyline([60, 0.05], [60, 10]), polyline([60, 10], [50, 0])];
  const drawing = placeOrigin(drawingOf(rectangle(10, 10, 20, 20), rectangle(10.2, 10.2, 5, 5), ...loose), "center");
  const chosen = (...at) => select(drawing, { at }).outlines.map((outline) => drawing.outlines.indexOf(outline));
  expect([chosen([12, 10.05]), chosen([12, 10.15]), chosen([55, 0], [30, 20])]).toEqual([[0], [1], [0, 2, 3, 4]]);
  expect(() => chosen([20, 20])).toThrow("no outline passes the chosen point X20 Y20; choose it again");
});
