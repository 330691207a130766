/**
 * The most that hodocam takes on. Each limit is well above real use, and low enough that what passes it is refused
 * within seconds and a gigabyte. docs/limits.md states them, and names the few that belong to one algorithm.
 */
import { InputError } from "./errors.js";

/** Bytes of any file, and of one that is text, of which reading makes several copies. */
export const MAX_FILE_BYTES = 250e6;
export const MAX_TEXT_BYTES = 150e6;
export const MAX_TEXT_LINES = 20e6;
/** Bytes of a file that people type: a job, a machine, a height map or an airfoil. */
export const MAX_TYPED_BYTES = 2e6;

/** Levels, since the readers recurse: of XML elements and clones; and of blocks, entities, CSS and JSON. */
export const MAX_XML_DEPTH = 500;
export const MAX_NESTING = 100;

/** Keys and values of a JSON file; and attributes and entity references of an XML file. */
export const MAX_VALUES = 4e6;
/** Of one XML element. */
export const MAX_ATTRIBUTES = 1000;
/** Group codes of a DXF file, and of all the copies that its blocks make. */
export const MAX_DXF_GROUPS = 6e6;
/** Characters that an SVG file's entities or clones may stand for, and that one element's CSS variables may. */
export const MAX_EXPANSION = 50e6;
export const MAX_VARIABLE_EXPANSION = 10_000;
/** Characters of an SVG file's style sheets, without the fonts and images in them. */
export const MAX_STYLE_SHEET_LENGTH = 2e6;
/** Rules tried, elements looked at and declarations made, to apply them all. */
export const MAX_STYLE_STEPS = 20e6;

/** Clones and blocks multiply, so these count copies too. */
export const MAX_ELEMENTS = 500_000;
export const MAX_CURVES = 500_000;
export const MAX_TRIANGLES = 4e6;
/** Places where the curves of a drawing, or of an untrimmed offset, cross, touch or end together. They grow as the square of the curves. */
export const MAX_MEETINGS = 1e6;

/** Millimetres from the origin. Beyond this, rounding noise would reach the tolerances. */
export const MAX_COORDINATE = 1e7;
/** Millimetres of any length in a job, from X0 Y0 to a cut, and along one arc of G-code. No machine is larger. */
export const MAX_LENGTH = 1e5;
/** Any number in G-code. Grbl reads only eight digits. */
export const MAX_WORD_VALUE = 99_999_999;

/** Operations or texts of a job. */
export const MAX_JOB_ITEMS = 500;
/** Characters of one text. */
export const MAX_TEXT_LENGTH = 10_000;
/** More passes, or rings of a pocket, are a slip of the decimal point. */
export const MAX_PASSES = 2000;
export const MAX_RINGS = 20_000;
/** Places at which a pocket looks for what a wide stepover, or the tool before, has left. */
export const MAX_PROBES = 50e6;
/** Millimetres that a program cuts: over 400 hours at the default feed. */
export const MAX_CUT_LENGTH = 20e6;
/** Moves of a program that is written, and lines of one that is simulated. */
export const MAX_MOVES = 5e6;
/** Steps along one operation's path, not counting passes that repeat it. Each takes over a kilobyte while it is made. */
export const MAX_STEPS = 1.5e6;

/** Of a simulation: the straight pieces of its path, the cells of its stock, and the cells that all its cuts pass over. */
export const MAX_PATH_PIECES = 30e6;
export const MAX_CELLS = 50e6;
export const MAX_CELL_VISITS = 10e9;

/** The error for an amount that is past its limit. `what` names what is counted, and may go on to give advice. */
export const overLimit = (max: number, what: string): InputError =>
  new InputError(`over the limit of ${max.toLocaleString("en")} ${what}`);

/** Refuses an amount that is past its limit, or is not a number. */
export function checkLimit(amount: number, max: number, what: string): void {
  if (!(amount <= max)) throw overLimit(max, what);
}
