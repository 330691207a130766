/**
 * Pins the exported types, and the members of every type that they or the exported functions lead to. Each line of
 * types.txt is a path and the members there. In a path, `[]` is an item, `()` a result, and `(1)` the second argument.
 */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inProject, workshop } from "../support/command.js";

const PRELUDE = `
import type * as library from ${JSON.stringify(inProject("dist/index.js"))};
type Keys<T> = T extends unknown ? keyof T : never;
type Has<T, _ extends Keys<NonNullable<T>>> = T;
type Member<T, K> = T extends unknown ? (K extends keyof T ? T[K] : never) : never;
type Item<T> = T extends Iterable<infer I> ? I : never;
type Result<T> = T extends (...args: never) => infer R ? Awaited<R> : never;
type Argument<T, N extends number> = T extends (...args: infer A) => unknown ? A[N] : never;
`;

function typeAt(path) {
  const [name, ...steps] = path.match(/[.]?[\w$]+|\[\]|\(\d*\)/g);
  return steps.reduce(
    (type, step) => {
      if (step === "[]") return `Item<${type}>`;
      if (step === "()") return `Result<${type}>`;
      return step[0] === "(" ? `Argument<${type}, ${step.slice(1, -1)}>` : `Member<${type}, "${step.slice(1)}">`;
    },
    /^[A-Z]/.test(name) ? `library.${name}` : `typeof library.${name}`,
  );
}

/** Returns the compiler's complaints about a program that uses the listed types and members. */
function typeErrorsIn(lines) {
  const uses = lines.map((line, i) => {
    const [path, ...members] = line.split(/:? |:/).filter(Boolean);
    return `export type Use${i} = Has<${typeAt(path)}, ${members.map((key) => `"${key}"`).join(" | ") || "never"}>;`;
  });
  const { folder } = workshop({ "use.mts": PRELUDE + uses.join("\n") });
  const options = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext", "--target", "es2023"];
  const compiler = inProject("node_modules/typescript/bin/tsc");
  return spawnSync(process.execPath, [compiler, "use.mts", ...options], { cwd: folder, encoding: "utf8" }).stdout;
}

test("every released type is exported, with all its members", () => {
  const lines = readFileSync(inProject("test/compatibility/types.txt"), "utf8").split("\n").filter(Boolean);
  expect(typeErrorsIn(lines)).toBe("");
});

test("a type or a member that is missing would be noticed", () => {
  const errors = typeErrorsIn(["Gone:", "Program.operations[]: lost", "generate(): absent"]);
  for (const name of ["Gone", "lost", "absent"]) expect(errors).toContain(name);
});
