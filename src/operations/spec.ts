/** What an operation tells the verifier, which is to hold the printed program to it. */
import type { Contour } from "../geometry/curves/curve.js";
import type { Path } from "../geometry/curves/path.js";
import type { Disc } from "../geometry/primitives/disc.js";
import type { Point } from "../geometry/primitives/point.js";
import type { Mesh } from "../surface/mesh/mesh.js";
import type { Cutter } from "../tooling/cutter.js";
import type { Cone } from "../toolpath/cone.js";

export interface LineSegment {
  readonly start: Point;
  readonly end: Point;
}

/** What an operation set out to do. */
export interface Intent {
  readonly walls: readonly Contour[];
  /** With `left`, the walls are open paths, and the tool is on their left. */
  readonly side: "outside" | "inside" | "on" | "left";
  /** The least and the most that the tool's centre should be from the walls. */
  readonly clearance: number;
  readonly furthest: number;
  /** The strokes of dogbones, which may come nearer. */
  readonly reliefs?: readonly LineSegment[] | undefined;
  /** Below `top`, the centre must keep `reach` from each of these lines. */
  readonly tabs?: { readonly spines: readonly LineSegment[]; readonly reach: number; readonly top: number } | undefined;
  /** A tool of this radius must pass over all points that are this far inside. */
  readonly floor?: { readonly radius: number; readonly clearance: number } | undefined;
  /** What a tool of this radius has cleared already, with its centre inside these loops. */
  readonly cleared?: { readonly loops: readonly Path[]; readonly radius: number } | undefined;
  /** For a V-bit, whose distance from the walls depends on its depth. `clearance` is then the least at which it cuts. */
  readonly cone?: Cone | undefined;
  /** It must carve the whole roof, and pass over the floor with this stepover. */
  readonly roof?: { readonly stepover: number } | undefined;
  /** What it may sweep at the top of the stock, beyond a chamfer's inside corners. */
  readonly mitres?: readonly (readonly Disc[])[] | undefined;
  /** For an operation on a model, which has no walls. */
  readonly model?: ModelIntent | undefined;
  readonly depth: number;
  readonly tolerance: number;
  /** How finely curves are divided for measuring. */
  readonly resolution: number;
}

export interface ModelIntent {
  readonly mesh: Mesh;
  /** The tool, thickened by the stock to leave. */
  readonly cutter: Cutter;
  /** How far the mesh may be from the model. */
  readonly error: number;
  /** If given, the tool must always be on the model, or else at this height. */
  readonly floor: number | undefined;
}
