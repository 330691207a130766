/** A G-code file read in pieces, and the journal kept beside it. */
import { createHash } from "node:crypto";
import { open, rm } from "node:fs/promises";
import * as z from "zod";
import type { ProgramSource } from "../controller/steps.js";
import { InputError, within } from "../core/errors.js";
import { checkLimit, MAX_TEXT_BYTES } from "../core/limits.js";
import { versionOne } from "../core/quantities.js";
import { parseJson } from "../formats/json.js";
import { decodeText, wideEncoding } from "../formats/text.js";
import { failure, load, writeWhole } from "./files.js";

const CHUNK_SIZE = 1 << 16;
/** Characters. No line of G-code, comments and all, is longer. */
const MAX_LINE_LENGTH = 1e6;

/** Reading fails if the file is not the same as at the first reading, since that is the one that was checked. */
export function programFile(path: string): ProgramSource {
  let stamp: string | undefined;
  return async function* () {
    const fail = (error: unknown): never => {
      throw failure(`read ${path}`, error);
    };
    const file = await open(path).catch(fail);
    try {
      const bytes = new Uint8Array(CHUNK_SIZE);
      let decoder: InstanceType<typeof TextDecoder> | undefined;
      let [rest, lines, read] = ["", 0, 0];
      for (let isAtEnd = false; !isAtEnd; ) {
        const { bytesRead } = await file.read(bytes, 0, CHUNK_SIZE).catch(fail);
        const { size, mtimeMs } = await file.stat();
        read += bytesRead;
        // A pipe or a device has no size, and may never end.
        if (size === 0) within(path, () => checkLimit(read / 1e6, MAX_TEXT_BYTES / 1e6, "MB of text"));
        stamp ??= `${size} ${mtimeMs}`;
        if (stamp !== `${size} ${mtimeMs}`) throw new InputError(`${path} was changed after it had been checked`);
        if (read === 0) throw new InputError(`${path}: the file is empty`);
        isAtEnd = bytesRead === 0;
        decoder ??= new TextDecoder(wideEncoding(bytes) ?? "utf-8");
        const text = rest + decoder.decode(bytes.subarray(0, bytesRead), { stream: !isAtEnd });
        // A CR at the very end may be half of a CRLF.
        const batch = text.split(isAtEnd ? /\r{0,3}\n|\r/ : /\r{0,3}\n|\r(?!\r{0,2}$)/);
        rest = isAtEnd ? "" : (batch.pop() ?? "");
        const binary = batch.findIndex((line) => /\0[^\0]/.test(line));
        if (binary >= 0 || rest.length > MAX_LINE_LENGTH)
          throw new InputError(`${path}: line ${lines + Math.max(0, binary) + 1}: this is binary data, not text`);
        lines += batch.length;
        yield batch;
      }
    } finally {
      await file.close();
    }
  };
}

/** Tells one program from another. */
export async function digestOf(source: ProgramSource): Promise<string> {
  const hash = createHash("sha256");
  for await (const batch of source()) if (batch.length > 0) hash.update(`${batch.join("\n")}\n`);
  return hash.digest("hex");
}

const journalSchema = z.strictObject({
  version: versionOne("journals"),
  /** The digest of the program. */
  program: z.string(),
  resumeLine: z.int().min(1),
  /** The work position from which the first run began, if that is known. */
  startedAt: z.tuple([z.number(), z.number(), z.number()], z.number()).readonly().optional(),
  /** The work position at which the machine came to rest, if it is known to have kept its count. */
  stoppedAt: z.tuple([z.number(), z.number(), z.number()], z.number()).readonly().optional(),
  /** The digest of the height map that was followed, if any. */
  level: z.string().optional(),
});

export type JournalEntry = z.output<typeof journalSchema>;

/** Keeps the line to resume from on the disk, so that it outlives a crash of the host. */
export class Journal {
  /** Why the last write failed, if it did. A job is not stopped for that. */
  writeError: string | undefined;
  private writing = Promise.resolve();
  private next: JournalEntry | undefined;

  constructor(readonly path: string) {}

  /** What an earlier run of this very program left. */
  async read(program: string): Promise<JournalEntry | undefined> {
    const entry = await load(this.path, (bytes) => parseJson(decodeText(bytes), journalSchema)).catch(() => undefined);
    return entry?.program === program ? entry : undefined;
  }

  /** Entries that come faster than the disk are passed over for the latest. */
  write(entry: JournalEntry): Promise<void> {
    this.next = entry;
    this.writing = this.writing.then(async () => {
      const { next } = this;
      this.next = undefined;
      if (!next) return;
      this.writeError = await writeWhole(this.path, `${JSON.stringify(next)}\n`, []).then(
        () => undefined,
        (error: Error) => error.message,
      );
    });
    return this.writing;
  }

  async remove(): Promise<void> {
    await this.writing;
    await rm(this.path, { force: true }).catch(() => undefined);
  }
}
