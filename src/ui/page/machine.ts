/** The machine as the server last described it. */

import { computed, signal } from "@preact/signals";
import { type Axis, JOGGING, type MachineState } from "../protocol.js";

export const machine = signal<MachineState>({});
export const log = signal<readonly string[]>([]);

/** Whether the machine may be jogged, zeroed or probed now. */
export const isFree = computed(() => {
  const { connection, run, busy } = machine.value;
  return !!connection && (!run || !!run.isFree) && (!busy || busy === JOGGING);
});

export const axes = computed(() => [...(machine.value.connection?.axes ?? "xyz")] as Axis[]);
