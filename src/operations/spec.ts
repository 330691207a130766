/**
 * Specs say what an operation set out to do, and the verifier holds the printed program to them. A definition states
 * its specs and never imports the verifier. Depths count from the operation's top.
 */

import type { Picture } from "../drawing/picture.js";
import type { Contour } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import type { Segment } from "../geometry/curves/segment.js";
import type { Disc } from "../geometry/primitives/disc.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import type { Vector } from "../geometry/primitives/point.js";
import type { Mesh } from "../surface/mesh/mesh.js";
import type { Cutter } from "../tooling/cutter.js";
import type { Cone } from "../toolpath/cone.js";
import type { Tabs } from "../toolpath/tabs.js";

export type Spec = WallSpec | FloorSpec | ConeSpec | ModelSpec | WidthSpec | FillSpec | PictureSpec;

/** An earlier tool of this radius has cleared an area, with its centre inside these loops. */
export interface ClearedArea {
  readonly loops: readonly Path[];
  readonly radius: number;
}

/** The tool keeps to one side of the walls, and passes each of them at full depth wherever it fits. */
export interface WallSpec {
  readonly kind: "wall";
  readonly walls: readonly Contour[];
  /** With `left`, the walls are open paths and the tool is on their left. */
  readonly side: "outside" | "inside" | "on" | "left";
  /** The minimum and the maximum distance of the tool's centre from the walls. */
  readonly clearance: number;
  readonly maxClearance: number;
  /** The strokes of dogbones, which may come nearer. */
  readonly dogbones?: readonly LineSegment[] | undefined;
  readonly tabs?: Pick<Tabs, "spines" | "reach" | "top"> | undefined;
  readonly cleared?: ClearedArea | undefined;
}

/** The tool passes at full depth over every point that lies `clearance` or more inside the walls. */
export interface FloorSpec {
  readonly kind: "floor";
  readonly walls: readonly Contour[];
  readonly clearance: number;
  readonly cleared?: ClearedArea | undefined;
}

/** A V-bit, whose distance from the walls depends on its depth, reaches the walls and does not cross them. */
export interface ConeSpec {
  readonly kind: "cone";
  readonly walls: readonly Contour[];
  readonly side: "outside" | "inside";
  readonly cone: Cone;
  /** The minimum distance from the walls at which the tip cuts. */
  readonly clearance: number;
  /** If present, the whole sloping surface must be carved, and the flat floor passed over with this stepover. */
  readonly carvedSurface?: { readonly stepover: number } | undefined;
  /** What the bit may sweep at the top, beyond a chamfer's inside corners. */
  readonly mitres?: readonly (readonly Disc[])[] | undefined;
  readonly cleared?: ClearedArea | undefined;
}

/**
 * The tool never cuts wider than `maxWidth`, except as it goes down. The width of cut is the area removed for each
 * millimetre of travel. Stock that earlier operations have cut, and air beyond the stock's edge, do not count.
 */
export interface WidthSpec {
  readonly kind: "width";
  readonly maxWidth: number;
  /** Where the tool's centre runs in channels that have to be slotted. Within a tool's radius of these, any width is allowed. */
  readonly slots: readonly Segment[];
  /** An area that is taken to be clear, although no earlier operation of the job may have cut it. */
  readonly cleared?: ClearedArea | undefined;
}

/** The tool never enters the model. */
export interface ModelSpec {
  readonly kind: "model";
  readonly mesh: Mesh;
  /** The tool, enlarged by the stock to leave. */
  readonly cutter: Cutter;
  /** How far the mesh may be from the model. */
  readonly meshError: number;
  /** If given, the tool must always be on the model, or else at this height. */
  readonly floor: number | undefined;
}

/** Parallel rows. Row i passes `offset + i·spacing` to the left of X0 Y0, as one faces along the unit vector `direction`. */
export interface ScanGrid {
  readonly direction: Vector;
  readonly offset: number;
  readonly spacing: number;
}

/** A laser burns only along the rows of a grid, in straight runs at one feed. */
export interface ScanSpec {
  readonly feed: number;
  /** In percent, for black. */
  readonly power: number;
  readonly passes: number;
  /** Each run has the beam off for at least this length at both its ends. */
  readonly overscan: number;
  /** Whether that is enough for the head to be at its feed wherever it burns. */
  readonly reachesFeed: boolean;
}

/** Every row of each grid is burnt wherever it lies inside the walls, and nowhere else. */
export interface FillSpec extends ScanSpec {
  readonly kind: "fill";
  readonly walls: readonly Contour[];
  readonly grids: readonly ScanGrid[];
}

/** A picture, and the cells in which it is burnt. Each row has `columns` of them, `pitch` long, from `start` along it. */
export interface ScannedPicture {
  readonly picture: Picture;
  readonly grid: ScanGrid;
  readonly rows: number;
  readonly columns: number;
  readonly start: number;
  readonly pitch: number;
}

/** Each cell is burnt as dark as the picture is there. Tones run from 0 for white to 1 for black. */
export interface PictureSpec extends ScanSpec {
  readonly kind: "picture";
  readonly pictures: readonly ScannedPicture[];
  /** How many rows of all the pictures burn anything. The dots of a light grey could do without one of them. */
  readonly burntRows: number;
  /** In grey, the power rises evenly with the tone from `minPower`. Otherwise a cell has the full power or none. */
  readonly tones: "grey" | "dither" | "threshold";
  readonly minPower: number;
  /** A lighter tone than this is not burnt. */
  readonly blankTone: number;
  /** A grey may be burnt as one that is this much lighter or darker. */
  readonly toneTolerance: number;
}
