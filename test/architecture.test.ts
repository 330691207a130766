import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inProject } from "./support/command.js";

/** Each may import only from those before it. The loose files that are not listed come first, and import none of these. */
const LAYERS = `core geometry tooling surface drawing formats toolpath setup operations job motion gcode simulate verify
  generate render controller node library index ui cli`.split(/\s+/);
const MAY_USE_NODE = /^(cli|node|ui(?!\/page))\//;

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
