/** Checks that the fast paths for reading G-code give the same results as the general code. */

import { expect, test } from "vitest";
import { runProgram } from "../../src/gcode/program.js";
import { stripLine } from "../../src/gcode/words.js";
import { random, seeds } from "../support/shapes.js";

const SETTINGS =
  "G20,G21,G90,G91,G93,G94,G80,G55,G54,G92 X3,G10 L2 P2 Y-4,G43.1 Z2,G2 X1 I.5,M3 S100,M4,M5,M2,(note),".split(",");
const WORDS =
  "G0 G1 G01 G1 G1.0 G-0 G2 X1 X-2.5 X0 Y.125 Y+3 Y123456789.5 Z-0 Z7. z1 F0 F-1 F300 F12.5 S0 S100 S7.5 S-1 X Y- X1.2.3".split(
    " ",
  );

function transcript(lines) {
  const steps = [];
  runProgram(lines.join("\n"), ({ actions, refusal }, { modes, position, feed, speed }) =>
    steps.push({ actions, refusal, modes, position, feed, speed }),
  );
  return steps;
}

function randomLines(seed) {
  const rng = random(seed);
  const move = () => Array.from({ length: rng.whole(1, 3) }, () => rng.pick(WORDS)).join(" ");
  return Array.from({ length: 200 }, () => (rng.next() < 0.2 ? rng.pick(SETTINGS) : move()));
}

test("the fast path for plain moves gives the same results as the full interpreter", () => {
  for (const seed of seeds(30)) {
    const lines = randomLines(seed);
    // A line number changes nothing, but it keeps a line off the fast path.
    expect(transcript(lines), `seed ${seed}`).toEqual(transcript(lines.map((line) => stripLine(line) && `N1 ${line}`)));
  }
});

test("stripping a whole program gives the same result as stripping each line", () => {
  const lines = [...seeds(40).flatMap(randomLines), " ", "G1 X1\r", "\tg0 x 2 ; why", "/G1 X3 !", "G1 X4"];
  const codes = [];
  runProgram(lines.join("\n"), ({ text, code }) => codes.push([text, code]));
  expect(codes).toEqual(lines.map((line) => [line, stripLine(line)]));
});
