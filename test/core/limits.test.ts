import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createLeveller } from "../../src/controller/setup/levelling.js";
import { generate, InputError, parseDrawing, parseJob, simulate, toRegion } from "../../src/index.js";
import { workshop } from "../support/command.js";
import { carve, cut, grbl } from "../support/programs.js";
import { disc, drawingOf, polyline, rectangle, svgText } from "../support/shapes.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const joined = (count, make) => times(count, make).join("");

async function expectRefusal(run, message) {
  const error = await (async () => run())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
}

const BOX = '<rect id="a0" width="10" height="10"/>';
const withEntities = (entities, body) => `<!DOCTYPE svg [${entities}]>${svgText(body)}`;
const dxf = (entities, blocks) =>
  `0 SECTION 2 BLOCKS 0 BLOCK 2 b0 0 CIRCLE 10 0 20 0 40 1 0 ENDBLK ${blocks} 0 ENDSEC 0 SECTION 2 ENTITIES ${entities} 0 ENDSEC`
    .split(/ +/)
    .join("\n");
const blocks = (levels, copies) =>
  joined(levels, (i) => `0 BLOCK 2 b${i + 1} ${`0 INSERT 2 b${i} `.repeat(copies)} 0 ENDBLK `);
const clones = (levels, copies, more = "") =>
  svgText(
    `<defs>${BOX}${joined(levels, (i) => `<g id="a${i + 1}">${`<use href="#a${i}"/>`.repeat(copies)}${more}</g>`)}</defs><use href="#a${levels}"/>`,
  );

describe("files beyond the limits are refused", () => {
  test.each([
    ["clones of clones", "a.svg", clones(30, 10), /500,000 elements/],
    ["a chain of clones", "a.svg", clones(5000, 1), /nested more than 500 deep/],
    ["a hidden cycle of clones", "a.svg", clones(3, 2, '<use href="#a3" display="none"/>'), /clone of itself/],
    [
      "clones of a long path",
      "a.svg",
      svgText(`<path id="a" d="${"M0 0".repeat(1e4)}"/>${'<use href="#a"/>'.repeat(2000)}`),
      /clones expand to/,
    ],
    [
      "a chain of entities",
      "a.svg",
      withEntities(
        joined(5000, (i) => `<!ENTITY e${i} "&e${i + 1};">`),
        "&e0;",
      ),
      /100 levels of entities/,
    ],
    ["attributes", "a.svg", svgText(`<g ${joined(1001, (i) => `a${i}="" `)}/>`), /1,000 attributes/],
    [
      "CSS variables",
      "a.svg",
      svgText(`<g style="--a0:xx;${joined(30, (i) => `--a${i + 1}:var(--a${i})var(--a${i});`)}"/>`),
      /CSS variables expand to/,
    ],
    ["nested CSS", "a.svg", svgText(`<style>${"@media all{".repeat(5000)}</style>`), /100 levels of brackets/],
    [
      "a selector that backtracks",
      "a.svg",
      svgText(`<style>x ~ g ~ g ~ g ~ g ~ g { fill: red }</style>${"<g/>".repeat(500)}`),
      /steps to apply the style sheets/,
    ],
    ["blocks of blocks", "a.dxf", dxf("0 INSERT 2 b30", blocks(30, 10)), /500,000 elements/],
    ["a chain of blocks", "a.dxf", dxf("0 INSERT 2 b5000", blocks(5000, 1)), /nested more than 100 deep/],
    ["a vast array", "a.dxf", dxf("0 INSERT 2 none 70 1e300 71 1e300 44 1 45 1", ""), /500,000 elements/],
    [
      "an array of a long polyline",
      "a.dxf",
      dxf("0 INSERT 2 p 70 300 71 300 44 1 45 1", `0 BLOCK 2 p 0 LWPOLYLINE ${"10 0 20 0 ".repeat(100)} 0 ENDBLK`),
      /DXF groups/,
    ],
    ["nested JSON", "a.ph.json", "[".repeat(1e5), /100 levels of brackets/],
    ["nested objects", "a.nurbs.json", '{"a":'.repeat(1e5), /100 levels of brackets/],
    ["a list that is all faults", "a.ph.json", `{"contours":[${"1,".repeat(2e5)}1]}`, /contours\[0\]: expected object/],
    ["a long airfoil", "a.dat", "1 0\n".repeat(6e5), /2 MB/],
  ])("%s", (_, name, text, message) => expectRefusal(() => parseDrawing(Buffer.from(text), name), message));

  test("the command refuses a file that is too large, and writes nothing", () => {
    const { folder, run } = workshop({ "a.svg": "" });
    truncateSync(join(folder, "a.svg"), 250e6 + 1);
    const { status, stderr } = run("generate", "a.svg", "-o", "a.nc");
    expect([status, stderr]).toEqual([2, expect.stringContaining("limit of 250 MB")]);
    expect(existsSync(join(folder, "a.nc"))).toBe(false);
  });

  test.runIf(existsSync("/dev/zero"))("the command refuses a file that never ends", () => {
    const { status, stderr } = workshop().run("generate", "--text", "A", "--machine", "/dev/zero");
    expect([status, stderr]).toEqual([2, expect.stringContaining("limit of 2 MB")]);
  });
});

