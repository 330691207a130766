/** The `ports`, `machines` and `machines import` commands. */

import { basename } from "node:path";
import { warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { bundledMachines, readMachine, writeAtomically } from "../node/files.js";
import { listPorts } from "../node/transports.js";
import type { Flags } from "./flags.js";
import { printWarnings, table } from "./output.js";
import { withSession } from "./session.js";

export async function runPorts(flags: Flags): Promise<void> {
  const devices = await listPorts().catch((error: Error) => {
    printWarnings([warning("ports-not-listed", error.message)]);
    return [];
  });
  const ports = [
    ...devices,
    { path: "virtual", description: "a simulated Grbl 1.1, for trying things with no machine" },
  ];
  console.log(
    flags.json ? JSON.stringify({ ports }) : table(ports.map(({ path, description }) => [path, description])),
  );
}

export async function runMachines(action: string | undefined, flags: Flags): Promise<void> {
  if (action === undefined) {
    const machines = await Promise.all((await bundledMachines()).map(readMachine));
    console.log(
      flags.json ? JSON.stringify({ machines }) : table(machines.map(({ name, description }) => [name, description])),
    );
    return;
  }
  const { output = "machine.json", port } = flags;
  if (action !== "import" || !port)
    throw new InputError('to save a profile from a controller, use "hodocam machines import --port PORT"');
  if (!/\.json$/i.test(output)) throw new InputError(`--output: ${output} must end in .json`);
  const { machine, version } = await withSession(flags, async ({ controller }) => controller);
  const profile = {
    ...machine,
    name: basename(output).replace(/\.json$/i, ""),
    description: `From the settings of a ${version} controller`,
  };
  await writeAtomically(output, `${JSON.stringify(profile, undefined, 2)}\n`, []);
  console.log(flags.json ? JSON.stringify(profile) : `Wrote ${output}; use it with --machine ${output}`);
}
