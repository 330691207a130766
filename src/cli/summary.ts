/** The summary that `generate` prints. */

import { groupBy, sumBy } from "../core/collections.js";
import type { Diagnostic } from "../core/diagnostics.js";
import { displayUnits } from "../core/display-units.js";
import {
  formatCount,
  formatDuration,
  formatFeed,
  formatLength,
  formatMeasure,
  formatNumber,
  formatSize,
} from "../core/format.js";
import { capitalise } from "../core/text.js";
import { risksIn } from "../core/verdict.js";
import { type Drawing, isBlank } from "../drawing/drawing.js";
import { describeSelection } from "../drawing/select.js";
import { TURNS } from "../gcode/setup-notes.js";
import type { OperationReport, Program } from "../generate/program.js";
import { sizeOf } from "../geometry/primitives/box.js";
import { chipLoadOf } from "../job/cutter-load.js";
import { type Job, titleOf } from "../job/job.js";
import { hasTabs, stepoverOf } from "../operations/common-params.js";
import { definitionOf } from "../operations/registry.js";
import { fileNameOf, originOf } from "../setup/layout.js";
import { describeWire } from "../simulate/describe.js";
import { describeFeed } from "../simulate/feed-meter.js";
import type { Machine } from "../tooling/machine.js";
import { describeTool } from "../tooling/tool.js";
import type { Row } from "./output.js";

/** A job that has been generated. Without `files`, its one program went to the standard output. */
export interface GeneratedJob {
  readonly job: Job;
  readonly drawing: Drawing;
  readonly machine: Machine;
  readonly programs: readonly Program[];
  readonly files: readonly string[];
  readonly isPerTool: boolean;
}

export function summaryOf(generated: GeneratedJob, warnings: readonly Diagnostic[]): Row[] {
  const { job, drawing, machine, programs, files, isPerTool } = generated;
  const [{ box, wire }] = programs;
  const deviation = Math.max(...programs.flatMap(({ operations }) => operations.map((each) => each.deviation)));
  const label = job.parts?.length ? "Parts" : isBlank(drawing) && !machine.wire ? "Area" : "Drawing";
  const zero = `, Z0 ${job.zZero === "bed" ? "at the bed, under" : "on top of"} the stock, safe Z ${formatMeasure(job.safeZ)}${job.zZero === "bed" ? " above it" : ""}`;
  const setups = [...groupBy(programs, ({ sheet, setup }) => `${sheet} ${setup}`).values()];
  return [
    [
      label,
      `${job.parts?.length ? titleOf(job) : (job.drawing ?? titleOf(job))}, ${formatSize(sizeOf(box))}${drawing.model ? `, ${formatLength(drawing.model.height)} high` : ""}`,
    ],
    ...unitRows(job, drawing),
    ...stockRows(job),
    ["Setup", `machine ${machine.name}, origin ${originOf(job)}${machine.laser || machine.wire ? "" : zero}`],
    ...(wire ? describeWire(wire.setup) : []),
    ...setups.flatMap((own) => [
      ...setupRows(own[0], job),
      ...operationRows(
        own.flatMap(({ operations }) => operations),
        machine,
      ),
    ]),
    ["Time", formatDuration(sumBy(programs, ({ seconds }) => seconds))],
    ...[...new Set(programs.map(({ feed }) => describeFeed(feed)))].map((text): Row => ["Feed", text]),
    verdictRow(warnings, `worst deviation ${formatLength(deviation, 4)}, tolerance ${formatLength(job.tolerance, 4)}`),
    ...programs.map(({ lines, seconds, operations }, i): Row => {
      const details = [
        files[i] ?? "standard output",
        formatCount(lines, "line"),
        setups.length > 1 && formatDuration(seconds),
        isPerTool && `for the ${describeTool(operations[0].tool)}`,
      ];
      return ["Wrote", details.filter(Boolean).join(", ")];
    }),
  ];
}

/** The units of every file are stated, since they may have been guessed. */
function unitRows({ drawing: own, parts = [] }: Job, drawing: Drawing): Row[] {
  const ofParts = parts.flatMap((part, i) =>
    part.drawing ? [`${fileNameOf(part.drawing)}: ${drawing.parts?.[i].units.reason}`] : [],
  );
  return [...new Set([...(own || parts.length === 0 ? [drawing.units.reason] : []), ...ofParts])].map((text, i) => [
    i === 0 ? "Units" : "",
    text,
  ]);
}

function stockRows({ stock: { size, thickness, material }, clamps = [] }: Job): Row[] {
  const facts = [
    material,
    size && formatSize(size),
    thickness && `${formatLength(thickness)} thick`,
    clamps.length > 0 && formatCount(clamps.length, "clamp"),
  ];
  return size || material ? [["Stock", facts.filter(Boolean).join(", ")]] : [];
}

