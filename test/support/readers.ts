/**
 * Lists each of hodocam's parsers with its samples, and with a function that turns what it reads into text, which is
 * G-code where possible.
 */

import { deflateSync } from "node:zlib";
import { explainAlarm, explainError, parseReply } from "../../src/controller/connection/replies.js";
import { heightGridSchema } from "../../src/controller/setup/height-grid.js";
import { createLeveller } from "../../src/controller/setup/levelling.js";
import { stepsOf } from "../../src/controller/streaming/steps.js";
import { boxOfDrawing, isBlank } from "../../src/drawing/drawing.js";
import { parseStrokeFont } from "../../src/formats/fonts/stroke-font.js";
import { decodeText } from "../../src/formats/text/decode.js";
import { parseJson } from "../../src/formats/text/json.js";
import { sizeOf } from "../../src/geometry/primitives/box.js";
import { generate, InputError, outlinesOfText, parseDrawing, parseJob, simulate, sourceOf } from "../../src/index.js";
import { isForWire } from "../../src/job/job.js";
import { parseJobFile } from "../../src/job/job-file.js";
import { fontFinder } from "../../src/node/font-finder.js";
import { letteringSchema } from "../../src/setup/part-schema.js";
import { machineFromSettings, parseSettings } from "../../src/tooling/grbl-settings.js";
import { machineSchema } from "../../src/tooling/machine.js";
import { mutated } from "./mutate.js";
import { JPEGS, png, pngHeader, pngOfChunks, shaded } from "./pictures.js";
import { grbl } from "./programs.js";
import * as samples from "./samples.js";
import { disc, drawingOf, random, rectangle } from "./shapes.js";

/** Converts a value to JSON, but keeps NaN and Infinity, which JSON would write as null. */
const stringify = (value) => JSON.stringify(value, (_, item) => (typeof item === "number" ? String(item) : item));

