import { describeWarning, type Warning } from "../warning.js";

/** Names from a file must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** So many warnings are shown; a page of them would hide the summary. */
const MOST_WARNINGS = 30;

export function printWarnings(warnings: readonly Warning[]): void {
  for (const warning of warnings.slice(0, MOST_WARNINGS))
    console.error(`warning: ${printable(describeWarning(warning))}`);
  if (warnings.length > MOST_WARNINGS)
    console.error(`warning: and ${warnings.length - MOST_WARNINGS} more; --json lists them all`);
}

export type Row = readonly [label: string, text: string];

/** Two aligned columns. */
export function table(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => printable(label.padEnd(width) + text)).join("\n");
}
