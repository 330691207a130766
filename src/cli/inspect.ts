import { toContourJson } from "../formats/contour-json.js";
import { sizeOf } from "../geometry/box.js";
import type { Reach } from "../geometry/reach.js";
import { type Inspection, inspect } from "../inspect.js";
import { count, extent, figure, place, some } from "../words.js";
import { drawingFrom, type Flags } from "./flags.js";
import { printWarnings, type Row, table } from "./output.js";

export async function run(input: string | undefined, flags: Flags): Promise<void> {
  const { drawing, job } = await drawingFrom(input, flags);
  const { outlines, ...report } = inspect(drawing, { join: job.join });
  const { box, units, parts, holes, largestTool, warnings } = report;
  const size = sizeOf(box);
  printWarnings(warnings);
  if (flags.json) {
    console.log(JSON.stringify({ size, ...report, contours: outlines.map(toContourJson) }));
    return;
  }
  const closed = outlines.filter((outline) => outline.closed).length;
  const tools: Row[] = [
    ["Largest tool", `outside: ${describeReach(largestTool.outside)}`],
    ["", `inside: ${describeReach(largestTool.inside)}`],
  ];
  console.log(
    table([
      ["Size", `${extent(size)}, from ${place({ x: box.minX, y: box.minY })}`],
      ["Units", units.reason],
      [
        "Outlines",
        `${closed} closed, ${outlines.length - closed} open: ${count(parts, "part")} with ${count(holes, "hole")}`,
      ],
      ...listed("Layers", report.layers),
      ...listed("Colours", report.colours),
      ...listed("Ids", report.ids),
      ...(parts > 0 ? tools : []),
    ]),
  );
}

function describeReach({ diameter, at, sharpCorners }: Reach): string {
  const limit = at ? `${figure(Math.floor(diameter * 100) / 100)} mm, limited at ${place(at)}` : "any";
  return sharpCorners > 0 ? `${limit}; any tool rounds ${count(sharpCorners, "sharp corner")}` : limit;
}

const MOST_NAMES = 20;

function listed(label: string, names: Inspection["layers"]): Row[] {
  return names.length > 0
    ? [
        [
          label,
          some(
            names.map(({ name, outlines }) => `${name} (${outlines})`),
            MOST_NAMES,
          ),
        ],
      ]
    : [];
}
