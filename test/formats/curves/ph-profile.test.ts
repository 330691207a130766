/** Tests the reader of `.ph.json` files. */

import { expect, test } from "vitest";
import { parsePhProfile } from "../../../src/formats/curves/ph-profile.js";
import { InputError, lengthOf, toRegion } from "../../../src/index.js";

const profile = (segments, closed = false) =>
  `{ "contours": [{ "start": [0, 0], "closed": ${closed},\n "segments": [\n${segments}] }] }`;
const CUBIC = '{ "type": "ph", "u": [10, -1], "v": [1, 10] }';

test("PH curves, lines and arcs follow on from each other, and a closed contour is closed by a line", () => {
  const segments = `${CUBIC}, { "type": "line", "to": [-20, 33] }, // a half circle\n { "type": "arc", "to": [-20, 15], "bulge": 1 },`;
  const length = 202 / 3 + 40 / 3 + 9 * Math.PI;
  expect(toRegion(parsePhProfile(profile(segments))).open.map(lengthOf)).toEqual([expect.closeTo(length, 9)]);
  expect(toRegion(parsePhProfile(profile(segments, true))).loops.map(lengthOf)).toEqual([
    expect.closeTo(length + 25, 9),
  ]);
});

test("a PH curve that is scaled to inches is still an exact PH curve", () => {
  const [path] = toRegion(parsePhProfile(profile(CUBIC), { units: "in" })).open;
  expect(lengthOf(path)).toBeCloseTo((25.4 * 202) / 3, 9);
  expect(path.segments[0].curve.u).toHaveLength(2);
});

test.each([
  ['{ "type": "ph", "u": [1, 2], "v": [1] }', /line 3: contours\[0\].segments\[0\]: u and v must have the same number/],
  ['{ "type": "ph", "u": [1, -1], "v": [2, -2] }', /contours\[0\].segments\[0\]: u and v are both zero at t = 0.5/],
  ['{ "type": "spline" }', /line 3: contours\[0\].segments\[0\].type: the type must be/],
  ['{ "type": "arc", "to": [1, 1], "bulg": 1 }', /line 3: .*bulg: unknown key; did you mean "bulge"/],
  ['{ "type": "arc", "to": [0, 0], "bulge": 1 }', /cannot end where it starts/],
  ['{ "type": "line", "to": [1, "2"] }', /line 3: .*to\[1\]: expected/],
  ['{ "type": "line", "to": [1, 1e300] }', /segments\[0\]: a coordinate/],
  ['{ "type": "line", "to": [1, 1], "to": [2, 2] }', /line 3: "to" is given twice/],
  ['{ "type": "line" "to": [1, 1] }', /line 3: not valid JSON: comma expected/],
  ["", /line 2: contours\[0\].segments: needs at least 1 item/],
])("%s is refused", (segments, message) => {
  expect(() => parsePhProfile(profile(segments))).toThrow(InputError);
  expect(() => parsePhProfile(profile(segments))).toThrow(message);
});
