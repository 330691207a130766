/** Whole jobs on layered drawings, for the tests of what a job leaves. */

import { readFileSync } from "node:fs";
import { generate, parseJob, parseMachine } from "../../src/index.js";
import { grbl } from "./programs.js";
import { drawingOf } from "./shapes.js";

const laser = parseMachine(
  JSON.parse(readFileSync(new URL("../../machines/grbl-laser.json", import.meta.url), "utf8")),
);

/** A drawing from an object whose keys are layers, each with a contour or a list of them. */
export const layered = (layers) =>
  drawingOf(
    ...Object.entries(layers).flatMap(([layer, contours]) =>
      [contours].flat().map((contour) => ({ ...contour, source: { layers: [layer], ids: [], colours: [] } })),
    ),
  );

export const on = (layer, operation) => ({ ...operation, select: { layer } });

export const CUT_OUT = { op: "outside", depth: "through", stepDown: 3.1, tabs: 4 };

/** By default the stock is 6 mm thick and the tool is 3 mm across. */
export const route = (drawing, operations, job = {}) =>
  generate(
    parseJob({ origin: "drawing", stock: { thickness: 6 }, tool: { diameter: 3 }, operations, ...job }),
    drawing,
    grbl,
  );

export const burn = (drawing, operations = [{ op: "on" }], job = {}) =>
  generate(parseJob({ origin: "drawing", machine: "grbl-laser", operations, ...job }), drawing, laser);

export const codesOf = ({ warnings }, severity) =>
  warnings.filter((each) => !severity || each.severity === severity).map(({ code }) => code);

export const risksOf = (program) => codesOf(program, "risk");
