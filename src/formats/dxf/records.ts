/**
 * Splits a text or binary DXF file into records. A record is a type, with the group codes and values that follow it.
 */

import { last } from "../../core/collections.js";
import type { Diagnostic } from "../../core/diagnostics.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_DXF_GROUPS } from "../../core/limits.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { checkElementCount } from "../drawing-builder.js";
import { decodeBytes, decodeText, isKnownEncoding } from "../text/decode.js";

/** A fault in one record's own data. The rest of the file can be read without that record. */
export class DamagedRecord extends InputError {}

/** Reports something about the entity that is being read. */
export type Warn = (kind: Diagnostic) => void;

export class DxfRecord {
  readonly codes: number[] = [];
  readonly values: (string | number)[] = [];

  /** `where` is a line of a text file, or a byte of a binary one. */
  constructor(
    readonly type: string,
    readonly where: string,
  ) {}

  text(code: number): string | undefined {
    const value = this.values[this.codes.indexOf(code)];
    return value === undefined
      ? undefined
      : String(value).replace(/\\U\+([0-9A-F]{4})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }

  /** Returns a group's value as a number. A missing group is an error unless there is a fallback. */
  number(code: number, fallback?: number): number {
    const index = this.codes.indexOf(code);
    if (index >= 0) return this.numberAt(index);
    if (fallback === undefined) throw new DamagedRecord(`group ${code} is missing`);
    return fallback;
  }

  numberAt(index: number): number {
    const given = this.values[index];
    // Some exporters write the decimal comma of their locale.
    const value =
      typeof given === "number" ? given : /^[-+.,\deE]+$/.test(given) ? Number(given.replace(",", ".")) : Number.NaN;
    if (!Number.isFinite(value))
      throw new DamagedRecord(`group ${this.codes[index]} is ${quote(String(given))}, not a number`);
    return value;
  }

  numbers(code: number): number[] {
    return this.codes.flatMap((other, i) => (other === code ? [this.numberAt(i)] : []));
  }

  /** Returns the point whose x has this group code. The codes of y and z are 10 and 20 higher. */
  point(code: number, fallback?: Vec3): Vec3 {
    return [
      this.number(code, fallback?.[0]),
      this.number(code + 10, fallback?.[1]),
      this.number(code + 20, fallback?.[2] ?? 0),
    ];
  }

  points(code: number): Vec3[] {
    const [x, y, z] = [0, 10, 20].map((step) => this.numbers(code + step));
    if (x.length !== y.length)
      throw new DamagedRecord(`it has ${x.length} x coordinates and ${y.length} y coordinates`);
    return x.map((value, i) => [value, y[i], z[i] ?? 0]);
  }

  /** True if that bit of group 70 is set. */
  hasFlag(bit: number): boolean {
    return (this.number(70, 0) & bit) !== 0;
  }

  /** Returns the values of the groups with any of these codes, joined together, with their escapes as they are. */
  rawText(...codes: number[]): string {
    return this.values.filter((_, i) => codes.includes(this.codes[i])).join("");
  }

  /** Divides the record before each group with this code. The first part holds what comes before any of them. */
  splitAt(code: number): DxfRecord[] {
    const parts = [new DxfRecord(this.type, this.where)];
    for (const [i, own] of this.codes.entries()) {
      if (own === code) parts.push(new DxfRecord(this.type, this.where));
      last(parts).codes.push(own);
      last(parts).values.push(this.values[i]);
    }
    return parts;
  }
}

export interface Records {
  readonly records: readonly DxfRecord[];
  /** The line or byte at which the file ends, for messages. */
  readonly end: string;
  /** A code page that the file names and needs, and that cannot be decoded. */
  readonly unknownCodePage: string | undefined;
}

const BINARY_SIGNATURE = "AutoCAD Binary DXF\r\n\x1a\0";

const NON_WINDOWS_CODE_PAGES: Readonly<Record<string, string | undefined>> = {
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  866: "ibm866",
};

/** The code page is looked for within this many bytes of the start. */
const HEADER_BYTES = 2 ** 20;

export function recordsOf(bytes: Uint8Array): Records {
  const raw = new TextDecoder("latin1").decode(bytes.subarray(0, HEADER_BYTES));
  if (/^AC\d{4}/.test(raw)) throw new InputError("this is a DWG file; save it as DXF from the CAD program");
  const page = /\$DWGCODEPAGE[\s\0]{0,16}[3\p{Cc}][\s\0]{0,16}([\w-]+)/u.exec(raw)?.[1];
  const number = /^(?:ansi_|dos)(\d+)$/i.exec(page ?? "")?.[1];
  const encoding = number ? (NON_WINDOWS_CODE_PAGES[number] ?? `windows-${number}`) : page;
  const isNeeded = page !== undefined && !isKnownEncoding(encoding ?? "") && bytes.some((byte) => byte > 0x7f);
  const read = raw.startsWith(BINARY_SIGNATURE) ? readBinary(bytes, encoding) : readText(decodeText(bytes, encoding));
  return { ...read, unknownCodePage: isNeeded ? page : undefined };
}

const COMMENT = 999;

export const checkGroupCount = (count: number): void =>
  checkLimit(count, MAX_DXF_GROUPS, "DXF groups, copies included");

/** True for the entities that are texts. Their groups 1 and 3 hold words, whose spaces count. */
export const isText = ({ type }: DxfRecord): boolean => /^(M?TEXT|ATTRIB|ATTDEF)$/.test(type);

function addGroup(records: DxfRecord[], code: number, given: string | number, where: () => string): void {
  const value = typeof given === "string" ? given.trim() : given;
  if (code === 0) checkElementCount(records.push(new DxfRecord(String(value).toUpperCase(), where())));
  else if (code !== COMMENT) {
    const record = records.at(-1);
    if (!record) throw new InputError(`${where()}: this is not a DXF file: it does not start with a section`);
    record.codes.push(code);
    record.values.push((code === 1 || code === 3) && isText(record) ? String(given).replace(/[\r\n]+$/, "") : value);
  }
}

function readText(text: string): Omit<Records, "unknownCodePage"> {
  const { length } = text.trimEnd();
  const records: DxfRecord[] = [];
  let [at, line, groups] = [0, 0, 0];
  const where = (): string => `line ${line}`;
  const nextLine = (): string => {
    const start = at;
    at = text.indexOf("\n", start) + 1 || text.length;
    line++;
    return text.slice(start, at);
  };
  while (at < length && records.at(-1)?.type !== "EOF") {
    checkGroupCount(++groups);
    const code = nextLine().trim();
    if (code === "") continue;
    if (!/^-?\d{1,4}$/.test(code)) {
      const problem = records.length === 0 ? "this is not a DXF file: " : "";
      throw new InputError(`${where()}: ${problem}expected a group code, not ${quote(code)}`);
    }
    if (at < length) addGroup(records, Number(code), nextLine(), where);
  }
  return { records, end: where() };
}

type ValueKind = "text" | "chunk" | "double" | 1 | 2 | 4 | 8;

/**
 * The type that a binary file stores for the group codes below each limit: text, a chunk with a length prefix, a
 * double, or an integer of the given number of bytes.
 */
const VALUE_KINDS: readonly (readonly [number, ValueKind])[] = [
  [10, "text"],
  [60, "double"],
  [90, 2],
  [100, 4],
  [110, "text"],
  [160, "double"],
  [170, 8],
  [210, 2],
  [240, "double"],
  [290, 2],
  [300, 1],
  [310, "text"],
  [320, "chunk"],
  [370, "text"],
  [390, 2],
  [400, "text"],
  [410, 2],
  [420, "text"],
  [430, 4],
  [440, "text"],
  [460, 4],
  [470, "double"],
  [1004, "text"],
  [1005, "chunk"],
  [1010, "text"],
  [1060, "double"],
  [1071, 2],
  [1072, 4],
];

/** Before R13 a group code is one byte, and this value announces a longer one. */
const LONG_CODE = 255;

function readBinary(bytes: Uint8Array, encoding: string | undefined): Omit<Records, "unknownCodePage"> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const records: DxfRecord[] = [];
  let at = BINARY_SIGNATURE.length;
  const hasShortCodes = bytes[at + 1] !== 0;
  const take = (size: number): number => {
    if (size < 0 || at + size > bytes.length) throw new InputError(`byte ${at}: the file is cut short`);
    at += size;
    return at - size;
  };
  const read = (kind: ValueKind): string | number => {
    if (kind === "double") return view.getFloat64(take(8), true);
    if (kind === "chunk") return take(bytes[take(1)]);
    if (kind === "text")
      return decodeBytes(bytes.subarray(take((bytes.indexOf(0, at) + 1 || Infinity) - at), at - 1), encoding);
    if (kind === 1) return bytes[take(1)];
    return kind === 2 ? view.getInt16(take(2), true) : view.getInt32(take(kind), true);
  };
  for (let groups = 1; at < bytes.length && records.at(-1)?.type !== "EOF"; groups++) {
    checkGroupCount(groups);
    const start = at;
    const first = hasShortCodes ? bytes[take(1)] : LONG_CODE;
    const code = first === LONG_CODE ? view.getUint16(take(2), true) : first;
    const kind = VALUE_KINDS.find(([limit]) => code < limit)?.[1];
    if (!kind) throw new InputError(`byte ${start}: ${code} is not a group code`);
    addGroup(records, code, read(kind), () => `byte ${start}`);
  }
  return { records, end: `byte ${at}` };
}
