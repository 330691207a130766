// Bundles the viewer, the workbench's page, and the command, since loading a few files starts it much sooner than loading two hundred.
// The licences of the packages that this copies go into dist/THIRD-PARTY.txt.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

await build({
  entryPoints: ["src/cli/start.ts"],
  outfile: "dist/hodocam.js",
  bundle: true,
  format: "esm",
  platform: "node",
});

/** Replaces the contents of the source files that match. */
const replacing = (filter, loader, contentsOf) => ({
  name: `replace ${filter}`,
  setup: ({ onLoad }) => onLoad({ filter }, ({ path }) => ({ contents: contentsOf(path), loader })),
});

// The flags are derived from the definitions now, so that the command need not load those to parse its arguments.
const { OPERATION_FLAGS } = await import("../dist/cli/operation-flags.js");
const flagsAsData = replacing(
  /operation-flags\.ts$/,
  "js",
  () => `export const OPERATION_FLAGS = ${JSON.stringify(OPERATION_FLAGS)};`,
);

const asScript = {
  entryPoints: ["src/cli/main.ts"],
  bundle: true,
  format: "cjs",
  platform: "node",
  mainFields: ["module", "main"],
  minify: true,
  // These find their data files and native code beside themselves.
  external: ["fontkit", "rhino3dm", "serialport", "ws"],
  // The bundle is run as a plain script, which has no import() and no import.meta.
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '(function (require, bundleUrl) { "use strict";' },
  footer: { js: "})" },
  metafile: true,
};
const command = await build({
  ...asScript,
  outfile: "dist/cli/command.bundle.js",
  sourcemap: "external",
  sourcesContent: false,
  plugins: [flagsAsData],
});
const withoutLazyImports = {
  name: "without lazy imports",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ kind }) => (kind === "dynamic-import" ? { external: true } : undefined)),
};
await build({ ...asScript, outfile: "dist/cli/help.bundle.js", plugins: [flagsAsData, withoutLazyImports] });
for (const name of ["command", "help"]) {
  if (readFileSync(`dist/cli/${name}.bundle.js`).some((byte) => byte > 127))
    throw new Error(`the ${name} bundle is not ASCII`);
}
execFileSync(process.execPath, ["scripts/build-code-cache.js"], { stdio: "pipe" });

const viewer = await build({
  entryPoints: ["src/render/viewer/standalone.ts"],
  outfile: "dist/viewer.bundle.js",
  bundle: true,
  minify: true,
  loader: { ".css": "text" },
  metafile: true,
});

const emptyExports = (path) =>
  [...readFileSync(path, "utf8").matchAll(/^export (?:function|const) (\w+)/gm)]
    .map(([, name]) => `export let ${name};`)
    .join("");

const page = await build({
  entryPoints: { "workbench.bundle": "src/ui/page/main.tsx" },
  outdir: "dist",
  bundle: true,
  minify: true,
  plugins: [
    // The viewer puts its own styles into the page.
    replacing(/viewer\.css$/, "text", readFileSync),
    // The page reads the definitions but never plans, so their planners and the geometry behind those are left out.
    replacing(/operations[\\/][\w-]+[\\/]plan\.ts$/, "js", emptyExports),
  ],
  metafile: true,
});

const geometry = Object.keys(page.metafile.inputs).filter((file) =>
  /^src\/(geometry\/(curves|offset|boolean|medial)|surface)/.test(file),
);
if (geometry.length > 0) throw new Error(`the page must load no geometry, but it imports ${geometry.join(", ")}`);

const packagesIn = ({ metafile }) =>
  Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const folders = new Set([command, viewer, page].flatMap(packagesIn));
const notices = [...folders].sort().map((folder) => {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : `By ${author?.name ?? author}.\n`;
  return `${name} ${version} (${license})\n\n${text}`;
});
writeFileSync("dist/THIRD-PARTY.txt", notices.join(`\n${"-".repeat(72)}\n`));
