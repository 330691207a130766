/** Loose ends within this many millimetres of each other are joined, unless a job says otherwise. */
export const DEFAULT_JOIN_TOLERANCE = 0.1;
/** The distance in millimetres that is allowed between a drawing and the G-code, unless a job says otherwise. */
export const DEFAULT_TOLERANCE = 0.01;
