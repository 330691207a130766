/**
 * Compiles the bundled command. A run is short, so much of it would be spent compiling; the build therefore leaves V8's
 * bytecode beside the bundle. V8 ignores a cache from any other version of itself, but of the source it checks only
 * the length. So the cache file starts with a copy of the bundle, and is used only if that copy is the same.
 */

import type { Script } from "node:vm";

// An import would also load every part of these that is otherwise loaded on demand.
const fs = process.getBuiltinModule("node:fs");
const vm = process.getBuiltinModule("node:vm");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");

/** A package may be built on one computer and run on another, and V8 does not check for that. */
const cacheOf = (bundle: URL): URL => new URL(`${bundle.href}.${process.platform}-${process.arch}.cache`);

function bytecodeFor(bundle: URL, source: Buffer): Buffer | undefined {
  if (!fs.existsSync(cacheOf(bundle))) return undefined;
  const cache = fs.readFileSync(cacheOf(bundle));
  return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
}

export function compile(bundle: URL): Script {
  const source = fs.readFileSync(bundle);
  // The build makes sure that the bundle is ASCII, which is quicker to decode as Latin-1.
  return new vm.Script(source.toString("latin1"), {
    filename: fileURLToPath(bundle),
    cachedData: bytecodeFor(bundle, source),
  });
}

/** Saves the bytecode that V8 has made of the script so far. */
export function saveBytecode(script: Script, bundle: URL): void {
  fs.writeFileSync(cacheOf(bundle), Buffer.concat([fs.readFileSync(bundle), script.createCachedData()]));
}

/** The bundle is one function, which runs the command line in `process.argv`. */
export function launch(script: Script, bundle: URL): void {
  script.runInThisContext()(createRequire(bundle), bundle.href);
}
