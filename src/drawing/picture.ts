/** A picture: a grid of grey levels, and where it lies. */

import type { Affine } from "../geometry/primitives/affine.js";
import { Box, mapBox } from "../geometry/primitives/box.js";

/** The level of white. Black is 0. */
export const WHITE_LEVEL = 65535;
/** The step between the levels of a picture of 8 bits. */
export const BYTE_STEP = WHITE_LEVEL / 255;

/** A PNG or a JPEG, as it looks on white paper. */
export interface Picture {
  /** Its numbers of columns and rows. */
  readonly width: number;
  readonly height: number;
  /** The grey level of each pixel, row by row from the top left, from 0 for black to 65535 for white. */
  readonly levels: Uint16Array;
  /** From pixels to millimetres. The pixel in column i and row j covers the square from (i, j) to (i + 1, j + 1). */
  readonly map: Affine;
}

/** A picture's grey levels alone. */
export type Pixels = Omit<Picture, "map">;

/** The layer of the outlines that are traced from a picture. */
export const TRACE_LAYER = "trace";

/** The width of a pixel in millimetres, or if it is not square that of a square of the same area. */
export const pixelSizeOf = ({ map: [a, b, c, d] }: Picture): number => Math.sqrt(Math.abs(a * d - b * c));

export const boxOfPicture = ({ width, height, map }: Picture): Box => mapBox(map, new Box(0, 0, width, height));
