/**
 * The limits on hodocam's input. Each is well above real use, and low enough that input which exceeds it is refused
 * within seconds and a gigabyte of memory. docs/limits.md states them, and names the few that belong to one algorithm.
 */

import { InputError } from "./errors.js";

/** The maximum size of any file, in bytes. Text has a lower limit, because reading it makes several copies. */
export const MAX_FILE_BYTES = 250e6;
export const MAX_TEXT_BYTES = 150e6;
export const MAX_TEXT_LINES = 20e6;
/** The maximum size, in bytes, of a file that people write by hand: a job, a machine, a height map or an airfoil. */
export const MAX_SMALL_FILE_BYTES = 2e6;

/**
 * Nesting is limited because the readers recurse. `MAX_XML_DEPTH` applies to XML elements and clones, and `MAX_NESTING`
 * to blocks, XML entities, CSS and JSON.
 */
export const MAX_XML_DEPTH = 500;
export const MAX_NESTING = 100;

/** The maximum number of keys and values in a JSON file, or of attributes and entity references in an XML file. */
export const MAX_VALUES = 4e6;
/** The maximum number of attributes on one XML element. */
export const MAX_ATTRIBUTES = 1000;
/** The maximum number of groups in a DXF file, including all the copies that its blocks make. */
export const MAX_DXF_GROUPS = 6e6;
/**
 * The maximum number of characters that an SVG file's entities or clones expand to, and that one element's CSS
 * variables expand to.
 */
export const MAX_EXPANSION = 50e6;
export const MAX_VARIABLE_EXPANSION = 10_000;
/** The maximum number of characters in an SVG file's style sheets, not counting embedded fonts and images. */
export const MAX_STYLE_SHEET_LENGTH = 2e6;
/** The maximum work of applying the style sheets, counted in rules tried, elements visited and declarations applied. */
export const MAX_STYLE_STEPS = 20e6;

/** Clones and blocks multiply a file's content, so these three limits count the copies too. */
export const MAX_ELEMENTS = 500_000;
export const MAX_CURVES = 500_000;
export const MAX_TRIANGLES = 4e6;
/**
 * The maximum number of places where the curves of a drawing, or of an untrimmed offset, cross, touch or end together.
 * That number can grow as the square of the number of curves.
 */
export const MAX_CURVE_CONTACTS = 1e6;

/**
 * The maximum numbers of pixels in a picture and along one side of it. A JPEG has a lower limit, because all its
 * coefficients are in memory while it is decoded.
 */
export const MAX_PNG_PIXELS = 70e6;
export const MAX_JPEG_PIXELS = 26e6;
export const MAX_PICTURE_SIDE = 65_535;
/** The maximum number of chunks or segments in a picture's file, and of passes that a JPEG makes over its pixels. */
export const MAX_PICTURE_CHUNKS = 100_000;
export const MAX_JPEG_SCANS = 64;
/**
 * The maximum number of outlines that a picture is traced to, and of pixels along them. A picture with many shades has a
 * lower limit unless the job says how to trace it, since it is then probably a photograph that was not meant to be.
 */
export const MAX_TRACED_OUTLINES = 10_000;
export const MAX_PHOTOGRAPH_OUTLINES = 200;
export const MAX_TRACED_POINTS = 500_000;
/** A larger height map is reduced to this many pixels, and its mesh has at most this many triangles. Both are reported. */
export const MAX_RELIEF_PIXELS = 4.2e6;
export const MAX_RELIEF_TRIANGLES = 400_000;

/** The maximum distance from the origin, in millimetres. Beyond it, rounding noise would reach the tolerances. */
export const MAX_COORDINATE = 1e7;
/**
 * The maximum, in millimetres, of any length in a job, of the distance from X0 Y0 to a cut, and of one arc in G-code.
 * No machine is larger.
 */
export const MAX_LENGTH = 1e5;
/** The maximum value of a number in G-code. Grbl reads only eight digits. */
export const MAX_WORD_VALUE = 99_999_999;

/** The maximum number of operations, of texts, of parts and of clamps in a job. */
export const MAX_JOB_ITEMS = 500;
/** The maximum number of copies of all the parts in a job, and of sheets. */
export const MAX_COPIES = 10_000;
export const MAX_SHEETS = 500;
/** The maximum number of characters in one text. */
export const MAX_TEXT_LENGTH = 10_000;
/**
 * The maximum numbers of passes, and of rings in a pocket. A job that needs more probably has a misplaced decimal
 * point.
 */
export const MAX_PASSES = 2000;
export const MAX_RINGS = 20_000;
/** The maximum number of points at which a pocket looks for stock left by a wide stepover or by the previous tool. */
export const MAX_STOCK_SAMPLES = 50e6;
/** The maximum number of pixels that a laser scans in one operation, white ones included. */
export const MAX_SCAN_CELLS = 100e6;
/** The maximum number of scan lines in one operation, over all its passes. Each takes a few kilobytes while it is generated. */
export const MAX_SCAN_LINES = 250_000;
/** The maximum length that a program cuts, in millimetres. It would take over 400 hours at the default feed. */
export const MAX_CUT_LENGTH = 20e6;
/** The maximum number of moves in a generated program, and of lines in a simulated one. */
export const MAX_MOVES = 5e6;
/**
 * The maximum number of steps along one operation's path, not counting passes that repeat it. Each step takes over a
 * kilobyte of memory while it is generated.
 */
export const MAX_PATH_STEPS = 1.5e6;

/**
 * These limit a simulation: the straight segments of its path, the cells of its stock, and the total number of cells
 * that its cuts pass over.
 */
export const MAX_SIMULATED_SEGMENTS = 30e6;
export const MAX_CELLS = 50e6;
export const MAX_CELL_VISITS = 10e9;

/**
 * Returns the error for an amount that exceeds its limit. `what` names what is counted, and may go on to give advice.
 */
export const limitError = (max: number, what: string): InputError =>
  new InputError(`over the limit of ${max.toLocaleString("en")} ${what}`);

/** Refuses an amount that exceeds its limit, or is not a number. */
export function checkLimit(amount: number, max: number, what: string): void {
  if (!(amount <= max)) throw limitError(max, what);
}
