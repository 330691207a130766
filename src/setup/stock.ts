import type { Box } from "../geometry/primitives/box.js";

/** A block of stock, as the simulator cuts it and as a program's comments describe it. */
export interface Stock {
  readonly box: Box;
  /** The height of its top. This is 0, except in other programs' G-code. */
  readonly top: number;
  readonly thickness: number | undefined;
}
