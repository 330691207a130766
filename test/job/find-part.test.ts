import { describe, expect, test } from "vitest";
import { CUT_OUT, codesOf, layered, on, risksOf, route } from "../support/jobs.js";
import { disc, polygon, rectangle } from "../support/shapes.js";
import { stockAfter } from "../support/stock.js";

const INSIDE = { ...CUT_OUT, op: "inside" };

test("a part in another's window is cut on its outside, although its layer alone makes it a hole", () => {
  const drawing = layered({
    out: [rectangle(0, 0, 120, 100), rectangle(40, 35, 40, 30)],
    in: [rectangle(20, 15, 80, 70), disc(60, 50, 6)],
  });
  const program = route(drawing, [on("in", INSIDE), on("out", CUT_OUT)]);
  const heightAt = stockAfter(program, 0.2);
  expect([heightAt(40.3, 37), heightAt(39.5, 37), heightAt(65.5, 50), heightAt(66.5, 50)]).toEqual([0, -6.2, -6.2, 0]);
  expect(program.verdict).toBe("verified");
  expect(codesOf(program, "note")).toContain("side-from-nesting");
});

test("a profile that leaves an onion skin makes parts just as a through cut does", () => {
  const SKIN = { depth: 5.7, stepDown: 3 };
  const nested = layered({
    out: [rectangle(0, 0, 120, 100), rectangle(40, 35, 40, 30)],
    in: rectangle(20, 15, 80, 70),
  });
  expect(stockAfter(route(nested, [on("in", { ...SKIN, op: "inside" }), on("out", SKIN)]), 0.2)(40.3, 37)).toBe(0);
  expect(risksOf(route(layered({ Sheet: rectangle(0, 0, 90, 90), part: disc(40, 40, 20) }), [SKIN]))).toEqual([
    "border-or-part",
  ]);
});

test("a line that is cut on both sides is a risk", () => {
  const drawing = layered({ a: rectangle(0, 0, 40, 40), b: rectangle(0, 0, 40, 40) });
  expect(risksOf(route(drawing, [on("a", INSIDE), on("b", CUT_OUT)]))).toContain("cut-on-both-sides");
});

test("a hole that is cut on its outside by an operation of its own is a risk", () => {
  const drawing = layered({ plate: rectangle(0, 0, 60, 60), hole: disc(30, 30, 12) });
  expect(risksOf(route(drawing, [on("hole", CUT_OUT), on("plate", CUT_OUT)]))).toContain("part-inside-part");
});

describe("a border", () => {
  const parts = [rectangle(10, 10, 40, 30), rectangle(60, 10, 40, 30)];
  const border = rectangle(0, 0, 110, 50);

  test.each([
    ["its name", { Sheet: border, parts: parts[0] }, {}],
    ["a hole in a part", { all: [border, ...parts, disc(30, 25, 4)] }, {}],
    ["the stock's size", { all: [border, ...parts] }, { stock: { thickness: 6, box: [0, 0, 110, 50] } }],
    ["a layer of its own round a layout", { a: border, b: parts }, {}],
  ])("is suspected from %s", (_, layers, job) => {
    expect(risksOf(route(layered(layers), [CUT_OUT], job))).toContain("border-or-part");
  });

  test("is named with its remedy, which works", () => {
    const drawing = layered({ Sheet: border, parts });
    expect(route(drawing, [CUT_OUT]).warnings[0].message).toMatch(
      /110 x 50 mm on layer "Sheet".*--except-layer "Sheet"/,
    );
    const program = route(drawing, [{ ...CUT_OUT, select: { except: { layer: "Sheet" } } }]);
    expect([program.verdict, stockAfter(program, 0.2)(10.5, 12)]).toEqual(["verified", 0]);
  });

  test("a second outline round a plate, which turns its holes into parts, is named by a point on it", () => {
    const shield = (by) => polygon([-by, -by], [80 + by, -by], [80 + by, 40], [40, 70 + by], [-by, 40]);
    const drawing = layered({ all: [shield(5), shield(0), rectangle(15, 10, 14, 14), rectangle(45, 10, 14, 14)] });
    const [{ code, message }] = route(drawing, [CUT_OUT]).warnings;
    expect(code).toBe("border-or-part");
    const at = /--except-at (\S+);/.exec(message)[1].split(",").map(Number);
    expect(route(drawing, [{ ...CUT_OUT, select: { except: { at: [at] } } }]).verdict).toBe("verified");
  });

  test.each([
    ["round holes", { outline: border, holes: [disc(25, 25, 15), disc(80, 25, 15)] }],
    ["a window and small slots", { outline: border, holes: [rectangle(8, 8, 70, 34), rectangle(90, 10, 5, 10)] }],
    ["windows on its own layer", { all: [border, ...parts] }],
  ])("is not suspected of a plate with %s", (_, layers) => {
    expect(risksOf(route(layered(layers), [CUT_OUT]))).toEqual([]);
  });
});
