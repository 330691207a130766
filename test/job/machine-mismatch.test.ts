import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { generate, InputError, parseJob, readMachine } from "../../src/index.js";
import { BUNDLED_LASER, BUNDLED_WIRE, processOf } from "../../src/job/job.js";
import { inProject } from "../support/command.js";
import { grbl } from "../support/programs.js";
import { drawingOf, rectangle } from "../support/shapes.js";

const PLATE = drawingOf(rectangle(0, 0, 40, 30));
const laser = await readMachine("grbl-laser");
const codesFor = (job, machine) =>
  generate(parseJob(job), PLATE, machine).warnings.map(({ severity, code }) => `${severity} ${code}`);

test("a job for the laser is refused on a router, and starts no spindle", () => {
  expect(() => codesFor({ machine: "grbl-laser" }, grbl)).toThrow(InputError);
  expect(() => codesFor({ machine: "grbl-laser" }, grbl)).toThrow(
    /the job is for the laser grbl-laser, and grbl is not a laser/,
  );
});

test("a job with only a laser's settings is a risk on a router, even if they have their default values", () => {
  expect(codesFor({ machine: "mine.json", operations: [{ power: 50 }] }, grbl)).toEqual(["risk wrong-machine"]);
  expect(codesFor({ operations: [{ power: 80, depth: 2 }] }, grbl)).toEqual(["warning no-effect"]);
});

test("a job that names a router is a risk on a laser, and one that names no machine is not", () => {
  expect(codesFor({ machine: "shapeoko-3" }, laser)).toEqual(["risk wrong-machine"]);
  expect(codesFor({}, laser)).toEqual([]);
  expect(codesFor({ machine: "grbl-laser" }, { ...laser, name: "my laser" })).toEqual([]);
});

test("the bundled laser and wire are the only bundled machines that are not routers", async () => {
  const machines = await Promise.all(
    readdirSync(inProject("machines")).map((file) => readMachine(file.replace(".json", ""))),
  );
  expect(machines.filter((machine) => processOf(machine) !== "mill").map(({ name }) => name)).toEqual([
    BUNDLED_WIRE,
    BUNDLED_LASER,
  ]);
});
