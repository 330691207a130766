/** The `inspect` command. It reports a drawing's size, outlines and problems, and can draw its medial axis. */

import { groupBy, minBy } from "../core/collections.js";
import { InputError, rethrowWith, withWarnings } from "../core/errors.js";
import { formatCount, formatLength, formatList, formatSize, formatXY } from "../core/format.js";
import { type Inspection, inspect } from "../drawing/inspect.js";
import { toContourJson } from "../formats/curves/contour-json.js";
import { isJobFile } from "../formats/file-names.js";
import { type Branch, medialAxis } from "../geometry/medial/axis.js";
import type { Reach } from "../geometry/offset/largest-tool.js";
import { sizeOf } from "../geometry/primitives/box.js";
import { writeAtomically } from "../node/files.js";
import { toAxisSvg } from "../render/axis-svg.js";
import type { Flags } from "./flags.js";
import { printWarnings, type Row, table } from "./output.js";
import { drawingFrom } from "./placed-drawing.js";
import { bothReadings, readingRows } from "./readings.js";

export async function run(input: string | undefined, flags: Flags): Promise<void> {
  const { output } = flags;
  if (output && !/\.svg$/i.test(output)) throw new InputError(`--output: ${output} must end in .svg`);
  const origin = input && isJobFile(input) ? undefined : "drawing";
  const { drawing, job, setup } = await drawingFrom(input, flags, origin);
  const names = [...groupBy(setup.parts, ({ body }) => body.name)].map(([name, { length }]) => `${name} (${length})`);
  const { outlines, region, ...report } = withWarnings(drawing.warnings, () => inspect(drawing, { join: job.join }));
  const { box, units, parts, holes, largestTool } = report;
  const size = sizeOf(box);
  const axis = output ? withWarnings(report.warnings, () => medialAxis(region)) : undefined;
  if (output && axis)
    await writeAtomically(output, toAxisSvg(region, axis, report.warnings), [input, job.drawing]).catch(
      rethrowWith(report.warnings),
    );
  const readings = await bothReadings(input, flags, origin, { drawing, job, region });
  const warnings = printWarnings(report.warnings);
  if (flags.json) {
    console.log(
      JSON.stringify({
        size,
        ...report,
        readings,
        warnings,
        contours: outlines.map(toContourJson),
        axis: axis?.map((branch) => branch.map(({ centre, radius }) => [centre.x, centre.y, radius])),
      }),
    );
    return;
  }
  const closed = outlines.filter((outline) => outline.closed).length;
  const tools: Row[] = [
    ["Largest tool", `outside: ${describeReach(largestTool.outside)}`],
    ["", `inside: ${describeReach(largestTool.inside)}`],
  ];
  console.log(
    table([
      ["Size", `${formatSize(size)}, from ${formatXY({ x: box.minX, y: box.minY })}`],
      ["Units", units.reason],
      ...(report.model ? [["Model", describeModel(report.model)] as const] : []),
      [
        "Outlines",
        report.model && outlines.length === 0
          ? "none; --section takes them at a depth"
          : `${closed} closed, ${outlines.length - closed} open: ${formatCount(parts, "part")} with ${formatCount(holes, "hole")}`,
      ],
      ...(report.points.length > 0
        ? [["Points", `${report.points.length} to drill: ${formatList(report.points.map(formatXY))}`] as const]
        : []),
      ...(readings ? readingRows(readings, job) : []),
      ...(setup.parts.length > 1 ? [["Parts", formatList(names, MAX_NAMES)] as const] : []),
      ...nameRows("Layers", report.layers),
      ...nameRows("Colours", report.colours),
      ...(report.fills.length > 0 && report.strokes.length > 0
        ? [...nameRows("Fills", report.fills), ...nameRows("Strokes", report.strokes)]
        : []),
      ...nameRows("Ids", report.ids),
      ...(report.intents.length > 0
        ? [["Shaper cuts", formatList(report.intents.map(describeIntent), MAX_NAMES)] as const]
        : []),
      ...(parts > 0 ? tools : []),
      ...(axis?.length ? [["Medial axis", describeAxis(axis)] as const] : []),
      ...(output ? [["Wrote", output] as const] : []),
    ]),
  );
}

function describeReach({ diameter, at, sharpCorners }: Reach): string {
  const limit = at ? `${formatLength(Math.floor(diameter * 100) / 100)}, limited at ${formatXY(at)}` : "any";
  return sharpCorners > 0 ? `${limit}; any tool rounds ${formatCount(sharpCorners, "sharp corner")}` : limit;
}

const describeIntent = ({ cut, depth, outlines }: Inspection["intents"][number]): string =>
  `${cut}${depth === undefined ? "" : ` ${formatLength(depth)} deep`} (${outlines})`;

function describeModel({ height, triangles, surfaces }: NonNullable<Inspection["model"]>): string {
  const parts = [
    triangles > 0 && formatCount(triangles, "triangle"),
    surfaces > 0 && formatCount(surfaces, "NURBS surface"),
  ];
  return `${formatLength(height)} high, of ${parts.filter(Boolean).join(" and ")}`;
}

function describeAxis(axis: readonly Branch[]): string {
  const { centre, radius } = minBy(axis.flat(), (disc) => -disc.radius);
  return `${formatCount(axis.length, "branch", "branches")}; the widest place is ${formatLength(2 * radius)}, at ${formatXY(centre)}`;
}

const MAX_NAMES = 20;

function nameRows(label: string, names: Inspection["layers"]): Row[] {
  return names.length > 0
    ? [
        [
          label,
          formatList(
            names.map(({ name, outlines }) => `${name} (${outlines})`),
            MAX_NAMES,
          ),
        ],
      ]
    : [];
}
