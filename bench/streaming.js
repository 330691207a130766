// Streams a million lines from a file to the virtual controller, and shows that memory use stays constant.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, prepare, programFile, readMachine, stream, VirtualPort } from "../dist/index.js";

const LINES = 1e6;
const folder = mkdtempSync(join(tmpdir(), "hodocam-"));
const path = join(folder, "long.nc");
for (let first = 0; first < LINES; first += 1e4) {
  const lines = Array.from({ length: 1e4 }, (_, i) => `G1 X${(first + i) % 200} Y${i % 2} F3000\n`);
  writeFileSync(path, lines.join(""), { flag: "a" });
}

const megabytes = [];
let linesReceived = 0;
function onLine() {
  if (++linesReceived % (LINES / 5) !== 0) return;
  globalThis.gc();
  megabytes.push((process.memoryUsage().heapUsed / 2 ** 20).toFixed(1));
}

const machine = await readMachine("grbl");
const controller = await connect(new VirtualPort(machine, { speed: Infinity, onLine }), machine);
const { acknowledged, error } = await stream(await prepare(controller, programFile(path)));
await controller.link.close();
rmSync(folder, { recursive: true });
if (error) throw new Error(error.message);
console.log(`${acknowledged} lines; live heap at each fifth of them: ${megabytes.join(", ")} MB`);
