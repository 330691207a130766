/** Sets the two readings of an SVG side by side, for `inspect`. */

import { groupBy, sumBy } from "../core/collections.js";
import { UserError } from "../core/errors.js";
import { formatArea, formatCount, formatList, formatSize } from "../core/format.js";
import { boxOfOutlines, type Drawing } from "../drawing/drawing.js";
import { ARTWORK_READINGS, type ArtworkReading } from "../drawing/reading-choices.js";
import { toRegion } from "../drawing/region.js";
import { areaOf, type Region } from "../geometry/curves/path.js";
import { sizeOf } from "../geometry/primitives/box.js";
import type { Job } from "../job/job.js";
import type { Flags } from "./flags.js";
import type { Row } from "./output.js";
import { drawingFrom } from "./placed-drawing.js";

/** A drawing with more curves than this is read only as asked, since the other reading could take minutes. */
const MAX_CURVES_READ_TWICE = 20_000;

const MAX_COLOURS_SHOWN = 12;

interface Reading {
  readonly size: readonly number[];
  readonly parts: number;
  readonly holes: number;
  readonly area: number;
  /** For the painted reading, the area over which each colour shows, the largest first. */
  readonly colours?: readonly { readonly name: string; readonly area: number }[];
}

export type Readings = Partial<Record<ArtworkReading, Reading | { readonly error: string }>>;

function readingOf(drawing: Drawing, { loops }: Region, isPainted: boolean): Reading {
  const parts = loops.filter((loop) => areaOf(loop) > 0).length;
  const byColour = groupBy(isPainted ? drawing.outlines : [], ({ source }) => source.colours[0]);
  const colours = [...byColour].flatMap(([name, outlines]) =>
    name ? [{ name, area: sumBy(toRegion({ ...drawing, outlines }).loops, areaOf) }] : [],
  );
  return {
    size: drawing.outlines.length > 0 ? sizeOf(boxOfOutlines(drawing.outlines)) : [0, 0],
    parts,
    holes: loops.length - parts,
    area: sumBy(loops, areaOf),
    ...(isPainted && { colours: colours.sort((a, b) => b.area - a.area) }),
  };
}

/** `drawing` and `region` are the reading that was asked for. Returns nothing unless the job's own drawing is an SVG. */
export async function bothReadings(
  input: string | undefined,
  flags: Flags,
  origin: "drawing" | undefined,
  { drawing, job, region }: { drawing: Drawing; job: Job; region: Region },
): Promise<Readings | undefined> {
  if (!/\.svg$/i.test(job.drawing ?? "")) return undefined;
  const { artwork = "outlines" } = job;
  const asked = { [artwork]: readingOf(drawing, region, artwork === "painted") };
  if (sumBy(drawing.outlines, ({ curves }) => curves.length) > MAX_CURVES_READ_TWICE) return asked;
  const other = artwork === "painted" ? "outlines" : "painted";
  try {
    const read = (await drawingFrom(input, { ...flags, artwork: other }, origin)).drawing;
    return { ...asked, [other]: readingOf(read, toRegion(read, { join: job.join }), other === "painted") };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...asked, [other]: { error: error.message } };
  }
}

const LABELS = { outlines: "By outlines", painted: "As painted" };

export function readingRows(readings: Readings, { artwork = "outlines" }: Job): Row[] {
  return ARTWORK_READINGS.flatMap((name): Row[] => {
    const reading = readings[name];
    const how = name === artwork ? "in use" : `--artwork ${name}`;
    if (!reading) return [[LABELS[name], `not worked out for so large a drawing (${how})`]];
    if ("error" in reading) return [[LABELS[name], `${reading.error} (${how})`]];
    const { size, parts, holes, area, colours = [] } = reading;
    const shape = `${formatCount(parts, "part")} with ${formatCount(holes, "hole")}`;
    const shown = colours.map((colour) => `${colour.name} ${formatArea(colour.area, 1)}`);
    return [
      [LABELS[name], `${shape}, ${formatSize(size)}, ${formatArea(area, 1)} (${how})`],
      ...(colours.length > 0 ? [["", formatList(shown, MAX_COLOURS_SHOWN)] as const] : []),
    ];
  });
}
