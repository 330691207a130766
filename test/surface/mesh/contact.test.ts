/** Checks the drop cutter against closed forms and brute-force sampling. */

import { expect, test, vi } from "vitest";
import { point3 } from "../../../src/geometry/primitives/point3.js";
import { Contact } from "../../../src/surface/mesh/contact.js";
import { DropCutter } from "../../../src/surface/mesh/drop-cutter.js";
import { Mesh } from "../../../src/surface/mesh/mesh.js";
import { bluntCutter, cutterFor, heightAtSquared, offsetCutter } from "../../../src/tooling/cutter.js";
import { toolSchema } from "../../../src/tooling/tool.js";
import { randomModel, randomTool, revolvedMesh, sampledDrop, sheet } from "../../support/models.js";
import { random, seeds } from "../../support/shapes.js";

const dropCutterOf = (triangles, tool) =>
  new DropCutter(new Mesh(Float64Array.from(triangles.flat(2))), cutterFor(toolSchema.parse(tool)));
const [FLAT, BALL, V] = ["flat", "ball", "v"].map((shape) => ({ diameter: 6, shape }));

test("each cutter shape rests on a face, an edge and a vertex at the closed-form height", () => {
  const ramp = [
    [
      [-50, -50, -25],
      [50, -50, 25],
      [0, 50, 0],
    ],
  ];
  expect([FLAT, BALL, V].map((tool) => dropCutterOf(ramp, tool).drop(0, 0))).toEqual(
    [1.5, 3 * Math.hypot(1, 0.5) - 3, 0].map((z) => expect.closeTo(z, 12)),
  );
  const blade = [
    [
      [0, -50, 0],
      [0, 50, 0],
      [0, 0, -50],
    ],
  ];
  const spike = [
    [
      [0, 0, 0],
      [0, 0, -50],
      [0, 0, -9],
    ],
  ];
  for (const triangles of [blade, spike]) {
    expect([FLAT, BALL, V].map((tool) => dropCutterOf(triangles, tool).drop(1.8, 0))).toEqual(
      [0, -0.6, -1.8].map((z) => expect.closeTo(z, 12)),
    );
    expect(dropCutterOf(triangles, FLAT).drop(3.001, 0, -7)).toBe(-7);
  }
});

test("the drop on a random triangle matches the highest of 45,000 sampled contacts, and is never below it", () => {
  let touched = 0;
  for (const seed of seeds(150)) {
    const r = random(seed);
    const tool = randomTool(r);
    const triangle = [0, 1, 2].map(() => [0, 1, 2].map(() => (seed % 2 ? r.whole(-3, 3) : r.between(-3, 3))));
    const sampled = sampledDrop([triangle], tool, 0.01, 0.02, 300);
    if (sampled === -Infinity) continue;
    touched++;
    const drop = dropCutterOf([triangle], tool).drop(0.01, 0.02);
    expect(drop, `seed ${seed}`).toBeGreaterThan(sampled - 1e-12);
    expect(drop, `seed ${seed}`).toBeLessThan(sampled + 0.1);
  }
  expect(touched).toBeGreaterThan(100);
});

test("the tree search gives the same drop as testing every triangle", () => {
  for (const seed of seeds(10)) {
    const r = random(seed);
    const [triangles, tool] = [randomModel(r), randomTool(r)];
    const [whole, singles] = [
      dropCutterOf(triangles, tool),
      triangles.map((triangle) => dropCutterOf([triangle], tool)),
    ];
    for (let i = 0; i < 50; i++) {
      const [x, y] = [r.between(-2, 26), r.between(-2, 26)];
      expect(whole.drop(x, y, -9)).toBeCloseTo(Math.max(-9, ...singles.map((single) => single.drop(x, y))), 12);
    }
  }
});

