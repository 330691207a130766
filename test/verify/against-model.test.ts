import { describe, expect, test } from "vitest";
import { areaOf } from "../../src/geometry/curves/path.js";
import { CUT_OUT, codesOf, risksOf, route } from "../support/jobs.js";
import { block, modelOf, revolvedMesh } from "../support/models.js";
import { stockAfter } from "../support/stock.js";

/** A washer 6 mm thick, whose top edges have chamfers of 1 mm. Its holes are polygons of 32 sides. */
const WASHER_PROFILE = [
  [5, 0],
  [20, 0],
  [20, 5],
  [19, 6],
  [6, 6],
  [5, 5],
  [5, 0],
];
const washer = revolvedMesh((t) => WASHER_PROFILE[Math.round(6 * t)], 6, 32);

describe("2D cuts round a model", () => {
  test("a section through a chamfer cuts into the model, and the risk names the silhouette", async () => {
    const { warnings } = route(await modelOf(washer, { section: [0.01] }), [CUT_OUT]);
    expect(warnings[0]).toMatchObject({ code: "gouges-model", message: expect.stringMatching(/--silhouette/) });
  });

  test("the silhouette has the full size, and the through hole", async () => {
    const drawing = await modelOf(washer, { silhouette: true });
    expect(drawing.outlines.map(({ source }) => source.layers)).toEqual([["silhouette"], ["silhouette"]]);
    const program = route(drawing, [CUT_OUT]);
    const heightAt = stockAfter(program);
    expect([19.8, 5.2, 4.7].map((x) => heightAt(x, 0))).toEqual([0, 0, -6.2]);
    expect(heightAt(20.3, 0)).toBeLessThan(-3.9);
    expect(program.verdict).toBe("verified");
  });

  test("the silhouette of bodies that overlap at different heights is their union", async () => {
    const { outlines } = await modelOf([...block(0, 0, 0, 20, 10, 2), ...block(10, 5, 4, 30, 20, 6)], {
      silhouette: true,
    });
    const corners = outlines[0].curves.map(({ start: { x, y } }) => `${x} ${y}`);
    expect([outlines.length, corners]).toEqual([
      1,
      expect.arrayContaining(["0 0", "20 0", "20 5", "30 5", "30 20", "10 20", "10 10", "0 10"]),
    ]);
  });

  test("a faceted hole is bored without a risk", async () => {
    const drawing = await modelOf(washer, { silhouette: true });
    const program = route(drawing, [
      { op: "bore", depth: "through", stepDown: 3, select: { at: [[5, 0]] } },
      { ...CUT_OUT, select: { except: { at: [[5, 0]] } } },
    ]);
    expect([risksOf(program), stockAfter(program)(4.9, 0)]).toEqual([[], -6.2]);
  });

  test("a through cut on the line takes half its width from the model", async () => {
    expect(risksOf(route(await modelOf(washer, { silhouette: true }), [{ ...CUT_OUT, op: "on" }]))).toEqual([
      "gouges-model",
    ]);
  });

  test("stock of another thickness is reported, unless it is faced down to the model", async () => {
    const drawing = await modelOf(block(5, 5, 0, 35, 25, 6), { silhouette: true });
    const job = { stock: { thickness: 8, size: [40, 30] } };
    expect(codesOf(route(drawing, [CUT_OUT], job))).toEqual(["model-thickness"]);
    const faced = (depth) => codesOf(route(drawing, [{ op: "face", depth, stepDown: 3 }, CUT_OUT], job));
    expect([faced(2), faced(3)]).toEqual([[], ["gouges-model"]]);
  });

  test("a small blind hole that nothing cuts is reported", async () => {
    const profile = [
      [0, 0],
      [40, 0],
      [40, 6],
      [5, 6],
      [5, 2],
      [0, 2],
    ];
    const drawing = await modelOf(
      revolvedMesh((t) => profile[Math.round(5 * t)], 5, 32),
      { silhouette: true },
    );
    expect(codesOf(route(drawing, [CUT_OUT]))).toEqual(["stock-left-on-model"]);
  });

  test("a heap of bodies, with over a thousand folds, has one silhouette", async () => {
    const heap = Array.from({ length: 200 }, (_, i) =>
      block(0.31 * (i % 20), 0.37 * Math.floor(i / 20), 0, 0.31 * (i % 20) + 1, 0.37 * Math.floor(i / 20) + 1, 1),
    );
    const { outlines } = await modelOf(heap.flat(), { silhouette: true });
    expect([outlines.length, areaOf({ closed: true, segments: outlines[0].curves })]).toEqual([
      1,
      expect.closeTo(6.89 * 4.33, 3),
    ]);
  });

  test("slices of a model that is taller than the stock are not held to it", async () => {
    const steps = [...block(0, 0, 0, 40, 40, 10), ...block(10, 10, 10, 30, 30, 20)];
    expect(codesOf(route(await modelOf(steps, { section: [3] }), [CUT_OUT]))).toEqual(["model-sliced"]);
  });
});

describe("what a whole job leaves on a model", () => {
  const boss = [...block(0, 0, 0, 30, 30, 3), ...block(10, 10, 3, 20, 20, 6)];
  const ROUGH = { op: "rough", stockToLeave: 0.3, stepDown: 3, depth: 4 };
  const job = { tolerance: 0.03, stock: { thickness: 12 } };

  test("floors that only a waterline follows stay high, which is a risk", async () => {
    const [{ code, message }] = route(
      await modelOf(boss),
      [ROUGH, { op: "waterline", depth: 4, stepDown: 1, margin: 0 }],
      job,
    ).warnings;
    expect([code, message]).toEqual(["model-unfinished", expect.stringMatching(/up to 0.3 mm of stock/)]);
  });

  test("roughing alone says what it leaves, and finishing leaves nothing to say", async () => {
    const drawing = await modelOf(boss);
    expect(codesOf(route(drawing, [ROUGH], job))).toEqual(["roughed-only"]);
    expect(codesOf(route(drawing, [ROUGH, { op: "finish", depth: 4, stepover: 1 }], job))).toEqual([]);
  });

  test("roughing right through all round a model frees it, and going through its hole does not", async () => {
    const drawing = await modelOf(washer);
    const ring = [
      ...block(-25, -25, 0, 25, -4, 6),
      ...block(-25, 4, 0, 25, 25, 6),
      ...block(-25, -4, 0, -4, 4, 6),
      ...block(4, -4, 0, 25, 4, 6),
    ];
    const rough = { op: "rough", stepDown: 6 };
    expect(risksOf(route(drawing, [{ ...rough, margin: 4 }]))).toContain("part-not-held");
    expect(risksOf(route(await modelOf(ring), [{ ...rough, margin: 0 }]))).toEqual([]);
  });
});
