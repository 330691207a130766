import { sumBy } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { formatCount, formatNumber, formatSize } from "../core/format.js";
import { length } from "../core/quantities.js";
import { validate } from "../core/validate.js";
import { toRegion } from "../drawing/region.js";
import { toContourJson } from "../formats/contour-json.js";
import { toDxf } from "../formats/dxf/write.js";
import { toSvg } from "../formats/svg/write.js";
import { boxOfCurves } from "../geometry/curves/curve.js";
import { areaOf, lengthOf } from "../geometry/curves/path.js";
import { lostIn, offset, offsetOpen } from "../geometry/offset/offset.js";
import { centreOf, sizeOf } from "../geometry/primitives/box.js";
import { writeWhole } from "../node/files.js";
import { drawingFrom, type Flags } from "./flags.js";
import { printWarnings, table } from "./output.js";

export async function run(input: string | undefined, flags: Flags): Promise<void> {
  const distance = validate(length(), flags.distance, () => "--distance");
  const { output } = flags;
  if (output && !/\.(svg|dxf)$/i.test(output)) throw new InputError(`--output: ${output} must end in .svg or .dxf`);
  const { drawing, job } = await drawingFrom(input, flags);
  const region = toRegion(drawing, { join: job.join });
  const loops = offset(region, distance);
  const beside = region.open.map((path) => offsetOpen(path, distance));
  const paths = [...loops, ...beside.flat()];

  const warnings = [...drawing.warnings, ...region.warnings];
  const vanishes = `vanishes at an offset of ${formatNumber(distance)} mm`;
  if (region.loops.length + region.open.length === 0)
    warnings.push({ message: "the drawing has no outlines to offset" });
  for (const lost of lostIn(region, loops, distance)) {
    const box = boxOfCurves(lost.segments);
    warnings.push({
      message: `a ${areaOf(lost) > 0 ? "part" : "hole"} of ${formatSize(sizeOf(box), 2)} ${vanishes}`,
      at: centreOf(box),
    });
  }
  for (const [i, { segments }] of region.open.entries()) {
    if (beside[i].length === 0) warnings.push({ message: `an open path ${vanishes}`, at: segments[0].start });
  }
  if (output) await writeWhole(output, (/svg$/i.test(output) ? toSvg : toDxf)(paths), [input, job.drawing]);
  printWarnings(warnings);
  if (flags.json) {
    console.log(JSON.stringify({ distance, units: drawing.units, contours: paths.map(toContourJson), warnings }));
    return;
  }
  const closed = paths.filter((path) => path.closed).length;
  console.log(
    table([
      ["Units", drawing.units.reason],
      [
        "Offset",
        `${formatNumber(distance)} mm: ${formatCount(closed, "loop")} and ${formatCount(paths.length - closed, "open path")}`,
      ],
      ["Length", `${formatNumber(sumBy(paths, lengthOf))} mm`],
      ["Area", `${formatNumber(sumBy(loops, areaOf))} mm²`],
      ...(output ? [["Wrote", output] as const] : []),
    ]),
  );
}
