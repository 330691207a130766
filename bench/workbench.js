// Measures the time from a keystroke in the tool's diameter to the frame that shows the new toolpath, and to the result
// of its verification. This needs Chromium.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";

const RUNS = 15;

const root = `${import.meta.dirname}/..`;
const server = spawn(process.execPath, [`${root}/dist/hodocam.js`, "ui", `${root}/bench/lettering.svg`, "--no-open"]);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
await page.goto(String((await once(server.stdout, "data"))[0]).trim());
await page.getByText("✓ Verified").waitFor();

const runs = [];
for (let i = 1; i <= RUNS; i++) {
  const times = await page.getByLabel("Diameter").evaluate(
    async (input, diameter) => {
      const frame = () => new Promise(requestAnimationFrame);
      const start = performance.now();
      /** Whatever is in the document at one frame has been painted by the next, so this waits one frame more. */
      const shown = async (selector) => {
        while (!document.querySelector(selector)) await frame();
        await frame();
        return performance.now() - start;
      };
      Object.assign(input, { value: diameter }).dispatchEvent(new Event("input"));
      return [await shown(`.track[data-width="${diameter}"]`), await shown(".verdict .good")];
    },
    2 + i / 8,
  );
  runs.push(times);
}
for (const [k, what] of ["redrawn", "verified"].entries()) {
  const times = runs.map((run) => Math.round(run[k]));
  console.log(
    `${what}: median ${times.toSorted((a, b) => a - b)[RUNS >> 1]} ms, first ${times[0]} ms, worst ${Math.max(...times)} ms`,
  );
}
await browser.close();
server.kill();
