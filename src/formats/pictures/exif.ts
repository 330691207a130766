/**
 * EXIF data says which way up a camera was held, and may state a resolution. It is laid out as a TIFF file, of which only
 * the first directory is read. Viewers ignore EXIF data that is damaged, and so does this.
 */

import { type Raster, textAt, viewOf } from "./raster.js";

const TAGS = { orientation: 0x112, xResolution: 0x11a, yResolution: 0x11b, resolutionUnit: 0x128 };
const ENTRY_BYTES = 12;
/** How many of each unit of resolution make an inch, by its code. */
const UNITS_PER_INCH: Readonly<Record<number, number | undefined>> = { 2: 1, 3: 2.54 };

export function parseExif(tiff: Uint8Array = new Uint8Array()): Pick<Raster, "dpi" | "orientation"> {
  const view = viewOf(tiff);
  const isLittleEndian = textAt(tiff, 0, 2) === "II";
  const short = (at = Number.NaN): number => (at + 2 <= tiff.length ? view.getUint16(at, isLittleEndian) : Number.NaN);
  const long = (at = Number.NaN): number => (at + 4 <= tiff.length ? view.getUint32(at, isLittleEndian) : Number.NaN);
  const directory = long(4);
  const valuePlaces = new Map<number, number>();
  for (let i = 0; i < short(directory); i++) {
    const entry = directory + 2 + ENTRY_BYTES * i;
    valuePlaces.set(short(entry), entry + 8);
  }
  const orientation = short(valuePlaces.get(TAGS.orientation));
  const perInch = UNITS_PER_INCH[short(valuePlaces.get(TAGS.resolutionUnit)) || 2] ?? Number.NaN;
  const [x, y] = [TAGS.xResolution, TAGS.yResolution].map((tag) => {
    const fraction = long(valuePlaces.get(tag));
    return (perInch * long(fraction)) / long(fraction + 4);
  });
  return {
    orientation: orientation >= 1 && orientation <= 8 ? orientation : 1,
    dpi: x * y > 0 && Number.isFinite(x * y) ? [x, y] : undefined,
  };
}

/** Mirrors and turns the pixels as the orientation says. */
export function turnUpright(raster: Raster): Raster {
  const { orientation, dpi, levels: stored } = raster;
  if (orientation === 1) return raster;
  const isTransposed = orientation >= 5;
  const [width, height] = isTransposed ? [raster.height, raster.width] : [raster.width, raster.height];
  // These are the steps through the upright picture for the next stored column and the next stored row.
  const across = [2, 3, 6, 7].includes(orientation) ? -1 : 1;
  const down = [3, 4, 7, 8].includes(orientation) ? -width : width;
  const [columnStep, rowStep] = isTransposed ? [down, across] : [across, down];
  const first = (across < 0 ? width - 1 : 0) + (down < 0 ? (height - 1) * width : 0);
  const levels = new Uint16Array(stored.length);
  for (let row = 0, from = 0; row < raster.height; row++) {
    for (let column = 0; column < raster.width; column++)
      levels[first + row * rowStep + column * columnStep] = stored[from++];
  }
  return { width, height, levels, orientation: 1, dpi: dpi && isTransposed ? [dpi[1], dpi[0]] : dpi };
}