/** Returns a program's code without its comments, since they may quote words from the file. */
const codeOf = ({ gcode, seconds, feed }) => gcode.replace(/^\(.*/gm, "") + stringify([seconds, feed]);

/**
 * Cuts a drawing with the tool, tolerance and step-down scaled to its size, so that an enlarged drawing takes no
 * longer.
 */
function cutInProportion(drawing, ops, rng) {
  const size = isBlank(drawing) ? 1 : Math.max(1, ...sizeOf(boxOfDrawing(drawing)), drawing.model?.height ?? 0);
  const op = rng.pick(ops);
  const tool = { diameter: Math.min(1e4, size / (drawing.model ? 4 : 20)), shape: op === "vcarve" ? "v" : "flat" };
  const operations = [{ op, stepDown: Math.min(1e3, size) }];
  return codeOf(generate(parseJob({ tolerance: Math.min(1, size / 1e3), tool, operations }), drawing, grbl));
}

const artwork = (options) => ({
  samples: [samples.SVG_ARTWORK],
  use: async (bytes, rng) =>
    cutInProportion(
      await parseDrawing(bytes, "a.svg", { ...options, loadFonts: async () => BUNDLED_FONT }),
      ["outside", "on"],
      rng,
    ),
});

const BUNDLED_FONT = fontFinder([]);

const drawings = (name, ops, ...files) => ({
  samples: files,
  use: async (bytes, rng) => cutInProportion(await parseDrawing(bytes, name), ops, rng),
});

const FLAT = ["outside", "on", "pocket", "vcarve"];
const SOLID = ["rough", "finish", "waterline"];
const PLATE = drawingOf(rectangle(0, 0, 30, 20), disc(10, 10, 2));
const ring = shaded(16, (x, y) => Math.abs(Math.hypot(x - 8, y - 8) - 5) < 2.5);
const RING_PNG = png(16, 16, ring, { chunks: [["tEXt", Buffer.from("Comment\0 1 2 3 rings")]] });
const RING_ROWS = Array.from({ length: 16 * 17 }, (_, i) =>
  i % 17 === 0 ? 0 : ring((i % 17) - 1, Math.floor(i / 17)),
);
const HOT_WIRE = { ...grbl, wire: { axes: "XYUV", towers: 1000 } };

const cutPlateOn = (machine) => codeOf(generate(parseJob({ operations: [{ depth: 1 }] }), PLATE, machine));

async function levelled(gcode, heights) {
  const level = createLeveller(parseJson(heights, heightGridSchema));
  const lines = [];
  for await (const batch of stepsOf(sourceOf(gcode))()) lines.push(batch.flatMap(level));
  return lines.join();
}

export const READERS = {
  "SVG path data": drawings("a.svg", FLAT, samples.SVG_PATHS),
  "SVG shapes, clones and entities": drawings("a.svg", FLAT, samples.SVG_SHAPES),
  "SVG styles": drawings("a.svg", FLAT, samples.SVG_STYLES),
  "SVG artwork, as painted": artwork({ artwork: "painted" }),
  "SVG artwork, by outlines": artwork({ include: ["text", "dashes"] }),
  "text DXF": drawings("a.dxf", FLAT, samples.DXF_TEXT),
  "binary DXF": drawings("a.dxf", FLAT, ...samples.DXF_BINARY),
  "PH profiles": drawings("a.ph.json", FLAT, samples.PH_PROFILE),
  airfoils: drawings("a.dat", ["outside", "on"], ...samples.AIRFOILS),
  "text STL": drawings("a.stl", SOLID, samples.STL_TEXT),
  "binary STL": drawings("a.stl", SOLID, samples.STL_BINARY),
  NURBS: drawings("a.nurbs.json", SOLID, samples.NURBS),
  PNG: drawings("a.png", FLAT, RING_PNG),
  // A PNG's checksums refuse nearly any damage, so here they are put right and it reaches the pixels.
  "PNG pixels": {
    samples: [Buffer.from([...pngHeader(16, 16)[1], ...RING_ROWS])],
    async use(bytes, rng) {
      const file = pngOfChunks(["IHDR", bytes.subarray(0, 13)], ["IDAT", deflateSync(bytes.subarray(13))]);
      const reliefDepth = rng.pick([undefined, 2]);
      return cutInProportion(await parseDrawing(file, "a.png", { reliefDepth }), reliefDepth ? SOLID : FLAT, rng);
    },
  },
  JPEG: drawings("a.jpg", ["outside", "on", "vcarve"], ...Object.values(JPEGS)),
  "stroke fonts": {
    samples: [samples.STROKE_FONT],
    use(bytes, rng) {
      const outlines = outlinesOfText(letteringSchema.parse({ text: "Ho H" }), parseStrokeFont(decodeText(bytes), "a"));
      return cutInProportion(drawingOf(...outlines), ["on"], rng);
    },
  },
  jobs: {
    samples: samples.JOBS,
    use(bytes) {
      const job = parseJobFile(bytes);
      return codeOf(generate(job, PLATE, isForWire(job) ? HOT_WIRE : grbl));
    },
  },
  "machine profiles": {
    samples: [samples.MACHINE],
    use: (bytes) => cutPlateOn(parseJson(decodeText(bytes), machineSchema)),
  },
  "$$ listings": {
    samples: [samples.SETTINGS],
    use: (bytes) => cutPlateOn(machineFromSettings(parseSettings(decodeText(bytes)), grbl, "a")),
  },
  "height maps": { samples: [samples.HEIGHT_MAP], use: (bytes) => levelled(samples.GCODE, decodeText(bytes)) },
  "G-code, simulated": {
    samples: [samples.GCODE, samples.GCODE_WITH_OFFSETS],
    use(bytes) {
      const { seconds, end, feeds, stock, problems } = simulate(decodeText(bytes), grbl, { resolution: 2 });
      return stringify([seconds, end, feeds, stock, problems.map(({ at }) => at)]);
    },
  },
  "G-code, levelled": { samples: [samples.GCODE], use: (bytes) => levelled(decodeText(bytes), samples.HEIGHT_MAP) },
  "controller replies": {
    samples: [samples.REPLIES],
    use(bytes) {
      const replies = bytes
        .toString("latin1")
        .split("\n")
        .map((line) => parseReply(line.trim(), 4));
      const explained = replies.flatMap(({ code }) => (code ? [explainError(code), explainAlarm(code)] : []));
      const reports = replies.map(({ report }) => report && { ...report, state: "", pins: "" });
      return stringify(reports) + explained.filter((text) => /native code|\[object/.test(text));
    },
  },
};

/** Matches the traces that a programming error leaves in output or messages. */
const BUG_SIGNS = /(?:NaN|Infinity)(?!", not a number)|undefined(?! entity)|native code|\[object/g;

/** Damages a sample and reads it. Returns whether that gave a result or a refusal, and throws on anything else. */
export async function readMutant({ samples: files, use }, seed) {
  const rng = random(seed);
  const bytes = mutated(Buffer.from(rng.pick(files)), rng);
  const [outcome, text] = await (async () => ["result", await use(bytes, rng)])().catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return ["refusal", error.message];
  });
  // A message may quote the file.
  const sign = text.match(BUG_SIGNS)?.find((word) => outcome === "result" || !bytes.includes(word));
  if (sign) throw new Error(`the ${outcome} holds ${sign}: ${text.substr(Math.max(0, text.indexOf(sign) - 80), 160)}`);
  return outcome;
}
