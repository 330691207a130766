/** Keeps the manual's reference tables true to the source. */

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as z from "zod";
import { groupBy } from "../src/core/collections.js";
import { flagOf } from "../src/core/mentions.js";
import { capitalise } from "../src/core/text.js";
import { describeDefaults, kindsWith, OPERATION_KEYS, PARAMS } from "../src/job/operation.js";
import { definitionOf, KINDS } from "../src/operations/registry.js";
import { inProject } from "./support/command.js";

const INPUT_NAMES = {
  region: "Closed outlines",
  paths: "Paths",
  holes: "Circles",
  model: "A 3D model",
  picture: "A picture",
  stock: "The stock",
  sections: "Sections",
};
const MACHINE_NAMES = { mill: "router", laser: "laser", wire: "hot wire" };

const read = (path) => readFileSync(inProject(path), "utf8");
const code = (text) => `\`${text}\``;
const codeList = (names) => names.map(code).join(", ");

/** The columns are padded as Biome pads them. */
function table(headings, rows) {
  const widths = headings.map((_, i) => Math.max(...[headings, ...rows].map((cells) => cells[i].length)));
  return [headings, widths.map((width) => "-".repeat(width)), ...rows]
    .map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`)
    .join("\n");
}

function operationRow(kind) {
  const { summary, input, processes } = definitionOf(kind);
  return [code(kind), summary, INPUT_NAMES[input], capitalise(processes.map((each) => MACHINE_NAMES[each]).join(", "))];
}

/** Names the operations that take a key, or those that do not if they are far fewer. */
function describeKinds(key) {
  const kinds = kindsWith(key);
  const others = KINDS.filter((kind) => !kinds.includes(kind));
  if (others.length === 0) return "All";
  return 2 * others.length < kinds.length ? `All except ${codeList(others)}` : codeList(kinds);
}

function keyRow(key) {
  const { schema, help, unit = "", flag } = PARAMS[key];
  const choices = schema instanceof z.ZodEnum ? `: ${codeList(schema.options)}` : "";
  const flagName = flag === "none" ? "" : code(flagOf(key));
  return [code(key), flagName, capitalise(help) + choices, unit, describeDefaults(key), describeKinds(key)];
}

/** A key stands under the same heading as in `generate --help`. A key without a flag may have no group there. */
function headingOf(key) {
  const kinds = kindsWith(key);
  return PARAMS[key].group ?? (kinds.length > KINDS.length / 2 ? "The cut" : definitionOf(kinds[0]).title);
}

test("the reference of operations is the registry's; `npx vitest run test/manual --update` rewrites it", async () => {
  const page = read("docs/operations.md");
  const marker = page.match(/^<!-- .*test\/manual\.test\.ts.* -->$/m);
  const blocks = [
    page.slice(0, marker.index + marker[0].length),
    "## Kinds of operation",
    table(["`op`", "What it does", "Input", "Machines"], KINDS.map(operationRow)),
    "## Keys",
    ...[...groupBy(OPERATION_KEYS, headingOf)].flatMap(([heading, keys]) => [
      `### ${heading}`,
      table(["Key", "Flag", "Meaning", "Unit", "Default", "Operations"], keys.map(keyRow)),
    ]),
  ];
  await expect(`${blocks.join("\n\n")}\n`).toMatchFileSnapshot("../docs/operations.md");
});

test("the manual lists every diagnostic's code once, with its severity, and no others", () => {
  const sources = readdirSync(inProject("src"), { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const calls = sources.flatMap((name) =>
    [...read(`src/${name}`).matchAll(/(?<![\w.])(risk|warning|note)\(\s*(?:"([\w-]+)")?/g)].map(
      ([, severity, literal = `a code in src/${name} that is not a string literal`]) => `${literal} ${severity}`,
    ),
  );
  const listed = [...read("docs/diagnostics.md").matchAll(/^\| `([\w-]+)` +\| (risk|warning|note) +\|/gm)];
  expect(listed.map(([, name, severity]) => `${name} ${severity}`).sort()).toEqual([...new Set(calls)].sort());
});
