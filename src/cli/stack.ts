/** The command runs from a minified bundle, so its stacks mean nothing until they are mapped back to the source. */

const FRAME = /^\s+at (?:.* \()?(.+\.bundle\.js):(\d+):(\d+)\)?$/gm;

/** Returns an error's stack, with each frame in a bundle replaced by its place in the source. */
export function sourceStackOf(error: unknown): string {
  const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
  const { SourceMap } = process.getBuiltinModule("node:module");
  const maps = new Map<string, InstanceType<typeof SourceMap>>();
  return String((error as Error).stack ?? error).replace(FRAME, (frame, bundle, line, column) => {
    if (!existsSync(`${bundle}.map`)) return frame;
    const map = maps.get(bundle) ?? new SourceMap(JSON.parse(readFileSync(`${bundle}.map`, "utf8")));
    maps.set(bundle, map);
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry)) return frame;
    return `    at ${entry.originalSource.replace(/^(\.\.\/)+/, "")}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}
