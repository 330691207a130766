import { describe, expect, test } from "vitest";
import { generateByTool, parseJob } from "../../src/index.js";
import { CUT_OUT, codesOf, layered, on, risksOf, route } from "../support/jobs.js";
import { grbl } from "../support/programs.js";
import { disc, polygon, polyline, rectangle } from "../support/shapes.js";

const POCKET = { op: "pocket", depth: 2, stepDown: 2 };
const TOOLS = { tools: { mill: { diameter: 6 }, small: { diameter: 2 }, v: { diameter: 12, shape: "v" } } };
const plate = rectangle(0, 0, 60, 60);
const regular = (x, y, radius, sides) =>
  polygon(
    ...Array.from({ length: sides }, (_, i) => [
      x + radius * Math.cos((2 * Math.PI * i) / sides),
      y + radius * Math.sin((2 * Math.PI * i) / sides),
    ]),
  );

describe("material that another operation keeps", () => {
  const tray = layered({ plate, tray: disc(30, 30, 15) });

  test("a pocket whose floor the profile cuts out is a risk, until its outline is left out", () => {
    expect(risksOf(route(tray, [on("tray", POCKET), CUT_OUT]))).toEqual(["work-cut-out"]);
    expect(risksOf(route(tray, [on("tray", POCKET), { ...CUT_OUT, select: { except: { layer: "tray" } } }]))).toEqual(
      [],
    );
  });

  test("a counterbore round a through hole is ordinary", () => {
    const drawing = layered({ plate: [plate, disc(30, 30, 3)], recess: disc(30, 30, 8) });
    expect(risksOf(route(drawing, [on("recess", POCKET), on("plate", CUT_OUT)]))).toEqual([]);
  });

  test("an island that another pocket clears away is a risk", () => {
    const drawing = layered({ tray: rectangle(0, 0, 40, 40), boss: disc(20, 20, 6) });
    expect(risksOf(route(drawing, [POCKET, on("tray", POCKET)]))).toEqual(["work-cut-away"]);
  });

  test.each([
    [2, ["gouges-unselected"]],
    [3.1, []],
  ])("an outline %f mm from a 3 mm kerf, which nothing selects, gives %j", (gap, risks) => {
    const drawing = layered({ a: plate, b: rectangle(60 + gap, 0, 30, 60) });
    expect(risksOf(route(drawing, [on("a", CUT_OUT)]))).toEqual(risks);
  });

  test("a through cut on the line that also takes the part's own outline is a risk", () => {
    const drawing = layered({ plate, slit: polyline([20, 30], [40, 30]) });
    expect(
      risksOf(route(drawing, [{ op: "on", depth: "through", stepDown: 3.1, tabs: 4 }, on("plate", CUT_OUT)])),
    ).toContain("gouges-other-part");
  });

  test("a file for each tool is judged as one job", () => {
    const operations = [on("tray", { ...POCKET, tool: "small" }), { ...CUT_OUT, tool: "mill" }];
    const programs = generateByTool(parseJob({ ...TOOLS, stock: { thickness: 6 }, operations }), tray, grbl);
    expect(programs.map(({ verdict }) => verdict)).toEqual(["check", "check"]);
  });
});

describe("cuts that meet a part's edge", () => {
  const two = { plates: [plate, rectangle(0, 67, 60, 60)] };

  test("a shallow cut round an outline in the part is a lip, not a gouge", () => {
    const drawing = layered({ plate, lip: rectangle(2, 2, 56, 56) });
    expect(route(drawing, [on("lip", { depth: 2 }), on("plate", CUT_OUT)]).warnings).toEqual([]);
  });

  test.each([
    [64, []],
    [70, ["gouges-other-part"]],
    [130, []],
  ])("a dado that is drawn on to Y%i, past a gap from 60 to 67, gives %j", (end, risks) => {
    const drawing = layered({ ...two, dado: rectangle(10, -4, 10, end + 4) });
    expect(risksOf(route(drawing, [on("dado", POCKET), on("plates", CUT_OUT)]))).toEqual(risks);
  });

  test("a cut beside a path is a risk on the part's side of its edge", () => {
    const drawing = layered({ plate, edge: polyline([60, 5], [60, 20]) });
    const beside = (op) =>
      risksOf(route(drawing, [on("edge", { op, depth: "through", stepDown: 3.1 }), on("plate", CUT_OUT)]));
    expect([beside("left"), beside("right")]).toEqual([["wrong-side"], []]);
  });

  test("a chamfer on the wrong side of a hole is a risk, unless its sharp tip runs on the line", () => {
    const drawing = layered({ hole: disc(0, 0, 10) });
    const chamfered = (keys) =>
      route(
        drawing,
        [
          { ...CUT_OUT, op: "inside", tabs: 0 },
          { op: "chamfer", tool: "v", ...keys },
        ],
        TOOLS,
      );
    expect(chamfered({ tipBelow: 1 }).warnings[0]).toMatchObject({
      code: "wrong-side",
      message: expect.stringMatching(/--side inside/),
    });
    expect([{}, { tipBelow: 1, side: "inside" }].map((keys) => risksOf(chamfered(keys)))).toEqual([[], []]);
  });

  test("a pocket round a part cuts its tabs away", () => {
    const drawing = layered({ plate, frame: rectangle(-8, -8, 76, 76) });
    expect(
      risksOf(route(drawing, [on("plate", CUT_OUT), { op: "pocket", depth: 5.9, stepDown: 6 }], { order: "listed" })),
    ).toContain("tabs-cut-away");
  });
});

