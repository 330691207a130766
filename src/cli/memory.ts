/** V8 lets its heap grow to four times what is live before it collects. For a large drawing that comes to gigabytes. */
import { sumBy } from "../core/collections.js";
import type { Drawing } from "../drawing/drawing.js";
import type { Job } from "../job/job.js";
import { readArtwork } from "../node/files.js";

/** Curves. Below this, the time that more collections take matters more than the room. */
const LARGE_DRAWING_CURVES = 50_000;
const HEAP_GROWTH_PERCENT = 30;

/** Reads a job's drawing, and holds the heap down from then on if it is large. */
export async function artworkFor(job: Job): Promise<Drawing> {
  const drawing = await readArtwork(job);
  if (sumBy(drawing.outlines, ({ curves }) => curves.length) >= LARGE_DRAWING_CURVES)
    process.getBuiltinModule("node:v8").setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  return drawing;
}
