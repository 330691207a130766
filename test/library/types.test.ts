import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { inProject } from "../support/command.js";

/** These only compute the type of an operation from the registry. */
const TYPE_LEVEL_HELPERS = ["FilledKey", "OperationKey", "SchemaOf"];

const textOf = (file) => readFileSync(file, "utf8").replace(/\/\*.*?\*\//gs, "");
const declarationsBeside = (file, specifier) => join(dirname(file), specifier.replace(/\.js$/, ".d.ts"));

/** The names that a declaration file imports or re-exports, each with the file that it comes from. */
function namesFrom(file, keyword) {
  const statements = textOf(file).matchAll(new RegExp(`${keyword} (?:type )?\\{([^}]*)\\} from "(\\.[^"]+)"`, "g"));
  return [...statements].flatMap(([, names, specifier]) =>
    names
      .split(",")
      .map((name) => ({ name: /(?:type )?(\w+)/.exec(name)?.[1], file: declarationsBeside(file, specifier) })),
  );
}

const declarationOf = (name, file) =>
  textOf(file)
    .split(/^(?=export |declare |type |interface )/m)
    .filter((text) =>
      new RegExp(`^(?:export )?(?:declare )?(?:function|const|class|interface|type) ${name}\\b`).test(text),
    )
    .join("");

test("every type in a public signature is exported", () => {
  const exported = ["dist/index.d.ts", "dist/library/types.d.ts"].flatMap((file) =>
    namesFrom(inProject(file), "export"),
  );
  const isExported = ({ name, file }) => exported.some((each) => each.name === name && each.file === file);
  const used = exported.flatMap(({ name, file }) => {
    const imported = namesFrom(file, "import");
    const words = declarationOf(name, file).match(/\b[A-Z]\w*[a-z]\w*\b/g) ?? [];
    return words.map((word) => imported.find((each) => each.name === word) ?? { name: word, file });
  });
  const ownTypes = used.filter(({ name, file }) => declarationOf(name, file));
  expect(ownTypes.length).toBeGreaterThan(300);
  expect(ownTypes.filter((each) => !isExported(each) && !TYPE_LEVEL_HELPERS.includes(each.name))).toEqual([]);
});
