import { expect, test } from "vitest";
import { formatComment } from "../../src/gcode/comment.js";
import { Writer } from "../../src/gcode/writer.js";
import { arcsAbout } from "../../src/geometry/curves/segment.js";
import { cut, cutsIn } from "../support/programs.js";
import { disc, drawingOf, random, rectangle, seeds } from "../support/shapes.js";

function printArc(centre, radius, from, sweep) {
  const at = (angle) => ({ x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) });
  const writer = new Writer({ decimals: 3, unit: 1, isLaser: false });
  writer.move({ kind: "rapid", to: at(from), z: -1 });
  for (const arc of arcsAbout(centre, at(from), at(from + sweep), sweep))
    writer.move({ kind: "arc", arc, z: -1, feed: 800 });
  return cutsIn(writer.text).slice(1);
}

/** The radii and sweep that a controller would find from the printed numbers. */
function asRun({ G, from, X, Y, I, J }) {
  const [x, y] = [X - from.X - I, Y - from.Y - J];
  const angle = Math.atan2(J * x - I * y, -I * x - J * y) * (G === 3 ? 1 : -1);
  return { mismatch: Math.abs(Math.hypot(x, y) - Math.hypot(I, J)), sweep: angle > 5e-7 ? angle : angle + 2 * Math.PI };
}

test("arcs of radius 0.3 at 1000 places have one radius as printed, and none is over a half turn", () => {
  const arcs = seeds(1000).flatMap((seed) => {
    const rng = random(seed);
    const moves = printArc(
      { x: rng.between(0, 800), y: rng.between(0, 800) },
      0.3,
      rng.between(0, 7),
      rng.between(-6.28, 6.28),
    );
    return moves.filter(({ G }) => G > 1).map(asRun);
  });
  expect(arcs.length).toBeGreaterThan(2000);
  expect(arcs.filter(({ mismatch, sweep }) => mismatch > 0.002 || sweep > Math.PI)).toEqual([]);
});

test("tiny arcs become lines or nothing, never a full circle", () => {
  for (const seed of seeds(2000)) {
    const rng = random(seed);
    const [radius, sweep] = [10 ** rng.between(-4, 3), rng.pick([1, -1]) * 10 ** rng.between(-7, 0.2)];
    const arcs = printArc({ x: rng.between(0, 99), y: rng.between(0, 99) }, radius, rng.between(0, 7), sweep).filter(
      ({ G }) => G > 1,
    );
    if (radius * sweep ** 2 < 0.008) expect(arcs, `seed ${seed}`).toEqual([]);
    for (const arc of arcs) expect(asRun(arc).sweep, `seed ${seed}`).toBeLessThan(2 * Math.abs(sweep));
  }
});

test("awkward coordinates are rounded, and every line is short ASCII", () => {
  const { gcode } = cut(
    drawingOf(disc(-100 / 3, -200 / 7, 1e3 / 7)),
    { feed: 1000 / 3 },
    { drawing: `${"längé".repeat(40)}.svg` },
  );
  expect(gcode).toMatch(/G2 X-33.333 /);
  expect(gcode).not.toMatch(/\.\d{4}|-0\s|\de/);
  expect(gcode.split("\n").filter((line) => !/^[ -~]{0,78}$/.test(line))).toEqual([]);
});

test.each([
  "a) G0 Z-50 (b",
  "a\nG0 Z-50",
  "a\rM3",
  "stop! why? ~go;",
  "Ärger × — \u0018\u0085",
  "%wait [x] $H",
  "（全角）！",
])("the name %j stays inside its comment", (name) => expect(formatComment(name)).toMatch(/^\([\w .,:=+/-]+\)$/));

test("accents are dropped rather than the letters under them", () => {
  expect(formatComment("Tür été.svg")).toBe("(Tur ete.svg)");
});

test("tens of metres out, arcs still have one radius in Grbl's single precision", () => {
  const arcs = seeds(300).flatMap((seed) => {
    const rng = random(seed);
    const centre = { x: rng.between(2e4, 9e4), y: rng.between(2e4, 9e4) };
    return printArc(centre, 1.5, rng.between(0, 7), rng.between(1, 6)).filter(({ G }) => G > 1);
  });
  const single = ({ X, Y }) => ({ X: Math.fround(X), Y: Math.fround(Y) });
  const worst = Math.max(...arcs.map((arc) => asRun({ ...arc, ...single(arc), from: single(arc.from) }).mismatch));
  expect(arcs.length).toBeGreaterThan(300);
  expect(worst).toBeLessThanOrEqual(0.002);
});

test.each([
  [30_000, { outputUnits: "in" }],
  [12_000, { tolerance: 0.005 }],
  [99_000, {}],
])("arcs %i mm out, where Grbl drops digits, are still ones that it accepts", (x, job) => {
  for (const radius of [1.6, 3.3, 7.77])
    expect(cut(drawingOf(disc(x + 0.1234, 0, radius)), { op: "on" }, job).operations[0].cuts).toBe(1);
});

test("a drawing in metres that is too large to print is refused for its size", () => {
  expect(() => cut(drawingOf(rectangle(0, 0, 100_000, 60_000)), { tool: 3.175 })).toThrow(
    /100 m from X0 Y0; check the drawing's units/,
  );
});
