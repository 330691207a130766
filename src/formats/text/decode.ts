/** Decodes bytes to text, whatever encoding and line ends an editor saved them with. */

import { InputError } from "../../core/errors.js";
import { checkLimit, MAX_TEXT_BYTES, MAX_TEXT_LINES } from "../../core/limits.js";

/** Windows-1252 differs from Latin-1 in bytes 0x80 to 0x9F, and some runtimes decode it as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function isKnownEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** Decoders are cached, since they are slow to create and binary DXF needs one for every name. */
const STRICT_UTF8 = new TextDecoder("utf-8", { fatal: true });
const decoders = new Map<string, InstanceType<typeof TextDecoder>>();

function decoderFor(codePage: string): InstanceType<typeof TextDecoder> {
  const isLegacy = (): boolean => isKnownEncoding(codePage) && !new TextDecoder(codePage).encoding.startsWith("utf");
  const decoder = decoders.get(codePage) ?? new TextDecoder(isLegacy() ? codePage : "latin1");
  decoders.set(codePage, decoder);
  return decoder;
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Decodes the bytes as UTF-8 if they are valid UTF-8, which text in a code page very rarely is. Otherwise uses
 * `codePage`.
 */
export function decodeBytes(bytes: Uint8Array, codePage = "windows-1252"): string {
  const unicode = asUtf8(bytes);
  if (unicode !== undefined) return unicode;
  const decoder = decoderFor(codePage);
  const text = decoder.decode(bytes);
  if (decoder.encoding !== "windows-1252") return text;
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Detects UTF-16 by its byte-order mark, or by the zero bytes in its first two ASCII characters. */
export function detectUtf16([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

/** True for UTF-8 and UTF-16. Any other file is in some code page, so its non-ASCII letters can only be guessed. */
export const isUnicode = (bytes: Uint8Array): boolean =>
  detectUtf16(bytes) !== undefined || asUtf8(bytes) !== undefined;

/**
 * Converts line ends to LF, including the extra CR that careless copying adds to each CRLF. The text is replaced in
 * chunks, since V8 keeps a record of every match.
 */
function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  let lines = 0;
  return text.replace(/.{1,65536}\r{0,3}\n?/gs, (chunk) => {
    const parts = chunk.split(/\r{1,3}\n|\r/);
    lines += parts.length - 1;
    checkLimit(lines, MAX_TEXT_LINES, "lines of text");
    return parts.join("\n");
  });
}

/** Decodes a whole text file. The result has LF line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array, codePage?: string): string {
  checkLimit(bytes.length / 1e6, MAX_TEXT_BYTES / 1e6, "MB of text");
  const wide = detectUtf16(bytes);
  const decoded = wide ? new TextDecoder(wide).decode(bytes) : decodeBytes(bytes, codePage);
  const text = withLineFeeds(decoded.replace(/^(?:\ufeff|\xef\xbb\xbf){1,4}/, ""));
  // DOS ends a file with Ctrl-Z, and some copying tools pad it with zeros.
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\0" || text[end - 1] === "\x1a")) end--;
  const content = text.slice(0, end);
  if (content.trim() === "") throw new InputError("the file is empty");
  const zero = content.indexOf("\0");
  if (zero >= 0) throw new InputError(`line ${lineAt(content, zero)}: this is binary data, not text`);
  return content;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) line++;
  return line;
}
