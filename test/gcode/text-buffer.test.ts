/** Checks the text buffer's number formatting against JavaScript's own. */

import { expect, test } from "vitest";
import { TextBuffer } from "../../src/gcode/text-buffer.js";
import { random } from "../support/shapes.js";

test("decimals are printed as JavaScript prints them, however long the text grows", () => {
  const rng = random(1);
  const buffer = new TextBuffer();
  let expected = "";
  for (let i = 0; i < 20_000; i++) {
    const [digits, decimals] = [
      Math.round(rng.between(-1, 1) * 10 ** rng.whole(0, 9)) * rng.pick([1, 1000]),
      rng.whole(0, 6),
    ];
    buffer.addDecimal(digits, decimals);
    buffer.add("µ ");
    expected += `${digits / 10 ** decimals}µ `;
  }
  expect(buffer.text).toBe(expected);
});

test("NaN and Infinity are refused", () => {
  for (const digits of [NaN, Infinity]) expect(() => new TextBuffer().addDecimal(digits, 3)).toThrow(RangeError);
});
