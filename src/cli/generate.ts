import { describeSelection } from "../drawing/select.js";
import { InputError } from "../errors.js";
import { readArtwork, readMachine, writeWhole } from "../files.js";
import { generate, type OperationReport } from "../generate.js";
import { sizeOf } from "../geometry/box.js";
import { describeTool } from "../job/job.js";
import { count, duration, extent, figure } from "../words.js";
import { type Flags, jobFrom } from "./flags.js";
import { printWarnings, type Row, table } from "./output.js";

export async function run(input: string | undefined, flags: Flags): Promise<void> {
  if (/\.(svg|dxf|json|ttf|otf)$/i.test(flags.output ?? ""))
    throw new InputError(`--output: ${flags.output} is no name for G-code; try .nc`);
  const job = await jobFrom(input, flags);
  const machine = await readMachine(job.machine);
  const drawing = await readArtwork(job);
  const { gcode, lines, seconds, box, operations, warnings } = generate(job, drawing, machine);
  const { output } = flags;
  if (output) await writeWhole(output, gcode, [input, job.drawing, job.machine]);
  printWarnings(warnings);

  const size = sizeOf(box);
  const deviation = Math.max(...operations.map((operation) => operation.deviation));
  const { tool, tolerance, origin } = job;
  if (flags.json) {
    const settings = { machine: machine.name, tool, origin, tolerance };
    console.log(
      JSON.stringify({
        lines,
        seconds,
        size,
        units: drawing.units,
        ...settings,
        deviation,
        operations,
        warnings,
        ...(output ? {} : { gcode }),
      }),
    );
    return;
  }
  const summary = table([
    ["Drawing", `${job.drawing ?? "text"}, ${extent(size)}`],
    ["Units", drawing.units.reason],
    ["Setup", `machine ${machine.name}, origin ${origin}, Z0 on top of the stock, safe Z ${figure(job.safeZ)}`],
    ["Tool", describeTool(tool)],
    ...operations.flatMap(rowsOf),
    ["Time", duration(seconds)],
    ["Verified", `worst deviation ${figure(deviation, 4)} mm, tolerance ${figure(tolerance, 4)} mm`],
    ["Wrote", `${output ?? "standard output"}, ${count(lines, "line")}`],
  ]);
  if (output) console.log(summary);
  else {
    process.stdout.write(gcode);
    console.error(summary);
  }
}

function rowsOf(report: OperationReport, index: number): Row[] {
  const { op, depth, passes, direction, feed, feedAt, plunge, rpm, cuts, length } = report;
  return [
    [
      `Cut ${index + 1}`,
      `${[op, describeSelection(report.select)].filter(Boolean).join(" ")}, ${figure(depth)} mm deep in ${count(passes, "pass", "passes")}, ${direction}; ${count(cuts, "path")}, ${figure(length, 0)} mm in all`,
    ],
    ["", `feed ${figure(feed, 1)} at the ${feedAt}, plunge ${figure(plunge, 1)} mm/min, ${figure(rpm, 0)} rpm`],
  ];
}
