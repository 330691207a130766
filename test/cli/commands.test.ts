import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { inProject, workshop } from "../support/command.js";
import { svgText } from "../support/shapes.js";

const PART = svgText(
  '<style>.cut{fill:none;stroke:red}</style><g class="cut"><rect x="10" y="20" width="40" height="30"/><circle cx="30" cy="35" r="5"/></g>',
);

test("generate writes the program, and a summary of size, units, settings and deviation", () => {
  const shop = workshop({ "part.svg": PART });
  const { status, stdout, stderr } = shop.run(
    "generate",
    "part.svg",
    "--tool",
    "1/8in",
    "--depth",
    "0.25in",
    "-o",
    "part.nc",
  );
  expect([status, stderr]).toEqual([0, ""]);
  for (const fact of [
    "40 x 30 mm",
    "1 unit = 1 mm",
    "3.175 mm flat",
    "6.35 mm deep in 7 passes",
    "feed 800",
    "worst deviation 0.00",
  ])
    expect(stdout).toContain(fact);
  expect(stdout).toContain(`part.nc, ${shop.read("part.nc").trim().split("\n").length} lines`);
  expect(readdirSync(shop.folder).sort()).toEqual(["part.nc", "part.svg"]);
});

test("a job file and flags give the same bytes, and flags override the file", () => {
  const job = {
    drawing: "part.svg",
    origin: "center",
    tool: { diameter: "1/4in" },
    operations: [{ op: "inside", depth: 2, stepDown: 0.5 }],
  };
  const shop = workshop({ "part.svg": PART, "part.job.json": JSON.stringify(job) });
  const flags = ["--origin", "center", "--tool", "6.35", "--op", "inside", "--depth", "2", "--step-down", "0.5"];
  const { stdout } = shop.run("generate", "part.job.json");
  expect(stdout).toMatch(/^\(hodocam: part.svg\)\n[\s\S]*\nM2\n$/);
  expect(shop.run("generate", "part.svg", ...flags).stdout).toBe(stdout);
  expect(shop.json("generate", "part.job.json", "--feed", "123")).toMatchObject({
    operations: [{ op: "inside", feed: 123 }],
    gcode: expect.stringContaining("F123"),
  });
});

test("inspect and offset leave the drawing where it is on the page, with Y up", () => {
  const shop = workshop({ "part.svg": PART });
  const { size, contours, warnings } = shop.json("inspect", "part.svg");
  expect([size, contours.length, warnings]).toEqual([[40, 30].map((side) => expect.closeTo(side, 9)), 2, []]);
  expect(contours[0].pieces[0]).toEqual({
    points: [
      [10, 80],
      [50, 80],
    ].map((p) => p.map((value) => expect.closeTo(value, 9))),
    weights: [1, 1],
  });
  expect(shop.run("inspect", "part.svg").stdout).toMatch(
    /Outlines .*1 part with 1 hole\n.*\nLargest tool +outside: 10 mm/s,
  );
  expect(shop.json("offset", "part.svg", "--distance", "-2").contours.map(({ closed }) => closed)).toEqual([
    true,
    true,
  ]);
});

test("an offset that vanishes is a warning, not an error", () => {
  const { status, stdout } = workshop({ "part.svg": PART }).run("offset", "part.svg", "--distance", "-50", "--json");
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      contours: [],
      warnings: [
        {
          code: "offset-vanishes",
          severity: "warning",
          message: "some outlines vanish at an offset of -50 mm",
          at: { x: expect.closeTo(30, 9), y: expect.closeTo(65, 9) },
        },
      ],
    },
  ]);
});

