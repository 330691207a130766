/** The keys with which users say what they mean. */

import { describe, expect, test } from "vitest";
import { InputError, parseJob, UnsafeError } from "../../src/index.js";
import { workshop } from "../support/command.js";
import { burn, CUT_OUT, codesOf, layered, on, risksOf, route } from "../support/jobs.js";
import { disc, polygon, rectangle, svgText } from "../support/shapes.js";
import { heightsOver, stockAfter } from "../support/stock.js";

const plate = rectangle(0, 0, 60, 40);

describe("a depth of through", () => {
  const depthOf = (operation, job) =>
    route(layered({ hole: disc(0, 0, 3) }), [{ depth: "through", ...operation }], job).operations[0].depth;

  test("is the thickness and the breakthrough, and a drill's point as well", () => {
    expect([depthOf({ op: "bore" }), depthOf({ op: "bore" }, { breakthrough: 0.5 })]).toEqual([6.2, 6.5]);
    expect(depthOf({ op: "drill" }, { tool: { diameter: 6, shape: "v", angle: 120 } })).toBeCloseTo(
      6.2 + Math.sqrt(3),
      9,
    );
  });

  test("needs a thickness, except on a laser", () => {
    expect(() => depthOf({}, { stock: {} })).toThrow(/--depth through needs the stock's --thickness/);
    expect(burn(layered({ plate }), [{ depth: "through" }]).warnings).toEqual([]);
  });

  test("survives parsing a parsed job again", () => {
    const job = parseJob({ operations: [{ depth: "through" }] });
    expect(parseJob(JSON.parse(JSON.stringify(job))).operations[0]).toMatchObject({ through: true });
  });
});

describe("open edges", () => {
  const OPEN = { op: "pocket", depth: 2, stepDown: 2, openEdges: true };

  test.each([
    ["a dado", [20, 0, 10, 40]],
    ["a rebate narrower than the tool", [0, 0, 2, 40]],
    ["a corner", [45, 25, 15, 15]],
  ])("%s is clear to the part's edge, and nothing else is cut", (_, [x, y, w, h]) => {
    const program = route(layered({ plate, dado: rectangle(x, y, w, h) }), [on("dado", OPEN), on("plate", CUT_OUT)]);
    const heightAt = stockAfter(program);
    const isInnerCorner = (u, v) => x === 45 && u < 46.6 && v < 26.6;
    expect(heightsOver(heightAt, [x + 0.1, y + 0.1, x + w - 0.1, y + h - 0.1], (u, v) => !isInnerCorner(u, v))).toEqual(
      [-2],
    );
    expect(
      heightsOver(heightAt, [0.1, 0.1, 59.9, 39.9], (u, v) => u < x - 0.1 || u > x + w + 0.1 || v < y - 0.1),
    ).toEqual([0]);
    expect(codesOf(program).filter((code) => code !== "corners-rounded" || x !== 45)).toEqual([]);
  });

  test("the run-out stops short of the next part", () => {
    const drawing = layered({ plate: [plate, rectangle(0, 43.1, 60, 40)], dado: rectangle(20, 0, 10, 40) });
    const program = route(drawing, [on("dado", OPEN), on("plate", CUT_OUT)]);
    expect(heightsOver(stockAfter(program), [10, 43.2, 40, 50])).toEqual([0]);
  });

  test("the run-out also spares an outline that the job does not cut", () => {
    const drawing = layered({ plate, later: rectangle(0, 43.1, 60, 40), dado: rectangle(20, 0, 10, 40) });
    expect(
      heightsOver(stockAfter(route(drawing, [on("dado", OPEN), on("plate", CUT_OUT)])), [10, 43.2, 40, 44]),
    ).toEqual([0]);
  });

  test("the stock's edge is open if no part is cut out", () => {
    const program = route(layered({ dado: rectangle(20, 0, 10, 40) }), [OPEN], {
      stock: { thickness: 6, box: [0, 0, 60, 40] },
    });
    expect([stockAfter(program)(20.1, 0.1), program.warnings]).toEqual([-2, []]);
  });

  test("only an open pocket may be drawn a little beyond the stock", () => {
    const beyond = (by, openEdges) =>
      risksOf(
        route(layered({ dado: rectangle(20, -by, 10, 40 + 2 * by) }), [{ ...OPEN, openEdges }], {
          stock: { thickness: 6, box: [0, 0, 60, 40] },
        }),
      );
    expect([beyond(5, true), beyond(5, false), beyond(20, true)]).toEqual([[], ["beyond-stock"], ["beyond-stock"]]);
  });

  test("a pocket with no wall on an edge says so", () => {
    const program = route(layered({ plate, tray: disc(30, 20, 8) }), [on("tray", OPEN), on("plate", CUT_OUT)]);
    expect(codesOf(program)).toEqual(["no-effect"]);
  });
});

test("a selection can leave everything out only by mistake", () => {
  expect(() => route(layered({ plate }), [{ select: { except: { layer: "plate" } } }])).toThrow(/no outline is left/);
  expect(() => parseJob({ operations: [{ select: { except: {} } }] })).toThrow(InputError);
});

test.each([
  [16, 1],
  [24, 1],
  [15, 0],
])("of a polygon of %i sides, bore makes %i holes, as large as its corners", (sides, count) => {
  const corners = Array.from({ length: sides }, (_, i) => [
    7 + 4 * Math.cos(1 + (2 * Math.PI * i) / sides),
    4 * Math.sin(1 + (2 * Math.PI * i) / sides),
  ]);
  const program = route(layered({ holes: [polygon(...corners), disc(30, 0, 4)] }), [{ op: "bore", depth: 2 }]);
  expect([stockAfter(program, 0.02)(10.96, 0), codesOf(program)]).toEqual([
    count ? -2 : 0,
    count ? [] : ["outline-not-cut"],
  ]);
});

describe("the verdict", () => {
  const loose = (job) => route(layered({ plate }), [{ ...CUT_OUT, tabs: 0 }], job);

  test("a risk that is accepted stays as a note", () => {
    expect(loose().verdict).toBe("check");
    expect(loose({ accept: ["part-not-held"], strict: true })).toMatchObject({
      verdict: "verified",
      warnings: [{ code: "part-not-held", severity: "note", accepted: true }],
    });
    expect(codesOf(loose({ accept: ["not-through"] }))).toEqual(["part-not-held", "nothing-to-accept"]);
  });

  test("a strict job with a risk is withheld, and the error holds the risk", () => {
    expect(() => loose({ strict: true })).toThrow(UnsafeError);
    expect(() => loose({ strict: true })).toThrow(
      expect.objectContaining({ warnings: [expect.objectContaining({ code: "part-not-held" })] }),
    );
  });

  test("no front says that all is well while there is a risk", () => {
    const job = { version: 1, drawing: "a.svg", stock: { thickness: 3 }, operations: [{ depth: "through" }] };
    const { run, json, read } = workshop({
      "a.svg": svgText('<rect width="30" height="30"/>'),
      "a.job.json": JSON.stringify(job),
    });
    const { status, stdout } = run("generate", "a.job.json", "-o", "a.nc");
    expect([status, stdout]).toEqual([0, expect.stringMatching(/CHECK +1 risk .* part-not-held/)]);
    expect(stdout).not.toMatch(/Verified/);
    expect(json("generate", "a.job.json").verdict).toBe("check");
    expect(run("simulate", "a.job.json", "-o", "a.html").stdout).toMatch(/Problems +1 risk in the job/);
    expect(read("a.html")).toMatch(/"risks":\["operation 1/);
    expect(run("generate", "a.job.json", "--strict", "-o", "b.nc")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^risk: .*\nerror: the program is withheld/),
    });
    expect(() => read("b.nc")).toThrow(/ENOENT/);
    for (const flags of [
      ["--accept", "part-not-held"],
      ["--hold", "tape"],
    ])
      expect(run("generate", "a.job.json", "--strict", ...flags, "-o", "b.nc").stdout).toMatch(/Verified/);
  });

  test("flags leave outlines out", () => {
    const { json } = workshop({
      "a.svg": svgText(
        '<g fill="none" stroke="red"><rect id="edge" width="90" height="90"/><circle cx="40" cy="40" r="20"/></g>',
      ),
    });
    for (const flags of [
      ["--except-id", "edge"],
      ["--except-at", "0,50"],
    ])
      expect(json("generate", "a.svg", ...flags).operations[0].cuts).toBe(1);
  });
});
