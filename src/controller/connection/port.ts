/** The controller code reaches the machine only through a port and a clock, so tests can supply their own. */

/** A connection to a controller: a serial port, a socket or a virtual port. */
export interface Port {
  /** Writes the string, one byte for each character. */
  write(bytes: string): void;
  /** `onLine` receives each line without its line feed. `onClose` is called if the connection is lost. */
  listen(onLine: (line: string) => void, onClose: () => void): void;
  /** The number of bytes received so far, including any that are not part of a complete line. */
  readonly received: number;
  close(): Promise<void>;
}

/** Real time, or a simulation of it. */
export interface Clock {
  /** Returns the current time in seconds. */
  now(): number;
  /** Schedules a call, and returns a function that cancels it. */
  after(seconds: number, call: () => void): () => void;
}

export const realClock: Clock = {
  now: () => performance.now() / 1000,
  after(seconds, call) {
    if (seconds <= 0) {
      const immediate = setImmediate(call);
      return () => clearImmediate(immediate);
    }
    const timer = setTimeout(call, 1000 * seconds);
    return () => clearTimeout(timer);
  },
};

/** Grbl acts on these real-time bytes at once. They take no room in its receive buffer and get no `ok`. */
export const REAL_TIME = {
  status: "?",
  hold: "!",
  resume: "~",
  reset: "\x18",
  door: "\x84",
  cancelJog: "\x85",
  feedNormal: "\x90",
  feedUp: "\x91",
  feedDown: "\x92",
  feedUpFine: "\x93",
  feedDownFine: "\x94",
  rapidFull: "\x95",
  rapidHalf: "\x96",
  rapidQuarter: "\x97",
  spindleNormal: "\x99",
  spindleUp: "\x9a",
  spindleDown: "\x9b",
  spindleUpFine: "\x9c",
  spindleDownFine: "\x9d",
} as const;

export type RealTime = keyof typeof REAL_TIME;
