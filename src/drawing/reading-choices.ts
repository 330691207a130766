/** The choices of how a drawing is read, and the words for them. */

export const ARTWORK_READINGS = ["outlines", "painted"] as const;

export type ArtworkReading = (typeof ARTWORK_READINGS)[number];

/** What a drawing may hold that is left out unless it is asked for. */
export const INCLUSIONS = ["points", "hatches", "text", "dashes"] as const;

export type Inclusion = (typeof INCLUSIONS)[number];
