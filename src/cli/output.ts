import { describeWarning, type Warning } from "../core/diagnostics.js";
import { type Progress, throttled } from "../core/progress.js";

export const EXIT_UNSAFE = 1;
export const EXIT_BAD_INPUT = 2;

/** Names from a file must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** So many warnings are shown; a page of them would hide the summary. */
const MAX_WARNINGS = 30;

export function printWarnings(warnings: readonly Warning[]): void {
  for (const warning of warnings.slice(0, MAX_WARNINGS))
    console.error(`warning: ${printable(describeWarning(warning))}`);
  if (warnings.length > MAX_WARNINGS)
    console.error(`warning: and ${warnings.length - MAX_WARNINGS} more; --json lists them all`);
}

export type Row = readonly [label: string, text: string];

/** Two aligned columns. */
export function table(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => printable(label.padEnd(width) + text)).join("\n");
}

/** Milliseconds before the first report, and between reports: on a terminal, and in a log. */
const QUIET = 1000;
const REPORT_INTERVAL = process.stderr.isTTY ? 100 : 2000;

/** Reports on stderr once a run has proved long. An empty task clears the line. */
export function progressPrinter(): Progress {
  return throttled(QUIET, REPORT_INTERVAL, (text) => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
    else if (text) console.error(text);
  });
}
