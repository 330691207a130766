import { encode } from "fast-png";
import { expect, test } from "vitest";
import { generateAll, parseJob, simulate } from "../../../src/index.js";
import { workshop } from "../../support/command.js";
import { codesOf, laser, plate, withParts } from "../../support/jobs.js";
import { burnsIn, laserMoves, meanPower, pictureOf, scanWith } from "../../support/scans.js";
import { drawingOf, random, rectangle, seeds } from "../../support/shapes.js";

const image = (drawing, keys = {}, job = {}, machine = laser) =>
  scanWith(drawing, { op: "image", ...keys }, { at: [20, 20], ...job }, machine);

/** Four bands of 5 x 5 mm, from the left. */
const TONES = [0.1, 0.3, 0.7, 1];
const bands = pictureOf(200, 50, 0.1, (x) => TONES[Math.floor(x / 50)]);
const inBand = (i) => [20.5 + 5 * i, 20.5, 24.5 + 5 * i, 24.5];

function noise(width, height, seed = 1) {
  const rng = random(seed);
  return pictureOf(width, height, 0.1, () => rng.between(0.1, 1));
}

const onLaser = async (parts, operations, keys = {}) =>
  generateAll(...(await withParts(parts, operations, { machine: "grbl-laser", tool: undefined, ...keys })), laser)[0];

test("the power rises evenly with the darkness, from the least to the greatest, and an even grey is one move", () => {
  const { gcode } = image(bands, { minPower: 20, power: 80 });
  expect(
    burnsIn(gcode)
      .slice(0, 4)
      .map(({ power, length }) => [power, length]),
  ).toEqual([
    [260, 5],
    [380, 5],
    [620, 5],
    [800, 5],
  ]);
  expect(burnsIn(gcode)).toHaveLength(4 * 50);
});

test.each([
  ["grey", 0],
  ["grey", 37],
  ["dither", 0],
  ["dither", 120],
])("in %s at %d°, each band gets its share of the power", (tones, passAngle) => {
  const { gcode } = image(bands, { tones, passAngle, power: 100 });
  for (const [i, tone] of TONES.entries()) expect(meanPower(gcode, inBand(i), 0.1) / 1000).toBeCloseTo(tone, 1.5);
  if (tones === "dither") expect(new Set(burnsIn(gcode).map(({ power }) => power))).toEqual(new Set([1000]));
});

test("a threshold burns what is darker than mid-grey, at the full default feed", () => {
  const burns = burnsIn(image(bands, { tones: "threshold" }).gcode);
  expect(
    new Set(burns.map(({ from, to, feed }) => String([Math.min(from.x, to.x), Math.max(from.x, to.x), feed]))),
  ).toEqual(new Set(["30,40,3000"]));
});

test("a pixel is the mean of the area that it covers, so fine stripes come out grey", () => {
  const stripes = pictureOf(400, 40, 0.025, (x) => x % 2);
  expect(new Set(burnsIn(image(stripes).gcode).map(({ power }) => power))).toEqual(new Set([250]));
});

test("white rows and margins are skipped, whatever the least power, and a long white stretch is a rapid", () => {
  const marks = pictureOf(1000, 100, 0.1, (x, y) => Number(y === 50 && (x === 100 || x === 900)));
  const moves = laserMoves(image(marks, { minPower: 10 }).gcode);
  expect(moves.map(({ isRapid, power }) => (isRapid ? "rapid" : power))).toEqual([
    "rapid",
    0,
    500,
    0,
    "rapid",
    0,
    500,
    0,
  ]);
  expect(() => image(pictureOf(9, 9, 1, () => 0.01))).toThrow(/the picture is white/);
});

test("the controller holds the feed that is chosen, and the pixels are lengthened for one that is given", () => {
  const slowLink = { ...laser, baud: 9600 };
  for (const [keys, machine] of [[{}], [{ passAngle: 30 }], [{}, slowLink], [{ feed: 3000 }]]) {
    const { gcode, operations, warnings } = image(noise(100, 30), keys, {}, machine);
    expect(simulate(gcode, machine ?? laser).feeds.held).toBeGreaterThan(0.99);
    expect([operations[0].pixelPitch > 0.1, codesOf({ warnings })]).toEqual(
      keys.feed ? [true, ["pixels-lengthened"]] : [false, []],
    );
  }
});

test("it says when the controller cannot keep up", () => {
  expect(codesOf(image(noise(200, 5), { feed: 3000, pixelPitch: 0.1 }))).toEqual(["scan-too-fast"]);
});

test("a pixel's line has only X and S", () => {
  const lines = image(noise(100, 5)).gcode.split("\n");
  expect(lines.filter((line) => /^X\d\d(\.\d)?S\d{1,3}$/.test(line)).length).toBeGreaterThan(0.9 * lines.length);
});

test("a laser whose full power is S1 still gets its greys", () => {
  const powers = burnsIn(image(bands, {}, {}, { ...laser, maxRpm: 1 }).gcode).map(({ power }) => power);
  expect(powers.slice(0, 4)).toEqual([0.05, 0.15, 0.35, 0.5]);
});