describe("work on a pocket's floor", () => {
  const drawing = layered({ tray: plate, mark: rectangle(27, 27, 6, 6) });
  const tray = on("tray", { op: "pocket", tool: "mill", depth: 4, stepDown: 4 });
  const job = { ...TOOLS, stock: { thickness: 12 } };

  test.each([
    [{ op: "vcarve", tool: "v" }, /--start-depth 4/],
    [{ op: "on", tool: "small", depth: 1 }, /--start-depth 4/],
    [{ op: "drill", tool: "mill", depth: 3 }, /a greater --depth/],
  ])("%j in the air above it is a risk that names the remedy", (operation, remedy) => {
    const own = operation.op === "drill" ? layered({ tray: plate, mark: disc(30, 30, 3) }) : drawing;
    const [{ severity, message }] = route(own, [tray, on("mark", operation)], job).warnings;
    expect([severity, message]).toEqual(["risk", expect.stringMatching(remedy)]);
  });

  test("a carving that is made first, and then pocketed away, is a risk", () => {
    expect(risksOf(route(drawing, [on("mark", { op: "vcarve", tool: "v" }), tray], job))).toEqual(["work-cut-away"]);
  });

  test("a start depth is right on the floor, and a risk below it", () => {
    const carved = (startDepth) =>
      risksOf(route(drawing, [tray, on("mark", { op: "vcarve", tool: "v", startDepth })], job));
    expect([carved(4), carved(5)]).toEqual([[], ["start-in-stock"]]);
  });

  test("a start depth is a risk if the tool is wider than the groove that it continues", () => {
    const operations = [
      { op: "on", tool: "small", depth: 6, stepDown: 6 },
      { op: "on", tool: "mill", startDepth: 6, depth: 7 },
    ];
    expect(risksOf(route(layered({ line: polyline([0, 0], [40, 0]) }), operations, job))).toEqual(["start-in-stock"]);
  });

  test("one hole that ends above the floor is a risk, although the others are drilled", () => {
    const holes = layered({ tray: plate, holes: [disc(30, 30, 3), disc(80, 30, 3)] });
    expect(risksOf(route(holes, [tray, on("holes", { op: "drill", tool: "mill", depth: 3 })], job))).toEqual([
      "work-cut-away",
    ]);
  });

  test("skimming a finished carving is no risk", () => {
    const operations = [on("mark", { op: "vcarve", tool: "v" }), { op: "face", tool: "mill", depth: 0.2 }];
    expect(risksOf(route(drawing, operations, { ...job, stock: { size: [60, 60] } }))).toEqual([]);
  });

  test("a spring pass is no risk", () => {
    const program = route(layered({ plate }), [CUT_OUT, CUT_OUT]);
    expect([risksOf(program), codesOf(program)]).toEqual([[], ["repeats-a-cut"]]);
  });
});