describe("jobs that are too much work are refused", () => {
  const [plate, sheet] = [100, 3000].map((side) => drawingOf(rectangle(0, 0, side, side)));
  const spokes = times(1500, (i) => polyline([0, 0], [Math.cos(i / 500), Math.sin(i / 500)]));
  const holes = drawingOf(...times(100, (i) => disc(10 * i, 0, 3)));
  const lobes = drawingOf(...times(400, (i) => disc(1.5 * i, 0, 1)));

  test.each([
    ["ends that all meet", () => toRegion(drawingOf(...spokes)), /pairs of loose ends/],
    ["a sheet pocketed with a tiny tool", () => cut(sheet, { op: "pocket", tool: 0.1 }), /20 km/],
    ["a sheet carved with a tiny tool", () => carve(sheet, {}, { diameter: 0.2 }), /20 km/],
    ["a vast bore", () => cut(drawingOf(disc(0, 0, 1500)), { op: "bore", tool: 0.1 }), /20 km/],
    ["rings", () => cut(drawingOf(rectangle(0, 0, 430, 430)), { op: "pocket", stepover: 0.01 }), /20,000 rings/],
    ["rings times passes", () => cut(lobes, { op: "pocket", tool: 0.2, stepDown: 0.001 }), /5,000,000 moves/],
    ["a carving's floor times passes", () => carve(plate, { depth: 1, stepDown: 0.001, stepover: 0.01 }), /moves/],
    ["a tiny tool with a wide stepover", () => cut(plate, { op: "pocket", tool: 0.01, stepover: "100%" }), /places/],
    ["laps", () => cut(plate, { band: 1000, stepover: 0.01 }), /20,000 laps/],
    ["laps times passes", () => cut(plate, { sidePasses: 1000, stepDown: 0.001 }), /5,000,000 moves/],
    ["pecks", () => cut(holes, { op: "drill", depth: 1000, peck: 0.01 }), /5,000,000 moves/],
    ["chords", () => cut(holes, { depth: 2, stepDown: 0.001 }, { arcs: false, tolerance: 0.001 }), /5,000,000 moves/],
    [
      "chords in one pass",
      () => cut(drawingOf(disc(0, 0, 400)), { op: "pocket", tool: 0.2 }, { arcs: false }),
      /steps in one pass/,
    ],
    ["a part far from X0 Y0", () => cut(drawingOf(disc(2e5, 0, 10))), /100 m from X0 Y0/],
    ["operations", () => generate(parseJob({ operations: times(501, () => ({})) }), plate, grbl), /at most 500 items/],
  ])("%s", (_, run, message) => expectRefusal(run, message));
});

describe("G-code beyond the limits is refused", () => {
  const START = "M3 S1000\nG0 X0 Y0 Z1\nG1 Z-1 F100\n";
  const strip = { box: { minX: -1e5, minY: 0, maxX: 1e5, maxY: 1e-9 } };
  const FINE = { area: [0, 0, 1e-9, 1e-9], heights: times(2, () => [0, 0]) };

  test.each([
    ["a vast number", () => simulate(`${START}X${"9".repeat(60)}`, grbl), /line 4: .*99,999,999/],
    ["a vast arc", () => simulate(`${START}G2 X0 I9000000`, grbl), /line 4: .*100 m along one arc/],
    ["chords of arcs", () => simulate(START + "G2 X0 I9000\n".repeat(9000), grbl), /straight pieces/],
    ["lines", () => simulate(START + "\n".repeat(5e6), grbl), /5,000,000 lines/],
    ["a stock of one long row", () => simulate(START, grbl, { stock: strip, resolution: 0.001 }), /million cells/],
    [
      "many cuts through fine cells",
      () => simulate(START + "X100 Y100\nX0 Y0\n".repeat(5000), grbl, { resolution: 0.02 }).cutStock(),
      /cells to cut/,
    ],
    [
      "a height map of tiny cells",
      () => ["G0X0Y0Z1", "G1X9F100"].map((code) => ({ line: 1, code })).map(createLeveller(FINE)),
      /moves added/,
    ],
  ])("%s", (_, run, message) => expectRefusal(run, message));
});

test.each([
  ["jog", "x1e300"],
  ["probe", "1e300"],
])("%s %s is refused, and not sent to the controller", (...words) => {
  const { status, stderr } = workshop().run(...words, "--port", "virtual");
  expect([status, stderr]).toEqual([2, expect.stringContaining("must be at most 100000")]);
});