test.each([
  [["missing.svg"], /cannot read missing.svg: no such file/],
  [["."], /cannot read \.: it is a folder/],
  [["out.nc"], /out.nc: the name does not tell the format/],
  [
    ["bad.ph.json"],
    /bad.ph.json: line 2: contours\[0\].start: is missing|bad.ph.json: line 2: contours\[0\].start: expected \[x, y\]/,
  ],
  [["typo.job.json"], /typo.job.json: line 2: operations\[0\].stepdown: unknown key; did you mean "stepDown"\?/],
  [["part.svg", "--tool", "3,175"], /--tool: expected a length .*write decimals with a point/],
  [["part.svg", "--tool", "1/8"], /--tool: expected a length/],
  [["part.svg", "--depth", "-2"], /--depth: must be at least 0.001, not -2/],
  [["part.svg", "--step-down", "0"], /--step-down: must be more than 0/],
  [["part.svg", "--step-down", "1e-9"], /--step-down: is so small/],
  [["part.svg", "--feed", "NaN"], /--feed: expected a feed/],
  [["part.svg", "--op", "through"], /--op: must be one of outside, inside, on/],
  [["part.svg", "--machine", "gbrl"], /there is no machine "gbrl"; did you mean "grbl"/],
  [["part.svg", "--dept", "3"], /unknown option '--dept'/],
  [["part.svg", "--op", "inside", "--tool", "99"], /nothing to cut: the 99 mm tool is too big/],
])("generate %j exits 2 with one message, and leaves the old output alone", (args, message) => {
  const shop = workshop({
    "part.svg": PART,
    "out.nc": "old",
    "bad.ph.json": '{ "contours":\n[{ "segments": [{ "type": "line", "to": [1, 1] }] }] }',
    "typo.job.json": '{ "drawing": "part.svg",\n"operations": [{ "stepdown": 1 }] }',
  });
  const { status, stdout, stderr } = shop.run("generate", ...args, "-o", "out.nc");
  expect([status, stdout, shop.read("out.nc")]).toEqual([2, "", "old"]);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .*\n(\(Did you mean.*\n)?$/);
});

test("an output that cannot be written, or is the input, is refused", () => {
  const shop = workshop({ "part.svg": PART });
  expect(shop.run("generate", "part.svg", "-o", "nowhere/a.nc")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot write nowhere/a.nc"),
  });
  expect(shop.run("generate", "part.svg", "-o", "./part.svg").status).toBe(2);
  expect(shop.read("part.svg")).toBe(PART);
});

test.each(readdirSync(inProject("toolpaths")).filter((name) => name.endsWith(".job.json")))(
  "the example %s generates",
  (name) => {
    const { deviation, tolerance, lines } = workshop().json("generate", inProject(`toolpaths/${name}`), "-o", "out.nc");
    expect(deviation).toBeLessThanOrEqual(tolerance);
    expect(lines).toBeGreaterThan(20);
  },
);

test("offset writes SVG and DXF that measure what they should", () => {
  const shop = workshop({ "part.svg": PART });
  for (const name of ["kerf.svg", "KERF.DXF"]) {
    expect(shop.run("offset", "part.svg", "--distance", "0.1", "-o", name).status).toBe(0);
    expect(shop.json("inspect", name).size).toEqual([40.2, 30.2].map((side) => expect.closeTo(side, 6)));
  }
  expect(shop.run("offset", "part.svg", "--distance", "0.1", "-o", "kerf.pdf").status).toBe(2);
});

test("text needs no drawing, or goes on a layer of one", () => {
  const shop = workshop({ "part.svg": PART });
  expect(shop.json("generate", "--text", "HI", "--text-height", "30", "--tool", "1").size[1]).toBeCloseTo(30, 9);
  const flags = [
    "--text",
    "L",
    "--font",
    "stroke",
    "--text-height",
    "5",
    "--text-at",
    "12,52",
    "--layer",
    "text",
    "--op",
    "on",
  ];
  expect(shop.json("generate", "part.svg", ...flags).gcode).toMatch(/G0 X3\.0\d+ Y7\.0\d+\n/);
  expect(shop.run("generate")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("neither a drawing nor any text"),
  });
  expect(shop.run("generate", "--text", "A", "--text-at", "3").stderr).toMatch(/--text-at: /);
});

test("a hole that an offset fills is named", () => {
  expect(workshop({ "part.svg": PART }).json("offset", "part.svg", "--distance", "6").warnings).toEqual([
    {
      code: "offset-vanishes",
      severity: "warning",
      message: "a hole of 10 x 10 mm vanishes at an offset of 6 mm",
      at: { x: expect.closeTo(30, 9), y: expect.closeTo(65, 9) },
    },
  ]);
});