describe("holding", () => {
  const FREE = { ...CUT_OUT, tabs: 0 };

  test.each([30, 4, 0.8])("a part of %f mm with no tabs is a risk, unless tape or vacuum holds it", (side) => {
    const held = (hold) =>
      risksOf(route(layered({ part: rectangle(0, 0, side, side) }), [FREE], { stock: { thickness: 6, hold } }));
    expect(["clamps", "tape", "vacuum"].map(held)).toEqual([["part-not-held"], [], []]);
  });

  test("the slug of a small hole is not a part", () => {
    expect(risksOf(route(layered({ holes: disc(0, 0, 5) }), [{ ...FREE, op: "inside" }]))).toEqual([]);
  });

  test.each([20, 3.2])("an island %f mm from the wall of a through pocket comes loose", (gap) => {
    const drawing = layered({ pocket: [plate, rectangle(gap, 20, 15, 15)] });
    expect(risksOf(route(drawing, [{ op: "pocket", depth: "through", stepDown: 6.2 }]))).toContain("part-not-held");
  });

  test("an island too close to the wall for the tool to pass stays held", () => {
    const drawing = layered({ pocket: [plate, rectangle(2, 20, 15, 15)] });
    expect(risksOf(route(drawing, [{ op: "pocket", depth: "through", stepDown: 6.2 }]))).toEqual([]);
  });

  test("a part with a neck thinner than the check's cells is still one piece", () => {
    const dumbbell = polygon(
      [0, 0],
      [120, 0],
      [120, 60.1],
      [130, 60.1],
      [130, 58],
      [134, 58],
      [134, 62],
      [130, 62],
      [130, 60.2],
      [120, 60.2],
      [120, 120],
      [0, 120],
    );
    expect(risksOf(route(layered({ dumbbell }), [{ ...CUT_OUT, tabs: 0, tabAt: [[60, -1.5]] }]))).toEqual([]);
  });

  test("work on a part that was freed first is a risk", () => {
    const drawing = layered({ plate, tray: disc(30, 30, 10) });
    expect(risksOf(route(drawing, [on("plate", FREE), on("tray", POCKET)], { order: "listed" }))).toContain(
      "cuts-loose-piece",
    );
  });
});

describe("what is left uncut", () => {
  test.each([
    [{ tabs: 4 }, "risk", "not-through"],
    [{}, "risk", "not-through"],
    [{ depth: 5.7 }, "note", "leaves-skin"],
  ])("a profile with %j in 6 mm stock says that it does not go through", (operation, severity, code) => {
    expect(route(layered({ plate }), [operation]).warnings).toMatchObject([
      { severity, code, message: expect.stringMatching(/does not go through the 6 mm/) },
    ]);
  });

  test("a through hole does not excuse a profile that stops short", () => {
    const drawing = layered({ plate, hole: disc(30, 30, 4) });
    expect(risksOf(route(drawing, [on("hole", { op: "bore", depth: "through" }), { tabs: 4 }]))).toContain(
      "not-through",
    );
  });

  test("stock to leave is a note on its own, and a risk if the finishing cut misses it", () => {
    const after = (...more) => codesOf(route(layered({ plate }), [{ ...CUT_OUT, stockToLeave: 1 }, ...more]));
    expect([after(), after({ depth: 3 }), after({ ...CUT_OUT, tabs: 0 })]).toEqual([
      ["stock-left-on-wall"],
      ["wall-unfinished"],
      [],
    ]);
  });

  test("a ball nose that only just goes through leaves a lip", () => {
    const [{ message }] = route(layered({ plate }), [CUT_OUT], { tool: { diameter: 6, shape: "ball" } }).warnings;
    expect(message).toMatch(`lip of ${(3 - Math.sqrt(9 - 2.8 ** 2)).toFixed(2)} mm`);
  });

  test("holes drawn as polygons, barely larger than the tool, are cut with no warning", () => {
    const program = route(layered({ plate: [plate, regular(20, 20, 1.55, 24), regular(40, 40, 4, 24)] }), [CUT_OUT]);
    expect([program.warnings, program.operations[0].cuts]).toEqual([[], 3]);
  });

  test("a wall that a smaller tool cuts from a copy of the outline is not reported", () => {
    const keyhole = polygon([0, 0], [30, 0], [30, 13], [45, 13], [45, 16], [30, 16], [30, 30], [0, 30]);
    const big = on("a", { ...POCKET, tool: "mill" });
    expect(codesOf(route(layered({ a: keyhole }), [big], TOOLS))).toContain("wall-not-reached");
    const both = route(
      layered({ a: keyhole, b: keyhole }),
      [big, on("b", { op: "inside", tool: "small", depth: 2 })],
      TOOLS,
    );
    expect(codesOf(both)).not.toContain("wall-not-reached");
  });
});
