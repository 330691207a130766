/** Tests that every kind of text file reads the same, however an editor saved it. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stepsOf } from "../../../src/controller/streaming/steps.js";
import { readDrawing, readGcode, readJob, readMachine, simulate } from "../../../src/index.js";
import { readHeightGrid } from "../../../src/node/files.js";
import { programFile } from "../../../src/node/program-file.js";
import { workshop } from "../../support/command.js";
import { grbl } from "../../support/programs.js";
import { AIRFOILS, GCODE, HEIGHT_MAP, JOBS, MACHINE, PH_PROFILE, SETTINGS } from "../../support/samples.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const crlf = (text) => text.replaceAll("\n", "\r\n");

const ENCODINGS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "two byte-order marks": (text) => `\ufeff\ufeff${text}`,
  CRLF: crlf,
  CR: (text) => text.replaceAll("\n", "\r"),
  "CRLF converted twice": (text) => crlf(crlf(text)),
  "UTF-16": (text) => utf16(`\ufeff${crlf(text)}`),
  "UTF-16 with no mark": utf16,
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "a code page": (text) => Buffer.from(text, "latin1"),
  "blanks round its lines": (text) => text.replace(/^.+/gm, "\t$& "),
  "no last line end": (text) => text.trimEnd(),
  "Ctrl-Z at its end": (text) => `${text}\x1a`,
  "zeros at its end": (text) => `${text}\0\0\0\0`,
};

async function linesSent(path) {
  const sent = [];
  for await (const batch of stepsOf(programFile(path))()) sent.push(...batch);
  return sent;
}

async function simulated(path) {
  const { seconds, end, stock, tools, problems } = simulate(await readGcode(path), grbl);
  return { seconds, end, stock, tools, problems };
}

const NOTE = "fraise à 90°";

describe.each([
  ["a job", "a.job.json", `// ${NOTE}\n${JOBS[0]}`, readJob],
  ["a PH profile", "a.ph.json", `// ${NOTE}\n${PH_PROFILE}`, readDrawing],
  ["a machine profile", "a.json", `// ${NOTE}\n${MACHINE}`, readMachine],
  ["a $$ listing", "a.txt", `${NOTE}\n${SETTINGS}`, readMachine],
  ["a height map", "a.json", `// ${NOTE}\n${HEIGHT_MAP}`, readHeightGrid],
  ["an airfoil", "a.dat", `${NOTE} ${AIRFOILS[1]}`, readDrawing],
  ["G-code to simulate", "a.nc", `(${NOTE})\n${GCODE}`, simulated],
  ["G-code to stream", "a.nc", `(${NOTE})\n${GCODE}`, linesSent],
])("%s", (_, name, text, read) => {
  test.each(Object.keys(ENCODINGS))("reads the same with %s", async (encoding) => {
    const path = join(workshop({ [name]: text }).folder, name);
    const plain = await read(path);
    writeFileSync(path, ENCODINGS[encoding](text));
    expect(await read(path)).toEqual(plain);
  });

  test("is refused if it is empty", async () => {
    await expect(read(join(workshop({ [name]: "" }).folder, name))).rejects.toThrow(/the file is empty/);
  });
});

test("a job with lettering is refused unless its file is valid Unicode", async () => {
  const job = JSON.stringify({ lettering: [{ text: "Café" }] });
  const { folder } = workshop({
    "page.json": Buffer.from(job, "latin1"),
    "stray.json": Buffer.concat([Buffer.from(job), Buffer.from("//\xff", "latin1")]),
    "wide.json": utf16(job),
  });
  for (const name of ["page.json", "stray.json"])
    await expect(readJob(join(folder, name))).rejects.toThrow(/save it as UTF-8/);
  expect((await readJob(join(folder, "wide.json"))).lettering[0].text).toBe("Café");
});
