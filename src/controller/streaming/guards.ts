/** The checks that both the command line and the workbench make before they start or resume a job. */

import { InputError } from "../../core/errors.js";
import { formatPosition } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import { addScaled, length3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { type Controller, type Snapshot, takeSnapshot } from "../connection/connect.js";
import { Fault } from "../connection/link.js";
import type { Outcome } from "./streamer.js";

/**
 * Throws if the controller's laser mode does not suit the job. `isLaser` is undefined for plain G-code, which passes.
 */
export function requireMatchingLaserMode({ machine }: Controller, isLaser: boolean | undefined): void {
  if (isLaser === undefined || isLaser === machine.laser) return;
  throw new InputError(
    isLaser
      ? "the job is for a laser, but without laser mode the beam would stay on during rapids; set $32=1"
      : "the job is for a router, but in laser mode the spindle would stop during rapids; set $32=0",
  );
}

/**
 * Two reported positions within this many millimetres count as the same. A report in inches is rounded to 0.0025 mm on
 * each axis.
 */
const POSITION_TOLERANCE = 0.01;

/**
 * Throws if the controller seems to have restarted since the job stopped at `stoppedAt`. After a restart it reads
 * machine zero wherever the tool is, so its stored work zero is no longer valid.
 */
export function requirePositionKept(stoppedAt: Vec3 | undefined, { status }: Snapshot): void {
  if (status.machine.some((value) => value !== 0)) return;
  if (stoppedAt && length3(addScaled(status.work, stoppedAt, -1)) <= POSITION_TOLERANCE) return;
  const ifUnmoved = stoppedAt
    ? `If the tool has not moved since it stopped, "hodocam zero ${formatPosition(stoppedAt).toLowerCase()}" restores the zero. Otherwise home`
    : "Home";
  throw new Fault(
    "refused",
    `the controller is at machine zero, so it has restarted and lost its position since the job stopped. ${ifUnmoved} the machine or set its zero again, and resume with ${mention("zeroed")}`,
  );
}

/**
 * Returns the work position at which the machine stopped, in the coordinates that the next connection will find.
 * Returns undefined after an alarm or a reset, since the motors may have lost steps.
 */
export async function stopPosition(
  controller: Controller,
  error: NonNullable<Outcome["error"]>,
): Promise<Vec3 | undefined> {
  if (!error.isStopped || error.kind === "alarm" || error.kind === "reset") return undefined;
  const status = (await takeSnapshot(controller).catch(() => undefined))?.status;
  return status?.state === "Idle" ? status.work : undefined;
}
