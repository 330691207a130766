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

/** Returns the colour's red, green and blue, from 0 to 255. */
export function channelsOf(colour: string): [number, number, number] {
  const { r, g, b } = colord(colour).toRgb();
  return [r, g, b];
}

export const hexOfChannels = ([r, g, b]: readonly number[]): string => colord({ r, g, b }).toHex();

/** Returns how light a colour looks, from 0 for black to 1 for white, as an SVG mask weighs it. */
export function brightnessOf(colour: string): number {
  if (colour === "#ffffff") return 1;
  const [red, green, blue] = channelsOf(colour);
  return (0.2125 * red + 0.7154 * green + 0.0721 * blue) / 255;
}

/** Returns the weighted mean of the colours, as #rrggbb. */
export function mixColours(colours: readonly string[], weights: readonly number[]): string {
  const total = weights.reduce((sum, weight) => sum + weight);
  return hexOfChannels(
    [0, 1, 2].map((k) => colours.reduce((sum, each, i) => sum + channelsOf(each)[k] * weights[i], 0) / total),
  );
}
