/**
 * A virtual controller on a simulated clock. Hours of machine time pass almost at once, and every run is repeatable.
 */

import { connect, prepare, sourceOf, stream, VirtualPort } from "../../src/index.js";
import { grbl } from "./programs.js";

class SimulatedClock {
  time = 0;
  timers = [];

  now = () => this.time;

  after = (seconds, call) => {
    const timer = { at: this.time + seconds, call };
    this.timers.splice(this.timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return () => {
      timer.call = () => {};
    };
  };

  /** Lets time pass until the promise settles. */
  async run(promise) {
    let isSettled = false;
    const settle = () => {
      isSettled = true;
    };
    promise.then(settle, settle);
    for (const limit = this.time + 1e5; ; ) {
      await new Promise(setImmediate);
      if (isSettled) return promise;
      const timer = this.timers.shift();
      if (!timer || timer.at > limit) throw new Error("it never ends");
      this.time = timer.at;
      timer.call();
    }
  }

  pass(seconds) {
    return this.run(new Promise((resolve) => this.after(seconds, resolve)));
  }
}

/** True for the sender's own queries, as opposed to the lines of a program. */
const isSenderQuery = (code) => /^(\$[GI$#]|G4P0|)$/.test(code);

/** `onLine(code, count)` is called as the controller reads each program line, and may return an error number. */
export function testBench({ machine = grbl, onLine, ...options } = {}) {
  const clock = new SimulatedClock();
  const [received, moves] = [[], []];
  const port = new VirtualPort(machine, {
    clock,
    onLine(code) {
      if (isSenderQuery(code)) return undefined;
      received.push(code);
      return onLine?.(code, received.length);
    },
    onMoved: (code, motion) => moves.push({ code, ...motion, modes: port.firmware.interpreter.modes }),
    ...options,
  });
  const bench = {
    clock,
    port,
    firmware: port.firmware,
    received,
    moves,
    controller: undefined,
    async connect(more = {}) {
      bench.controller = await clock.run(connect(port, machine, { clock, ...more }));
      return bench.controller;
    },
    async prepare(gcode, more = {}) {
      return clock.run(prepare(bench.controller ?? (await bench.connect()), sourceOf([gcode].flat().join("\n")), more));
    },
    async stream(gcode, more = {}) {
      return clock.run(stream(await bench.prepare(gcode, more), more));
    },
  };
  return bench;
}

/** Line n moves to X = n, so a position identifies its line. */
export const zigzag = (count, feed = 3000) => Array.from({ length: count }, (_, i) => `G1X${i + 1}Y${i % 2}F${feed}`);
