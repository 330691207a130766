import { expect, test } from "vitest";
import { jobJsonSchema } from "../../src/index.js";

test("the published JSON Schema is the one that checks jobs; `npx vitest run -u` rewrites it", async () => {
  await expect(`${JSON.stringify(jobJsonSchema(), null, 2)}\n`).toMatchFileSnapshot("../../schemas/job.schema.json");
});
