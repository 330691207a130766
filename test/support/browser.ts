/** Finds and launches Chromium for the tests that need a browser. */

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
if (!executablePath) console.warn("Skipping the browser tests: no Chromium is on the PATH, and CHROMIUM is not set.");

export const hasBrowser = executablePath !== undefined;

/** Launches a browser that closes when the test ends. */
export async function openBrowser() {
  const browser = await chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader"] });
  onTestFinished(() => browser.close());
  return browser;
}
