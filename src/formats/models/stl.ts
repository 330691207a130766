/**
 * Reads text and binary STL. Normals are ignored, since a cutter meets a triangle from above whichever way it faces.
 */

import { type Diagnostic, note } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { formatCount, quote } from "../../core/format.js";
import { checkLimit, MAX_TRIANGLES } from "../../core/limits.js";
import { decodeText, detectUtf16, lineAt } from "../text/decode.js";

/** The sizes of a binary file's header and of one triangle's record. The header ends with the number of triangles. */
const HEADER_BYTES = 84;
const RECORD_BYTES = 50;

/** Returns nine numbers for each triangle, in the file's own units. */
export function parseStl(bytes: Uint8Array): { triangles: Float64Array; warnings: Diagnostic[] } {
  const read = isText(bytes) ? { triangles: fromText(decodeText(bytes)), warnings: [] } : fromBinary(bytes);
  if (read.triangles.length === 0) throw new InputError("the model is empty: it has no triangles");
  return read;
}

/**
 * Some binary files begin with "solid" too. But any triangle count under 16 million has a zero byte, and text has none.
 */
function isText(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, HEADER_BYTES);
  const wide = detectUtf16(head);
  if (wide) return /^\s*solid/i.test(new TextDecoder(wide).decode(head)) && !hasDeclaredSize(bytes);
  return !head.includes(0);
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const hasDeclaredSize = (bytes: Uint8Array): boolean =>
  bytes.length >= HEADER_BYTES &&
  bytes.length === HEADER_BYTES + RECORD_BYTES * viewOf(bytes).getUint32(HEADER_BYTES - 4, true);

function fromBinary(bytes: Uint8Array): { triangles: Float64Array; warnings: Diagnostic[] } {
  if (bytes.length < HEADER_BYTES)
    throw new InputError(`the file is cut short: it ends in its header, at byte ${bytes.length}`);
  const view = viewOf(bytes);
  const [declared, present] = [
    view.getUint32(HEADER_BYTES - 4, true),
    Math.floor((bytes.length - HEADER_BYTES) / RECORD_BYTES),
  ];
  if (present < declared)
    throw new InputError(
      `the file is cut short, or is not an STL file: its header declares ${formatCount(declared, "triangle")}, but it ends after ${present}, at byte ${bytes.length}`,
    );
  // Some programs never go back to fill in the count.
  const isMiscounted = bytes
    .subarray(HEADER_BYTES + RECORD_BYTES * declared, HEADER_BYTES + RECORD_BYTES * present)
    .some(Boolean);
  if (isMiscounted && (bytes.length - HEADER_BYTES) % RECORD_BYTES !== 0)
    throw new InputError(
      `the file is damaged, or is not an STL file: there is more data after its ${formatCount(declared, "triangle")}`,
    );
  const total = isMiscounted ? present : declared;
  checkLimit(total, MAX_TRIANGLES, "triangles");
  const triangles = new Float64Array(9 * total);
  for (let i = 0; i < triangles.length; i++) {
    const triangle = Math.floor(i / 9);
    triangles[i] = view.getFloat32(HEADER_BYTES + RECORD_BYTES * triangle + 12 + 4 * (i % 9), true);
    if (!Number.isFinite(triangles[i])) throw new InputError(`triangle ${triangle + 1}: a coordinate is not a number`);
  }
  const message = `the header counts ${formatCount(declared, "triangle")}, but there are ${present}; all were read`;
  return { triangles, warnings: isMiscounted ? [note("stl-wrong-count", message)] : [] };
}

const NUMBER = /^[-+]?(\d+(?:\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

function fromText(text: string): Float64Array {
  const words = /\S+/g;
  let start = 0;
  const next = (): string => {
    const match = words.exec(text);
    if (!match) throw new InputError(`line ${lineAt(text, start)}: the file is cut short: it ends before "endsolid"`);
    start = match.index;
    return match[0];
  };
  const refuse = (expected: string, found: string): never => {
    // If this is the last word, the file was truncated, and what is left of the word is not worth quoting.
    const isLast = text.slice(start + found.length).trim() === "";
    const cause =
      isLast && start > 0
        ? 'the file is cut short: it ends before "endsolid"'
        : `expected ${expected}, not ${quote(found)}`;
    throw new InputError(`line ${lineAt(text, start)}: ${cause}`);
  };
  const expect = (keyword: string, word = next()): void => {
    if (word !== keyword && word.toLowerCase() !== keyword) refuse(`"${keyword}"`, word);
  };
  /**
   * Skips a solid's name, which may be any words. It runs to the end of its line or, if the file is all one line, to
   * the next keyword.
   */
  const skipName = (): void => {
    const end = /$|\s(facet\s+normal|endsolid|solid\s+\S*\s*facet)/gim;
    end.lastIndex = words.lastIndex;
    words.lastIndex = end.exec(text)?.index ?? text.length;
  };
  const values: number[] = [];
  do {
    expect("solid");
    skipName();
    for (let word = next(); !/^endsolid/i.test(word); word = next()) {
      expect("facet", word);
      // The normal may be left out, or be NaN in any spelling.
      word = next();
      for (let skipped = 0; skipped < 4 && !/^outer$/i.test(word); skipped++) word = next();
      expect("outer", word);
      expect("loop");
      for (let k = 0; k < 9; k++) {
        if (k % 3 === 0) expect("vertex");
        word = next();
        if (!NUMBER.test(word)) refuse(/\d,\d/.test(word) ? "a number with a decimal point" : "a number", word);
        values.push(Number(word));
      }
      expect("endloop");
      expect("endfacet");
    }
    skipName();
  } while (hasWordsFrom(text, words.lastIndex));
  return Float64Array.from(values);
}

function hasWordsFrom(text: string, offset: number): boolean {
  const word = /\S/g;
  word.lastIndex = offset;
  return word.test(text);
}