test("a picture is sized, mirrored, turned and copied as a part is", async () => {
  const corner = pictureOf(20, 10, 1, (x, y) => Number(x < 5 && y < 5));
  const parts = [
    { drawing: corner, name: "a", width: 10, at: [10, 10], grid: { count: [2, 1], gap: 10 } },
    {
      drawing: pictureOf(20, 10, 1, (x, y) => Number(x < 5 && y < 5)),
      name: "b",
      mirror: true,
      rotate: 90,
      at: [60, 10],
    },
  ];
  const { gcode } = await onLaser(parts, [{ op: "image" }]);
  const black = [
    [10, 12.5, 12.5, 15],
    [30, 12.5, 32.5, 15],
    [60, 25, 65, 30],
  ];
  for (const box of black) expect(meanPower(gcode, box, 0.1)).toBeCloseTo(500);
  expect(meanPower(gcode, [0, 0, 100, 100], 0.1)).toBeCloseTo((500 * 37.5) / 1e4);
  const onlyB = await onLaser(parts, [{ op: "image", select: { part: "b" } }]);
  expect(codesOf(onlyB)).toEqual(["picture-not-selected"]);
  expect(meanPower(onlyB.gcode, [0, 0, 100, 100], 0.1)).toBeCloseTo((500 * 25) / 1e4);
});

test("a picture on a shape is burnt before the shape is cut out", async () => {
  const parts = [plate(40, 20, { name: "tag", at: [10, 10] }), { drawing: bands, on: "tag" }];
  const program = await onLaser(parts, [{ op: "outside" }, { op: "image" }]);
  expect([program.operations.map(({ op }) => op), codesOf(program)]).toEqual([["image", "outside"], []]);
  expect(meanPower(program.gcode, [35, 17.5, 40, 22.5], 0.1)).toBeCloseTo(500);
});

test("a picture is burnt, and then cut out along its own trace", () => {
  const data = Uint8Array.from({ length: 1e4 }, (_, i) =>
    Math.hypot((i % 100) - 49.5, Math.floor(i / 100) - 49.5) < 40 ? 60 : 255,
  );
  const operations = [
    { op: "outside", power: 100 },
    { op: "image", tones: "Gray" },
  ];
  const job = { drawing: "disc.png", width: 20, at: [10, 10], machine: "grbl-laser", operations };
  const files = {
    "disc.png": encode({ width: 100, height: 100, data, channels: 1 }),
    "a.job.json": JSON.stringify(job),
  };
  const result = workshop(files).json("generate", "a.job.json");
  expect([result.operations.map(({ op }) => op), result.verdict]).toEqual([["image", "outside"], "verified"]);
  expect(result.operations[1].length).toBeCloseTo(16.15 * Math.PI, 0);
});

test("a burn beyond the stock is a risk, and a white margin there is not", () => {
  const job = { stock: { box: [0, 0, 30, 30] } };
  expect(codesOf(image(bands, {}, job), "risk")).toEqual(["beyond-stock"]);
  expect(
    codesOf(
      image(
        pictureOf(20, 5, 1, (x) => Number(x < 5)),
        {},
        job,
      ),
    ),
  ).toEqual([]);
});

test("what cannot be burnt is refused", () => {
  expect(() => image(drawingOf(rectangle(0, 0, 9, 9)))).toThrow(/needs a PNG or a JPEG/);
  expect(() => image(bands, { select: { layer: "a" } })).toThrow(/has no layers/);
  expect(() => parseJob({ operations: [{ op: "image", minPower: 60 }] })).toThrow(/must be less than the power/);
  expect(() => image(bands, { pixelPitch: 10 })).toThrow(/within a factor/);
  expect(() => image(pictureOf(2, 2, 1000, () => 1))).toThrow(/pixels to burn/);
});

test("random pictures pass their verification, and get the energy of their darkness", () => {
  for (const seed of seeds(60)) {
    const rng = random(seed);
    const [width, height, size] = [rng.whole(20, 70), rng.whole(20, 70), rng.pick([0.1, 0.07, 0.31])];
    const toneAt = rng.pick([
      () => rng.next(),
      () => rng.whole(0, 1),
      (x, y) => (x + y) / (width + height),
      (_, y) => (y % 3) / 2,
    ]);
    const drawing = pictureOf(width, height, size, toneAt);
    const [passAngle, rotate] = [0, 1].map(() => rng.pick([0, 0, 90, 45, rng.between(-180, 180)]));
    const [stepover, tones] = [rng.pick([0.1, 0.13]), rng.pick(["grey", "dither", "threshold"])];
    const keys = {
      passAngle,
      stepover,
      tones,
      passes: rng.whole(1, 2),
      feed: rng.pick([undefined, 2500]),
      overscan: rng.pick([undefined, 0]),
    };
    const outputUnits = rng.pick(["mm", "in"]);
    const { gcode } = image(drawing, keys, { rotate, mirror: seed % 2 === 0, outputUnits });
    if (tones === "threshold") continue;
    const energy =
      burnsIn(gcode).reduce((sum, { length, power }) => sum + length * power, 0) * (outputUnits === "in" ? 25.4 : 1);
    const darkness = drawing.picture.levels.reduce((sum, level) => sum + 1 - level / 65535, 0) * size ** 2;
    // Up to a pixel is left off each way, and the dots at the edges may be too few.
    const share = (energy * stepover) / (500 * keys.passes * darkness);
    expect(Math.abs(share - 1), `seed ${seed}`).toBeLessThan(0.01 + 0.35 / (size * Math.min(width, height)));
  }
});
