/** Reads a G-code file in chunks, and keeps the journal from which an interrupted run can be resumed. */

import { createHash } from "node:crypto";
import { open, rm } from "node:fs/promises";
import * as z from "zod";
import type { ProgramSource } from "../controller/streaming/steps.js";
import { InputError, within } from "../core/errors.js";
import { checkLimit, MAX_TEXT_BYTES } from "../core/limits.js";
import { versionOne } from "../core/quantities.js";
import { decodeText, detectUtf16 } from "../formats/text/decode.js";
import { parseJson } from "../formats/text/json.js";
import { loadFile, systemError, writeAtomically } from "./files.js";

/** The file is read this many bytes at a time. */
const CHUNK_SIZE = 1 << 16;
/** A line of more than this many characters, including comments, is assumed to be binary data. */
const MAX_LINE_LENGTH = 1e6;

/**
 * Returns a source that reads the file. A later pass fails if the file has changed since the first pass, because only
 * that version was checked.
 */
export function programFile(path: string): ProgramSource {
  let stamp: string | undefined;
  return async function* () {
    const fail = (error: unknown): never => {
      throw systemError(`read ${path}`, error);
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
        decoder ??= new TextDecoder(detectUtf16(bytes) ?? "utf-8");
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

/** Returns a SHA-256 digest that identifies the program. */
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
  /** The work position at which the machine came to rest, if it is known to have lost no steps. */
  stoppedAt: z.tuple([z.number(), z.number(), z.number()], z.number()).readonly().optional(),
  /** The digest of the height map that was followed, if any. */
  level: z.string().optional(),
});

export type JournalEntry = z.output<typeof journalSchema>;

/** Stores the line to resume from on disk, so that it survives a crash of the host. */
export class Journal {
  /** The reason that the last write failed, if it did. A failed write does not stop the job. */
  writeError: string | undefined;
  private writing = Promise.resolve();
  private next: JournalEntry | undefined;

  constructor(readonly path: string) {}

  /** Returns the entry that an earlier run left, if it is for the program with this digest. */
  async read(program: string): Promise<JournalEntry | undefined> {
    const entry = await loadFile(this.path, (bytes) => parseJson(decodeText(bytes), journalSchema)).catch(
      () => undefined,
    );
    return entry?.program === program ? entry : undefined;
  }

  /** Writes an entry. If entries arrive faster than the disk can take them, only the latest is written. */
  write(entry: JournalEntry): Promise<void> {
    this.next = entry;
    this.writing = this.writing.then(async () => {
      const { next } = this;
      this.next = undefined;
      if (!next) return;
      this.writeError = await writeAtomically(this.path, `${JSON.stringify(next)}\n`, []).then(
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