const OPEN_PATH = '<path fill="none" stroke="black" d="M20 40H0V0H40V40H21"/>';
const IMAGE = '<image href="a.png" width="5" height="5"/>';
const toJob = (job) => JSON.stringify({ drawing: "gap.svg", ...job });
const TROUBLED_FILES = {
  "gap.svg": svgText(OPEN_PATH + IMAGE),
  "part.svg": PART,
  "gap.job.json": toJob({}),
  "on.job.json": toJob({ operations: [{ op: "on" }] }),
  "font.job.json": toJob({ lettering: [{ text: "A", font: "missing.ttf" }] }),
  "wire.job.json": toJob({ machine: "grbl-hotwire", operations: [{ op: "hotwire" }] }),
  "carve.job.json": toJob({ drawing: "part.svg", operations: [{ op: "vcarve" }] }),
  "face.job.json": JSON.stringify({ operations: [{ op: "face" }] }),
  "tabs.job.json": toJob({ drawing: "part.svg", operations: [{ tabs: 2 }] }),
};
const MENTION_MARKER = /[\ufdd0-\ufdd2]/;

test.each([
  "generate gap.svg",
  "generate gap.svg --json",
  "generate gap.svg --op on -o nowhere/a.nc",
  "generate font.job.json",
  "generate wire.job.json",
  "inspect gap.svg --layer missing",
  "inspect gap.svg -o nowhere/a.svg",
  "offset gap.svg --distance 1 --layer missing",
  "offset gap.svg --distance 1 -o nowhere/a.svg",
  "simulate gap.job.json",
  "simulate missing.nc --job on.job.json",
  "simulate on.job.json --resolution 0.001",
  "simulate on.job.json --resolution 1 -o nowhere/a.png",
  "stream gap.job.json --port virtual",
  "stream on.job.json --port virtual --resume",
])("%s prints the warnings that it had found, once each, before its error", (line) => {
  const { status, stdout, stderr } = workshop(TROUBLED_FILES).run(...line.split(" "));
  expect([status, stdout, stderr.match(/^warning: .*image/gm)?.length]).toEqual([2, "", 1]);
  expect(stderr).toMatch(/\nerror: .*\n$/);
  expect(stderr).not.toMatch(MENTION_MARKER);
});

test.each([
  ["generate gap.svg", "--join 1.01 would"],
  ["generate gap.job.json", '"join": 1.01 would'],
  ["generate gap.job.json --join 0.2", "--join 1.01 would"],
  ["inspect gap.svg", "--join 1.01 would"],
  ["inspect gap.job.json", '"join": 1.01 would'],
  ["offset gap.job.json --distance 1", '"join": 1.01 would'],
  ["simulate gap.job.json", '"join": 1.01 would'],
  ["stream gap.job.json --port virtual", '"join": 1.01 would'],
  ["generate part.svg --op vcarve", "set --shape v and its --angle"],
  ["generate carve.job.json", 'set "shape": "v" and its "angle"'],
  ["generate --op face", "set --stock-size"],
  ["generate face.job.json", 'set "size"'],
  ["generate tabs.job.json --op pocket", 'tabs.job.json: "tabs": works only with'],
  ["generate part.svg --op pocket --tabs 2", "--tabs: works only with"],
  ["generate part.svg --op face --layer top", "--layer: works only with"],
])("%s names each setting where the user gave it: %s", (line, text) => {
  const { stderr } = workshop(TROUBLED_FILES).run(...line.split(" "));
  expect(stderr).toContain(text);
  expect(stderr).not.toMatch(MENTION_MARKER);
});

test.each([
  "generate on.job.json",
  "inspect gap.job.json",
  "offset gap.job.json --distance 1",
  "simulate on.job.json --resolution 1",
  "stream on.job.json --port virtual --dry-run --speed max",
])("%s --json prints messages with their settings named, and no markers", (line) => {
  const { status, stdout, stderr } = workshop(TROUBLED_FILES).run(...line.split(" "), "--json");
  expect([status, stderr]).toEqual([0, expect.stringContaining('"join": 1.01 would')]);
  expect(stdout + stderr).not.toMatch(MENTION_MARKER);
});

test("the help writes every default in the same way", () => {
  const shop = workshop();
  for (const command of ["generate", "simulate", "inspect", "offset", "stream", "level", "machines", "ui"])
    expect(new Set(shop.run(command, "--help").stdout.match(/\(default[\s:]/g)), command).toEqual(
      new Set(["(default:"]),
    );
});