function setupRows({ sheet, sheets = 1, setup, parts = 0 }: Program, { flip }: Job): Row[] {
  const isFirst = setup === (flip?.first ?? "top");
  const side = isFirst
    ? "cut first"
    : `cut after the stock is turned over ${TURNS[flip?.axis ?? "y"]}, with the zero where it was`;
  return [
    ...((sheets > 1 || parts > 1) && isFirst
      ? [[sheets > 1 ? `Sheet ${sheet}` : "Sheet", formatCount(parts, "part")] as const]
      : []),
    ...(flip ? [[capitalise(setup ?? "top"), side] as const] : []),
  ];
}

/** A 3D operation is cut once for each copy of a model, and is listed once for all that are alike. */
function operationRows(reports: readonly OperationReport[], machine: Machine): Row[] {
  const alike = groupBy(reports, (report) =>
    definitionOf(report.op).input === "model" ? JSON.stringify(rowsOf(report, machine)) : report,
  );
  return [...alike.values()].flatMap((same) => {
    const [[label, text], ...others] = rowsOf(same[0], machine);
    return [[label, same.length > 1 ? `${text}; for each of ${same.length} copies` : text], ...others];
  });
}

function verdictRow(warnings: readonly Diagnostic[], accuracy: string): Row {
  const [risks, accepted] = [risksIn(warnings), warnings.filter((each) => each.accepted)].map((some) => [
    ...new Set(some.map(({ code }) => code)),
  ]);
  if (risks.length > 0)
    return [
      "CHECK",
      `${formatCount(risks.length, "risk")} to look at before you cut: ${risks.join(", ")}; ${accuracy}`,
    ];
  return ["Verified", accuracy + (accepted.length > 0 ? `; you accept ${accepted.join(", ")}` : "")];
}

function widthRows({ peakWidth, tool, strategy, stepover }: OperationReport): Row[] {
  if (peakWidth === undefined) return [];
  const ofTool = (width: number): string =>
    `${formatLength(width, 2)} (${formatNumber((100 * width) / tool.diameter, 0)}%)`;
  return [["", `${strategy}, stepover ${ofTool(stepoverOf(stepover, tool))}; peak width of cut ${ofTool(peakWidth)}`]];
}

function rowsOf(report: OperationReport, machine: Machine): Row[] {
  const { number, op, tool, depth, passes, direction, feed, feedAt, plunge, rpm, cuts, length, stockToLeave, finish } =
    report;
  const definition = definitionOf(op);
  const what = [report.isFloor ? "floor" : report.isDowels ? "dowel holes" : op, describeSelection(report.select)]
    .filter(Boolean)
    .join(" ");
  const feedText = displayUnits() === "in" ? formatFeed(feed) : formatNumber(feed, 1);
  const levels = formatCount(passes, "pass", "passes");
  const extras = [
    report.slowDown && report.strategy !== "adaptive" && !machine.laser && "slower where the cut is wide",
    report.startDepth > 0 && `from ${formatLength(report.startDepth)} down`,
    report.rest && "rest machining",
    report.openEdges && "open edges",
    stockToLeave > 0 &&
      !report.isFloor &&
      `${formatLength(stockToLeave)} ${finish ? "for a finishing pass" : `left on the ${definition.input === "model" ? "model" : "walls"}`}`,
    hasTabs(report) && `tabs ${formatLength(report.tabWidth)} wide`,
    report.lead > 0 && "leads",
    report.corners !== "round" && `${report.corners}s`,
  ].filter(Boolean);
  const rest = extras.map((extra) => `; ${extra}`).join("");
  if (definition.input === "sections")
    return [
      [
        "Cut",
        `kerf ${formatLength(tool.diameter)}, heat ${formatNumber(report.power)}%; ${formatLength(length, 0)} on the faster face, at feed ${feedText}`,
      ],
    ];
  if (definition.isScanned)
    return [
      [`Cut ${number}`, `${what}, ${definition.describePasses?.({ ...report }, levels, tool)}`],
      [
        "",
        `power ${report.minPower && report.tones === "grey" ? `${formatNumber(report.minPower)} to ` : ""}${formatNumber(report.power)}%, feed ${feedText}; ${formatCount(cuts, "scan line")}`,
      ],
    ];
  if (machine.laser)
    return [
      [
        `Cut ${number}`,
        `${what}, kerf ${formatLength(tool.diameter)}, ${levels} at ${formatNumber(report.power)}% and feed ${feedText}; ${formatCount(cuts, "path")}${rest}`,
      ],
    ];
  const chip = chipLoadOf({ operation: report, definition, tool }, machine);
  const how = definition.describePasses?.({ ...report }, levels, tool) ?? `in ${levels}, ${direction}`;
  const passSummary = definition.isDrilling
    ? `; ${formatCount(cuts, "hole")}`
    : `${how && ` ${how}`}; ${formatCount(cuts, "path")}, ${formatLength(length, 0)} of cutting`;
  return [
    [`Cut ${number}`, `${what}, ${formatLength(depth)} deep${passSummary}${rest}`],
    [
      "",
      `tool ${describeTool(tool)}; ${definition.isDrilling ? "" : `feed ${feedText} at the ${feedAt}, `}plunge ${formatFeed(plunge, 1)}, ${formatNumber(rpm, 0)} rpm${chip ? `, chip load ${formatLength(chip)}` : ""}`,
    ],
    ...widthRows(report),
  ];
}