test("the tree search misses no contact among long, thin, diagonal triangles", () => {
  for (const seed of seeds(24)) {
    const r = random(seed);
    const [angle, slope] = [r.between(0, 7), r.between(-0.6, 0.6)];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const ribs = (u, v) => [20 * u * cos - 9 * v * sin, 20 * u * sin + 9 * v * cos, 20 * slope * u + Math.sin(9 * v)];
    const triangles = seed % 2 ? sheet(ribs, 1, 100) : revolvedMesh((v) => [12 * v, 20 * slope * v], 1, 100);
    const dropCutter = dropCutterOf(triangles, randomTool(r));
    const values = Float64Array.from(triangles.flat(2));
    const restHeightOf = (position, move) => {
      const contact = new Contact(dropCutter.cutter);
      for (let first = 0; first < values.length; first += 9) {
        contact.loadTriangle(values, first, Float64Array.from(position));
        contact.dropOnPrism(Float64Array.from(move));
      }
      return contact.restHeight;
    };
    for (let i = 0; i < 20; i++) {
      const [x, y] = r.pick(triangles)[i % 3].map((at) => 0.9 * at + r.between(-0.5, 0.5));
      const [dx, dy, dz] = [0, 1, 2].map(() => r.between(-2, 2));
      expect(dropCutter.drop(x, y), `seed ${seed}`).toBeCloseTo(restHeightOf([x, y], [0, 0, 0]), 9);
      const z = restHeightOf([x, y], [dx, dy, dz]);
      const hitsAt = (start) => dropCutter.hitsBetween(point3(x, y, start), point3(x + dx, y + dy, start + dz));
      expect([hitsAt(z - 1e-6), hitsAt(z + 1e-6)], `seed ${seed}`).toEqual([true, false]);
    }
  }
});

test("a drop on 8000 long, thin triangles tests fewer than 100 of them", () => {
  const cone = revolvedMesh((v) => [40 * v, -15 * v], 1, 4000);
  const dropCutter = dropCutterOf(cone, BALL);
  const loaded = vi.spyOn(Contact.prototype, "loadTriangle");
  expect(dropCutter.drop(14, 14)).toBeCloseTo(3 * Math.hypot(1, 0.375) - 3 - 0.375 * Math.hypot(14, 14), 4);
  expect(loaded.mock.calls.length).toBeLessThan(100);
  loaded.mockRestore();
});

test("a move hits the mesh exactly when the tool would hit it at some point along the move", () => {
  for (const seed of seeds(60)) {
    const r = random(seed);
    const dropCutter = dropCutterOf(randomModel(r), randomTool(r));
    const [x, y, dx, dy, dz] = [
      r.between(4, 20),
      r.between(4, 20),
      r.between(-6, 6),
      r.between(-6, 6),
      r.between(-2, 2),
    ];
    const fractions = Array.from({ length: 2001 }, (_, i) => i / 2000);
    const z = Math.max(...fractions.map((t) => dropCutter.drop(x + t * dx, y + t * dy) - t * dz));
    if (z === -Infinity) continue;
    const hitsAt = (start) => dropCutter.hitsBetween(point3(x, y, start), point3(x + dx, y + dy, start + dz));
    expect([hitsAt(z - 1e-6), hitsAt(z + 0.05)], `seed ${seed}`).toEqual([true, false]);
  }
});

test.each([FLAT, BALL, V, { ...V, angle: 30, tipWidth: 0.5 }])(
  "offsetting the cutter %o moves its surface by at least the offset in every direction",
  (tool) => {
    const cutter = cutterFor(toolSchema.parse(tool));
    /** Returns how far the cutter extends in the direction that is `tilt` radians from straight down. */
    const reach = (shape, tilt) =>
      Math.max(
        ...Array.from({ length: 4001 }, (_, i) => (shape.radius * i) / 4000).map(
          (radius) => radius * Math.sin(tilt) - (shape.lift + heightAtSquared(shape, radius * radius)) * Math.cos(tilt),
        ),
      );
    for (let tilt = 0; tilt < 1.5; tilt += 0.1) {
      expect(reach(offsetCutter(cutter, 0.4), tilt) - reach(cutter, tilt)).toBeGreaterThan(0.4 - 1e-3);
      expect(reach(cutter, tilt) - reach(offsetCutter(cutter, -0.4), tilt)).toBeGreaterThan(0.4 - 1e-3);
      expect(reach(bluntCutter(cutter), tilt)).toBeGreaterThan(reach(cutter, tilt) - 1e-3);
    }
  },
);
