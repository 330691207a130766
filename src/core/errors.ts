/** The user's file, flag or job is at fault. The message names the cause and the place. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A result could not be shown to be right, so it was withheld. */
export class UnsafeError extends Error {
  override readonly name = "UnsafeError";
}

/** Throws the error again, with `place` before its message if it is an input error. */
export function rethrowAt(place: string, error: unknown): never {
  throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
}

/** Runs `read`, putting `place` before the message of any input error. */
export function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    return rethrowAt(place, error);
  }
}

/** What to tell the user of anything thrown. */
export function explain(error: unknown): string {
  const { message } = error as Error;
  return error instanceof InputError || error instanceof UnsafeError ? message : `a fault in hodocam: ${message}`;
}
