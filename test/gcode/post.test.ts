import { expect, test } from "vitest";
import { generate, generateByTool, parseJob, readMachine, simulate } from "../../src/index.js";
import { cutsIn, grbl, messagesOf, movesIn } from "../support/programs.js";
import { disc, drawingOf, random, rectangle, seeds } from "../support/shapes.js";

const plate = drawingOf(rectangle(0, 0, 40, 40), disc(20, 20, 1.5));
const jobOf = (job) => parseJob({ drawing: "part.svg", origin: "drawing", ...job });
const twoTools = jobOf({
  tools: { drill: { diameter: 3 }, mill: { diameter: 6 } },
  operations: [{ op: "drill", tool: "drill" }, { tool: "mill" }],
});
const codeOf = ({ gcode }) => gcode.split("\n").filter((line) => line && !line.startsWith("("));

test("plain Grbl never gets M6: the tool comes up, the spindle stops, and the program pauses", () => {
  const program = generate(twoTools, plate, grbl);
  const code = codeOf(program);
  expect(program.gcode).not.toMatch(/M0?6/);
  expect(code.slice(code.indexOf("M0") - 2, code.indexOf("M0") + 5)).toEqual([
    "G0 Z5",
    "M5",
    "M0",
    expect.stringMatching(/G21.*G90/),
    "G0 Z5",
    "M3 S12000",
    "G4 P3",
  ]);
  expect(program.warnings).toMatchObject([
    { code: "tool-change-pause", message: expect.stringMatching(/tool changes are M0 pauses/) },
  ]);
});

test("a file for each tool holds the same cuts, and no pause", () => {
  const programs = generateByTool(twoTools, plate, grbl);
  expect(programs.map((program) => [codeOf(program).includes("M0"), codeOf(program).at(-1)])).toEqual([
    [false, "M2"],
    [false, "M2"],
  ]);
  const places = ({ gcode }) =>
    movesIn(gcode)
      .filter(({ Z }) => Z < 0)
      .map(({ X, Y, Z }) => [X, Y, Z]);
  expect(programs.flatMap(places)).toEqual(places(generate(twoTools, plate, grbl)));
});

test("LinuxCNC gets M6 with a length offset", async () => {
  const { gcode } = generate(twoTools, plate, await readMachine("linuxcnc"));
  expect(gcode.match(/^(T\d M6|G43 H\d|M0)$/gm)).toEqual(["T1 M6", "G43 H1", "T2 M6", "G43 H2"]);
});

test("a laser gets M4, its power and its passes, half its kerf outside the line, and no Z", async () => {
  const job = jobOf({ tool: { diameter: 0.2 }, operations: [{ power: 80, passes: 3 }] });
  const { gcode } = generate(job, drawingOf(rectangle(0, 0, 40, 40)), await readMachine("grbl-laser"));
  expect(codeOf({ gcode }).filter((line) => /Z|M3|G4 |M4/.test(line))).toEqual(["M4 S800"]);
  expect(movesIn(gcode).filter(({ G, X, from }) => G === 1 && X === 40.1 && from.X === 40.1)).toHaveLength(3);
});

test("a laser's tab is a gap in the burn", async () => {
  const job = jobOf({ tool: { diameter: 0.2 }, operations: [{ tabAt: [[20, 0]], tabWidth: 1 }] });
  const { gcode } = generate(job, drawingOf(rectangle(0, 0, 40, 40)), await readMachine("grbl-laser"));
  const gap = movesIn(gcode).at(movesIn(gcode).findIndex(({ X }) => X === 19.4));
  expect([gap.G, gap.from.X]).toEqual([0, 20.6]);
});

test("start and end code come before and after the job, and cannot change its modes", () => {
  const code = codeOf(generate(jobOf({}), plate, { ...grbl, startCode: ["M8", "G91"], endCode: ["M9"] }));
  expect([...code.slice(0, 4), ...code.slice(-4)]).toEqual([
    "G21",
    "M8",
    "G91",
    expect.stringMatching(/G90/),
    "M5",
    "G21",
    "M9",
    "M2",
  ]);
});

test.each([
  [["G91 G38.2 Z-20 F100", "G10 L20 P1 Z10", "G0 Z5", "G90"]],
  [["G91 G38.2 Z-20 F100", "G0 Z2", "G0 X1", "G38.2 Z-5 F20", "G92 Z15"]],
  [["G92 X50 Y50 Z20"]],
])("start code %j may probe and set the zero", (startCode) => {
  const [plain, probed] = [grbl, { ...grbl, startCode }].map((machine) => generate(jobOf({}), plate, machine));
  expect(probed.operations).toEqual(plain.operations);
});

test("a feed or a spindle speed over the machine's limit is warned of", () => {
  const program = generate(jobOf({ operations: [{ feed: 6000, rpm: 30000 }] }), drawingOf(disc(0, 0, 9)), {
    ...grbl,
    maxRpm: 24000,
  });
  expect(messagesOf(program)).toEqual([expect.stringMatching(/6000.*5000/), expect.stringMatching(/30000.*24000/)]);
});

test("inch output is the same cut, at the same speed", () => {
  const [mm, inches] = ["mm", "in"].map((outputUnits) => generate(jobOf({ outputUnits }), plate, grbl));
  expect(inches.gcode).toContain("\nG17 G20 G90 G94\n");
  expect(cutsIn(inches.gcode).map(({ X, Y, Z }) => [X, Y, Z].map((value) => value * 25.4))).toEqual(
    cutsIn(mm.gcode).map(({ X, Y, Z }) => [X, Y, Z].map((value) => expect.closeTo(value, 2))),
  );
  expect(inches.seconds).toBeCloseTo(mm.seconds, 1);
});

test.each([
  ["inches", 0.3, { outputUnits: "in" }, {}, 25.4],
  ["inches with 4 decimals", 0.3, { outputUnits: "in" }, { decimals: 4 }, 25.4],
  ["2 decimals", 1, { tolerance: 0.05 }, { decimals: 2 }, 1],
])("in %s, every arc of radius %s has one radius as printed", (_, radius, job, machine, unit) => {
  const rng = random(1);
  const corner = (i) => [8 * (i % 16) + rng.next(), 8 * Math.floor(i / 16) + rng.next()];
  const drawing = drawingOf(...seeds(250).map((i) => rectangle(...corner(i), 2 + rng.next(), 2 + rng.next())));
  const operations = [{ depth: 1, entry: "plunge" }];
  const { gcode } = generate(jobOf({ ...job, tool: { diameter: 2 * radius + 0.003 }, operations }), drawing, {
    ...grbl,
    ...machine,
  });
  const errors = movesIn(gcode)
    .filter(({ G }) => G > 1)
    .map(({ X, Y, I, J, from }) => Math.abs(Math.hypot(I, J) - Math.hypot(X - from.X - I, Y - from.Y - J)) * unit);
  expect(errors.length).toBeGreaterThan(500);
  expect(Math.max(...errors)).toBeLessThan(0.005);
  expect(simulate(gcode, grbl).problems).toEqual([]);
});

test("too few decimals for the tolerance is an error that says what to ask for", () => {
  expect(() => generate(jobOf({}), plate, { ...grbl, decimals: 2 })).toThrow(/2 decimals.*--tolerance 0.024/);
});
