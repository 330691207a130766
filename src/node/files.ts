/** Reads and writes whole files. */

import { chmod, open, readdir, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type HeightGrid, heightGridSchema } from "../controller/setup/height-grid.js";
import { InputError, rethrowAt } from "../core/errors.js";
import { limitError, MAX_FILE_BYTES, MAX_SMALL_FILE_BYTES } from "../core/limits.js";
import { respellName } from "../core/spelling.js";
import { suggest } from "../core/validate.js";
import { decodeText } from "../formats/text/decode.js";
import { parseJson } from "../formats/text/json.js";
import { type Job, mapFiles } from "../job/job.js";
import { parseJobFile } from "../job/job-file.js";
import { machineFromSettings, parseSettings } from "../tooling/grbl-settings.js";
import { type Machine, machineSchema } from "../tooling/machine.js";

/** The path of a file or folder that comes with hodocam. */
export const inPackage = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const MACHINES = inPackage("machines");

const ERROR_REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the disk is read-only",
  EADDRINUSE: "it is in use",
  ENOSPC: "the disk is full",
};

export function systemError(action: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action}: ${ERROR_REASONS[code] ?? message}`);
}

/** A pipe or a device is read this many bytes at a time. */
const CHUNK_BYTES = 2 ** 20;

/**
 * Returns undefined if the file has more than `maxBytes` bytes. A pipe or a device has no size and may never end, so it
 * is read in chunks.
 */
async function readUpTo(path: string, maxBytes: number): Promise<Uint8Array | undefined> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.isFile()) return stats.size > maxBytes ? undefined : await file.readFile();
    const chunks: Uint8Array[] = [];
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let size = 0; size <= maxBytes; ) {
      const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES);
      if (bytesRead === 0) return Buffer.concat(chunks);
      chunks.push(buffer.slice(0, bytesRead));
      size += bytesRead;
    }
    return undefined;
  } finally {
    await file.close();
  }
}

/** Reads a file of at most `maxBytes`, and parses it. Any input error names the file. */
export async function loadFile<T>(
  path: string,
  parse: (bytes: Uint8Array) => T | Promise<T>,
  maxBytes = MAX_FILE_BYTES,
): Promise<T> {
  const bytes = await readUpTo(path, maxBytes).catch((error) => {
    throw systemError(`read ${path}`, error);
  });
  try {
    if (!bytes) throw limitError(maxBytes / 1e6, "MB for such a file");
    return await parse(bytes);
  } catch (error) {
    return rethrowAt(path, error);
  }
}

/** Bundled machines have plain names. */
export const isPath = (name: string): boolean => /[./\\]/.test(name);

/** Resolves a file name that a job gives. The name of a bundled machine is returned as it is. */
export const besideJob = (jobPath: string, file: string): string =>
  isAbsolute(file) || !isPath(file) ? file : join(dirname(jobPath), file.replaceAll("\\", "/"));

/** Reads a job file. The paths in the result are relative to the working folder instead of the job file. */
export async function readJob(path: string): Promise<Job> {
  const job = await loadFile(path, parseJobFile, MAX_SMALL_FILE_BYTES);
  return mapFiles(job, (file) => besideJob(path, file));
}

export async function bundledMachines(): Promise<string[]> {
  return (await readdir(MACHINES)).map((file) => basename(file, ".json"));
}

/** Reads a height map, as `hodocam level` saves it. */
export function readHeightGrid(path: string): Promise<HeightGrid> {
  return loadFile(path, (bytes) => parseJson(decodeText(bytes), heightGridSchema), MAX_SMALL_FILE_BYTES);
}

/**
 * Reads a bundled machine by its name, or a profile or a saved `$$` listing by its path. A listing overrides the
 * settings of `grbl`.
 */
export async function readMachine(given: string): Promise<Machine> {
  const names = await bundledMachines();
  const isFile = isPath(given) || !!(await stat(given).catch(() => undefined));
  const machine = isFile ? given : respellName(given, names);
  const isBundled = names.includes(machine);
  if (!isBundled && !isFile) {
    throw new InputError(`there is no machine "${machine}"${suggest(machine, names)}`);
  }
  const parse = async (bytes: Uint8Array): Promise<Machine> => {
    const text = decodeText(bytes);
    if (isBundled || /\.json$/i.test(machine)) return parseJson(text, machineSchema);
    return machineFromSettings(parseSettings(text), await readMachine("grbl"), basename(machine));
  };
  return loadFile(isBundled ? join(MACHINES, `${machine}.json`) : machine, parse, MAX_SMALL_FILE_BYTES);
}

/** Reads a whole program as text, in whichever encoding it was saved. */
export function readGcode(path: string): Promise<string> {
  return loadFile(path, (bytes) => decodeText(bytes));
}

/** Reads the bundled script of the 3D viewer, for `toHtml`. */
export function readViewerScript(): Promise<string> {
  return readFile(inPackage("dist/viewer.bundle.js"), "utf8");
}

/** Writes a file atomically. It refuses to overwrite any of the `inputs`. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const [existing, ...sources] = await Promise.all(
    [path, ...inputs].map((file) => stat(file ?? "").catch(() => undefined)),
  );
  if (existing?.isFile() && sources.some((source) => source?.ino === existing.ino && source.dev === existing.dev)) {
    throw new InputError(`cannot write ${path}: it is an input, and would be lost`);
  }
  // A device or a pipe cannot be replaced, only written to.
  const target = existing?.isFile() ? await realpath(path) : path;
  const temporary =
    existing && !existing.isFile() ? target : join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    await writeFile(temporary, content, { flush: temporary !== target });
    if (temporary === target) return;
    if (existing) await chmod(temporary, existing.mode);
    await rename(temporary, target);
  } catch (error) {
    if (temporary !== target) await rm(temporary, { force: true }).catch(() => undefined);
    throw systemError(`write ${path}`, error);
  }
}
