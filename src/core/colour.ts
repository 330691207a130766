/** Reads CSS colours. */

import { colord, extend } from "colord";
import names from "colord/plugins/names";

extend([names]);

/** Converts a CSS colour to #rrggbb. Returns undefined if it cannot be parsed. */
export function toHex(colour: string): string | undefined {
  const parsed = colord(colour);
  return parsed.isValid() ? parsed.alpha(1).toHex() : undefined;
}

/** Returns the colour's alpha, from 0 for transparent to 1 for opaque. */
export const alphaOf = (colour: string): number => colord(colour).alpha();
