/** The `ui` command. It starts the workbench's server, and opens its page in a browser. */

import { spawn } from "node:child_process";
import * as z from "zod";
import { number } from "../core/quantities.js";
import { openWorkbench } from "../ui/server.js";
import { type Flags, parseFlags } from "./flags.js";
import { TERMINATION_SIGNALS } from "./terminal.js";

const settingsSchema = z.object({ listen: number(z.number().int().min(0).max(65535)).optional() });

export async function run(input: string | undefined, flags: Flags): Promise<void> {
  const { address, close } = await openWorkbench({ file: input, port: parseFlags(settingsSchema, flags).listen });
  console.log(flags.json ? JSON.stringify({ address }) : address);
  console.error("The workbench is at that address. Ctrl-C ends it, and stops the machine.");
  if (String(flags.open) !== "false") openBrowser(address);
  await new Promise((resolve) => {
    for (const signal of TERMINATION_SIGNALS) process.on(signal, resolve);
  });
  await close();
}

function openBrowser(address: string): void {
  const openers: Partial<Record<string, string[]>> = {
    darwin: ["open"],
    win32: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [command, ...args] = openers[process.platform] ?? ["xdg-open"];
  spawn(command, [...args, address], { stdio: "ignore", detached: true })
    .on("error", () => console.error("No browser could be started; open the address by hand."))
    .unref();
}
