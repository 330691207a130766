/** Prints what the commands have in common: diagnostics, tables and progress. */

import { type Diagnostic, describeWarning, groupDiagnostics, type Warning } from "../core/diagnostics.js";
import { asFlag, type SettingNamer, type Worded, wordMessage } from "../core/mentions.js";
import { type Progress, throttleProgress } from "../core/progress.js";

export const EXIT_UNSAFE = 1;
export const EXIT_BAD_INPUT = 2;

/** Removes control characters, so that names from a file cannot send commands to the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

let nameSetting: SettingNamer = asFlag;

/** Sets how this run's messages name settings. By default they name flags. */
export function nameSettingsWith(namer: SettingNamer): void {
  nameSetting = namer;
}

export const wordForCommandLine = (worded: Worded): string => wordMessage(worded, nameSetting);

/** At most this many diagnostics are printed, since a page of them would hide the summary. */
const MAX_WARNINGS = 30;

/** Prints the diagnostics on stderr, grouped and gravest first. Returns them all as `--json` lists them. */
export function printWarnings(warnings: readonly Warning[], hasSeveralOperations = false): Diagnostic[] {
  const grouped = groupDiagnostics(warnings);
  for (const each of grouped.slice(0, MAX_WARNINGS)) {
    const where = hasSeveralOperations && each.operation ? ` [operation ${each.operation}]` : "";
    console.error(`${each.severity}: ${printable(describeWarning(each, nameSetting))}${where}`);
  }
  if (grouped.length > MAX_WARNINGS) console.error(`and ${grouped.length - MAX_WARNINGS} more; --json lists them all`);
  return grouped.map(({ template, groupMessage: _, ...rest }) => ({
    ...rest,
    message: wordForCommandLine({ ...rest, template }),
  }));
}

export type Row = readonly [label: string, text: string];

/** Lays the rows out in two aligned columns. */
export function table(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => printable(label.padEnd(width) + text)).join("\n");
}

/**
 * These are in milliseconds: the wait before the first report, and the time between reports on a terminal or in a log.
 */
const FIRST_REPORT_DELAY = 1000;
const REPORT_INTERVAL = process.stderr.isTTY ? 100 : 2000;

/** Reports on stderr once a run has proved long. An empty task clears the line. */
export function progressPrinter(): Progress {
  return throttleProgress(FIRST_REPORT_DELAY, REPORT_INTERVAL, (text) => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
    else if (text) console.error(text);
  });
}
