/** The `test-card` command. It writes a laser's test card as G-code, or as a job to edit. */

import { InputError } from "../core/errors.js";
import { formatCount, formatDuration, formatFeed, formatNumber, formatSize } from "../core/format.js";
import { splitList } from "../core/quantities.js";
import { isJobFile } from "../formats/file-names.js";
import { generate } from "../generate/generate.js";
import { sizeOf } from "../geometry/primitives/box.js";
import { testCard, testCardSchema } from "../job/test-card.js";
import { readArtwork } from "../node/artwork.js";
import { readMachine, writeAtomically } from "../node/files.js";
import { saveJob } from "../node/save-job.js";
import { type Flags, parseFlags } from "./flags.js";
import { printWarnings, table } from "./output.js";

export async function run(_: string | undefined, flags: Flags): Promise<void> {
  const { output, powers, feeds, json } = flags;
  const lists = { powers: powers && splitList(powers), feeds: feeds && splitList(feeds) };
  const job = testCard(parseFlags(testCardSchema, { ...flags, ...lists }));
  const machine = await readMachine(job.machine);
  if (!machine.laser)
    throw new InputError(`--machine: a test card is for a laser, and ${machine.name} is not in laser mode`);
  const {
    gcode,
    lines,
    seconds,
    box,
    operations,
    verdict,
    warnings: found,
  } = generate(job, await readArtwork(job), machine);
  if (output)
    await (isJobFile(output) ? saveJob(output, job, undefined) : writeAtomically(output, gcode, [job.machine]));
  const warnings = printWarnings(found);
  if (json) {
    console.log(
      JSON.stringify({
        lines,
        seconds,
        size: sizeOf(box),
        verdict,
        warnings,
        ...(output ? { files: [output] } : { gcode }),
      }),
    );
    return;
  }
  const squares = operations.slice(1);
  const summary = table([
    ["Card", `${formatCount(squares.length, "square")}, ${formatSize(sizeOf(box), 1)}, on ${machine.name}`],
    ["Powers", [...new Set(squares.map(({ power }) => `${formatNumber(power)}%`))].join(", ")],
    ["Feeds", [...new Set(squares.map(({ feed }) => formatFeed(feed, 0)))].join(", ")],
    ["Time", formatDuration(seconds)],
    ["Wrote", output ?? "standard output"],
  ]);
  if (!output) process.stdout.write(gcode);
  (output ? console.log : console.error)(summary);
}
