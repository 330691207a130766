import { colord, extend } from "colord";
import names from "colord/plugins/names";

extend([names]);

/** A colour in any CSS form, as #rrggbb. */
export function toHex(colour: string): string | undefined {
  const parsed = colord(colour);
  return parsed.isValid() ? parsed.alpha(1).toHex() : undefined;
}

/** From 0 for clear to 1 for opaque. */
export const alphaOf = (colour: string): number => colord(colour).alpha();
