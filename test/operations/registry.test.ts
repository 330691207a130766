import { expect, test } from "vitest";
import { program } from "../../src/cli/commands.js";
import { parseJob } from "../../src/index.js";
import { asWritten, OPERATION_KEYS, PARAMS } from "../../src/job/operation.js";
import { definitionOf, KINDS } from "../../src/operations/registry.js";

const everyParam = KINDS.flatMap((kind) =>
  Object.entries(definitionOf(kind).params).map(([key, own]) => ({ kind, key, own })),
);

test("a key has one schema, label, unit and help, in every operation that takes it", () => {
  const differing = everyParam.filter(({ key, own }) =>
    ["schema", "label", "unit", "help"].some((field) => own[field] !== PARAMS[key][field]),
  );
  expect(differing.map(({ kind, key }) => `${kind}.${key}`)).toEqual([]);
});

test("every key has a default that its schema accepts, or says what leaving it out means", () => {
  for (const { kind, key, own } of everyParam) {
    if (own.default === undefined) expect(own.auto, `${kind}.${key}`).toBeTruthy();
    else expect(own.schema.parse(own.default), `${kind}.${key}`).toEqual(own.default);
  }
});

test("an operation gives reasons only for keys that exist, and that it lacks", () => {
  for (const kind of KINDS) {
    const { ignores = {}, params } = definitionOf(kind);
    expect(
      Object.keys(ignores).filter((key) => key in params || !(key in PARAMS)),
      kind,
    ).toEqual([]);
  }
});

test("every key that has a flag is one of generate's", () => {
  const flags = program.commands
    .find((command) => command.name() === "generate")
    .options.map((option) => option.attributeName());
  expect(OPERATION_KEYS.filter((key) => PARAMS[key].flag !== "none" && !flags.includes(key))).toEqual([]);
});

test("parsing fills in each operation's own defaults, and remembers which keys were given", () => {
  const [face, pocket] = parseJob({ operations: [{ op: "face" }, { op: "pocket", feed: 800 }] }).operations;
  expect([face.stepDown, pocket.stepDown, face.feed, pocket.depth]).toEqual([0.5, 1, 800, undefined]);
  expect([asWritten(face), asWritten(pocket)]).toEqual([{ op: "face" }, { op: "pocket", feed: 800 }]);
});

test.each(KINDS)("a parsed %s operation can be saved as JSON and parsed again", (op) => {
  const job = parseJob({ operations: [{ op }] });
  expect(parseJob(JSON.parse(JSON.stringify(job)))).toEqual(job);
});
