/** Reads a drawing from a file, with the fonts that its text needs. */

import { basename } from "node:path";
import type { Drawing, ReadOptions } from "../drawing/drawing.js";
import { parseDrawing } from "../formats/parse-drawing.js";
import { loadFile } from "./files.js";

/** Reads a drawing, with its curves as drawn, in millimetres with Y up. */
export function readDrawing(path: string, options: ReadOptions = {}): Promise<Drawing> {
  const loadFonts = options.loadFonts ?? (async () => (await import("./font-finder.js")).fontFinder());
  return loadFile(path, (bytes) => parseDrawing(bytes, basename(path), { ...options, loadFonts }));
}
