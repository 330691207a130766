import { readFileSync } from "node:fs";
import { generate, parseJob, parseMachine } from "../../src/index.js";

export const grbl = parseMachine(
  JSON.parse(readFileSync(new URL("../../machines/grbl.json", import.meta.url), "utf8")),
);

/** Generates a program of one operation. By default it is 1 mm deep, and the drawing is left where it is. */
export function cut(drawing, { tool = 6, ...operation } = {}, job = {}) {
  const operations = [{ depth: 1, ...operation }];
  return generate(
    parseJob({ drawing: "part.svg", origin: "drawing", tool: { diameter: tool }, operations, ...job }),
    drawing,
    grbl,
  );
}

/** Generates a V-carving. By default it takes one pass with a sharp 90 degree bit that is wide enough for any shape. */
export function carve(drawing, operation = {}, bit = {}, job = {}) {
  const tool = { diameter: 100, shape: "v", ...bit };
  const operations = [{ op: "vcarve", stepDown: 100, ...operation }];
  return generate(parseJob({ drawing: "part.svg", origin: "drawing", tool, operations, ...job }), drawing, grbl);
}

/** Reads the moves of our own G-code with a regular expression, independently of the product's parser. */
export function movesIn(gcode) {
  let state = { X: 0, Y: 0, Z: 0 };
  return gcode
    .split("\n")
    .filter((text) => /^G[0-3] /.test(text))
    .map((text) => {
      const words = Object.fromEntries(
        [...text.matchAll(/([A-Z])(\S+)/g)].map(([, letter, value]) => [letter, Number(value)]),
      );
      const from = state;
      state = { ...state, ...words };
      return { ...state, from, text };
    });
}

/** The sideways moves in the stock. */
export const cutsIn = (gcode) => movesIn(gcode).filter(({ Z, text }) => Z < 0 && /[XY]/.test(text));

export const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);
