import { formatXY } from "./format.js";

/** Something that the user should know before cutting. `at` is in the coordinates of the result. */
export interface Warning {
  readonly message: string;
  readonly at?: { readonly x: number; readonly y: number };
}

export function describeWarning({ message, at }: Warning): string {
  return at ? `${message} (at ${formatXY(at)})` : message;
}

export function distinct(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
}
