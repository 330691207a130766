/** Tests jobs on SVG artwork: the risk of a reading that differs from the picture, and the parts that painted areas leave. */

import { expect, test } from "vitest";
import { generate, parseJob, readArtwork } from "../../src/index.js";
import { workshop } from "../support/command.js";
import { CUT_OUT, MARK, risksOf, route } from "../support/jobs.js";
import { painted, readSvg } from "../support/painted.js";
import { grbl } from "../support/programs.js";
import { svgText } from "../support/shapes.js";
import { stockAfter } from "../support/stock.js";

const SQUARE = '<rect x="10" y="10" width="40" height="40"/>';
const BITTEN = `${SQUARE}<circle cx="50" cy="30" r="12" fill="#fff"/>`;
const ring = (width) => `<circle cx="30" cy="30" r="20" fill="none" stroke="#000" stroke-width="${width}"/>`;
const disc = (attributes) => `<circle cx="30" cy="30" r="8" ${attributes}/>`;
const BLACK = { select: { colour: "black" } };
const OUTSIDE = { op: "outside", depth: 1 };

test.each([
  [BITTEN, MARK, /white shape/],
  [BITTEN, OUTSIDE, /white shape/],
  [BITTEN, { ...MARK, ...BLACK }, /white shape/],
  [ring(4), MARK, /wide stroke/],
  [`<g stroke-miterlimit="100000">${ring(4)}</g>`, MARK, /wide stroke/],
  [`<clipPath id="c"><rect width="30" height="99"/></clipPath><g clip-path="url(#c)">${SQUARE}</g>`, OUTSIDE, /clip/],
  [SQUARE + disc('fill="red"'), MARK, /lies on another/],
  [SQUARE + disc('fill="#000"'), OUTSIDE, /lies on another/],
  [`<rect width="100" height="100" fill="#fff"/>${SQUARE}`, MARK, /white shape/],
])("%s differs from the picture, which is a risk that names the flag", async (body, operation, cause) => {
  const risks = route(await readSvg(body), [operation]).warnings.filter(({ severity }) => severity === "risk");
  expect(risks).toMatchObject([{ code: "not-as-painted", setting: "artwork", message: expect.stringMatching(cause) }]);
  expect(risksOf(route(await painted(body), [operation]))).toEqual([]);
});

test.each([
  [ring(1), [MARK]],
  ['<circle cx="30" cy="30" r="2.5" fill="none" stroke="#000" stroke-width="0.265"/>', [OUTSIDE]],
  [
    `${ring(0.5)}<circle id="a" cx="30" cy="30" r="4" fill="none" stroke="#000" stroke-width="0.5"/>`,
    [{ ...MARK, select: { id: "a" } }],
  ],
  [ring(4), [{ op: "on", depth: 1 }]],
  [SQUARE + disc('fill="#fff"'), [MARK]],
  [SQUARE + disc('fill="red"'), [CUT_OUT]],
  [SQUARE + disc('stroke="red" stroke-width="0.2"'), [CUT_OUT]],
  [SQUARE + disc('fill="#fff"'), [{ ...CUT_OUT, ...BLACK }]],
  [
    SQUARE + disc('fill="#fff"'),
    [
      { ...MARK, ...BLACK },
      { ...MARK, depth: 2, select: { colour: "white" } },
    ],
  ],
  [SQUARE + disc(""), [CUT_OUT]],
  [ring(0.3) + disc(""), [CUT_OUT]],
  [`<g fill="#fff" stroke="#000" stroke-width="0.3">${SQUARE}${disc("")}</g>`, [CUT_OUT]],
  [`${SQUARE}<rect x="70" y="10" width="20" height="20" fill="#fff" stroke="#000" stroke-width="0.1"/>`, [MARK]],
])("%s is an ordinary drawing for cutting", async (body, operations) => {
  expect(risksOf(route(await readSvg(body), operations))).toEqual([]);
});

test("painted areas are sized, mirrored and copied, and white is cut only if it is selected", async () => {
  const shop = workshop({
    "a.svg": svgText(`${SQUARE}<rect x="10" y="10" width="10" height="40" fill="red"/>${disc('fill="#fff"')}`),
  });
  const job = parseJob({
    drawing: `${shop.folder}/a.svg`,
    artwork: "painted",
    width: 80,
    mirror: true,
    grid: { count: [2, 1], gap: 20 },
    tool: { diameter: 6 },
    operations: [
      MARK,
      { ...MARK, depth: 2, select: { colour: "red" } },
      { ...MARK, depth: 0.5, select: { colour: "white" } },
    ],
  });
  const program = generate(job, await readArtwork(job), grbl);
  const heightAt = stockAfter(program, 0.25);
  const heights = [10, 40, 59, 61, 90, 110, 140, 170].map((x) => heightAt(x, 40));
  expect([program.verdict, heights]).toEqual(["verified", [-1, -0.5, -1, -2, 0, -1, -0.5, -2]]);
});

test("white that is only excepted does not count for the size", async () => {
  const shop = workshop({ "a.svg": svgText(`<rect width="100" height="100" fill="#fff"/>${SQUARE}`) });
  const operations = [{ ...MARK, select: { except: { colour: "white" } } }];
  const job = parseJob({ drawing: `${shop.folder}/a.svg`, artwork: "painted", width: 80, operations });
  const program = generate(job, await readArtwork(job), grbl);
  expect([5, 75].map((x) => stockAfter(program, 0.5)(x, 40))).toEqual([-1, -1]);
});

test("the risk has its place on a part that lies on another, turned and mirrored", async () => {
  const shop = workshop({ "a.svg": svgText(`${SQUARE}<rect x="10.5" y="12" width="8" height="8" fill="red"/>`) });
  const job = parseJob({
    parts: [
      { name: "plate", shape: { kind: "rectangle", size: [100, 100] } },
      { drawing: `${shop.folder}/a.svg`, on: "plate", scale: 2, mirror: true, rotate: -90 },
    ],
    operations: [{ ...MARK, select: { part: "a" } }],
  });
  const { at } = generate(job, await readArtwork(job), grbl).warnings.find(({ code }) => code === "not-as-painted");
  expect(Math.max(Math.abs(at.x - 78), Math.abs(at.y - 19))).toBeLessThan(8);
});

test("inspect shows both readings", () => {
  const { readings } = workshop({ "a.svg": svgText(BITTEN) }).json("inspect", "a.svg");
  const bite = 72 * Math.PI;
  expect(readings).toMatchObject({
    outlines: { size: [52, 40], area: expect.closeTo(1600 + bite, 3) },
    painted: { size: [40, 40], colours: [{ name: "#000000", area: expect.closeTo(1600 - bite, 3) }] },
  });
});
