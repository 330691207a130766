import { defineConfig } from "vitest/config";

// The limit only catches a hang: no test is timed.
export default defineConfig({
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, chaiConfig: { truncateThreshold: 0 } },
});
