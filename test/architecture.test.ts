import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inProject } from "./support/command.js";

/** Each may import only from those before it. */
const LAYERS = `core geometry tooling surface drawing formats toolpath setup operations job motion gcode simulate verify
  generate render controller node library index ui cli`.split(/\s+/);
const MAY_USE_NODE = /^(cli|node|ui(?!\/page))\//;

const stemOf = (path) => path.replace(/\.[jt]sx?$/, "");

const filesIn = (folder, pattern) =>
  readdirSync(inProject(folder), { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => pattern.test(name));

const imports = filesIn("src", /\.tsx?$/).flatMap((file) =>
  [...readFileSync(inProject(`src/${file}`), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => ({
    file,
    name,
  })),
);

test("imports run one way, from the fronts toward the geometry", () => {
  const rankOf = (path) => LAYERS.indexOf(path.split(/[/.]/)[0]);
  const own = imports.filter(({ name }) => name.startsWith("."));
  expect(own.length).toBeGreaterThan(500);
  expect(own.filter(({ file, name }) => rankOf(posix.join(posix.dirname(file), name)) > rankOf(file))).toEqual([]);
});

test("only the fronts, the files and the transports use Node's own modules", () => {
  expect(imports.filter(({ file, name }) => name.startsWith("node:") && !MAY_USE_NODE.test(file))).toEqual([]);
});

test("no import goes round in a circle, not even one of types", () => {
  const targets = new Map();
  for (const { file, name } of imports.filter(({ name }) => name.startsWith(".")))
    targets.set(stemOf(file), [...(targets.get(stemOf(file)) ?? []), stemOf(posix.join(posix.dirname(file), name))]);
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(" → ")];
    if (done.has(file)) return [];
    done.add(file);
    return (targets.get(file) ?? []).flatMap((next) => visit(next, [...path, file]));
  };
  expect([...targets.keys()].flatMap((file) => visit(file, []))).toEqual([]);
});

test("src holds only the layers, and each folder of tests mirrors one of its folders", () => {
  expect(readdirSync(inProject("src")).map(stemOf).sort()).toEqual(LAYERS.toSorted());
  const folders = new Set(filesIn("test", /\.test\.ts$/).map(posix.dirname));
  expect([...folders].filter((folder) => !existsSync(inProject(`src/${folder}`)))).toEqual(["compatibility"]);
});

test("no code asks for an operation by its name", () => {
  const asksByName = /\bop\s*[!=]==|[!=]==\s*[\w.]*\bop\b|\.includes\([\w.]*\bop\)|switch \([\w.]*\bop\)/;
  expect(
    filesIn("src", /\.tsx?$/).filter((file) => asksByName.test(readFileSync(inProject(`src/${file}`), "utf8"))),
  ).toEqual([]);
});

test("every link and picture in the manual leads somewhere", () => {
  const slugsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = ["README.md", ...filesIn("docs", /\.md$/).map((name) => `docs/${name}`)].flatMap((page) =>
    [...readFileSync(inProject(page), "utf8").matchAll(/(?:\]\(|src=")([^):"#]*)(?:#([\w-]+))?[)"]/g)]
      .filter(([, file, heading]) => {
        const target = inProject(file ? posix.join(posix.dirname(page), file) : page);
        return !existsSync(target) || (heading && !slugsOf(readFileSync(target, "utf8")).includes(heading));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
