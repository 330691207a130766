/** An error as plain data, so that it can pass from the CAM thread to the server, and from there to the page. */

import { Fault } from "../controller/connection/link.js";
import type { Warning } from "../core/diagnostics.js";
import { errorMessage, UserError } from "../core/errors.js";
import type { Worded } from "../core/mentions.js";

export interface Failure extends Worded {
  /** What went wrong with the controller, if the error is its fault. */
  readonly faultKind?: string | undefined;
  /** The warnings that had been found before it. */
  readonly warnings?: readonly Warning[] | undefined;
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof UserError)) return { message: errorMessage(error) };
  const { message, template, warnings } = error;
  return { message, template, warnings, faultKind: error instanceof Fault ? error.kind : undefined };
}
