import { decode } from "fast-png";
import { expect, test } from "vitest";
import { parseXml } from "../../src/formats/svg/xml.js";
import { workshop } from "../support/command.js";
import { svgText } from "../support/shapes.js";

const files = {
  "part.svg": svgText('<rect width="40" height="30"/>'),
  "part.job.json": JSON.stringify({
    drawing: "part.svg",
    tool: { diameter: 6 },
    stock: { thickness: 3, hold: "tape" },
  }),
  "crash <&>.nc": "G0 Z5\r\nM3 S9000\r\nG1 Z-1 F600\r\nG0 X30\r\n",
  "slow.txt": "$120=10\n$121=10\n",
  "empty.nc": "\n",
  "binary.nc": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 0, 0, 9]),
};

test("a job and its G-code simulate alike, and a saved $$ listing sets the machine", () => {
  const shop = workshop(files);
  const { seconds } = shop.json("generate", "part.job.json", "-o", "part.nc");
  expect(shop.json("simulate", "part.job.json")).toMatchObject({ seconds, problems: [], warnings: [] });
  expect(shop.json("simulate", "part.nc", "--job", "part.job.json")).toMatchObject({
    seconds,
    problems: [],
    warnings: [],
  });
  expect(shop.json("simulate", "part.nc", "--machine", "slow.txt").seconds).toBeGreaterThan(seconds + 3);
});

test("a dangerous program exits 1, and the problem is printed with its line", () => {
  const { status, stdout } = workshop(files).run("simulate", "crash <&>.nc");
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/DANGER +line 4: a rapid move runs 1 mm deep into the stock \(at X/),
  ]);
});

test.each([
  [["empty.nc"], /empty.nc: the file is empty/],
  [["binary.nc"], /binary.nc: line 1: this is binary data/],
  [["part.svg"], /is a drawing/],
  [["slow.txt"], /holds no G-code/],
  [["part.job.json", "-o", "a.gif"], /must end in .html, .png or .svg/],
  [["part.job.json", "--resolution", "0.001"], /too fine/],
  [["part.job.json", "--stock", "9,0,1,5"], /--stock: must run from/],
])("simulate %j exits 2", (args, message) => {
  expect(workshop(files).run("simulate", ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("the PNG shows the part, the bed through the cut, and the waste", () => {
  const shop = workshop(files);
  shop.run("simulate", "part.job.json", "--resolution", "0.2", "-o", "a.png");
  const { width, height, data } = decode(shop.read("a.png", null));
  const blueAt = (share) => data[3 * (Math.round(height / 2) * width + Math.round(share * width)) + 2];
  const [waste, bed, part] = [0.07, 0.17, 0.5].map(blueAt);
  expect([bed < 90, part > 110 && part < 160, waste > 180]).toEqual([true, true, true]);
});

test("the SVG has the drawing, the path and the problems, and file names in it are escaped", () => {
  const shop = workshop(files);
  shop.run("simulate", "crash <&>.nc", "--job", "part.job.json", "--resolution", "0.5", "-o", "a.svg");
  const { elements } = parseXml(shop.read("a.svg"));
  expect(elements.map(({ attributes }) => attributes.class).filter(Boolean)).toEqual(
    expect.arrayContaining(["kerf", "drawing", "rapids"]),
  );
  const titles = elements.filter(({ name }) => name === "title").map(({ text }) => text);
  expect(titles).toEqual(expect.arrayContaining(["crash <&>.nc", expect.stringContaining("Line 4: a rapid")]));
});
