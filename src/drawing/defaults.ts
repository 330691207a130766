/** Loose ends within this many millimetres of each other are joined, unless a job says otherwise. */
export const DEFAULT_JOIN_TOLERANCE = 0.1;
