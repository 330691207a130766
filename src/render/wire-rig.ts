/** The 3D geometry of a hot-wire run, which the picture and the viewer share. */

import { boxOf, expandBox, heightOf, widthOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import type { Vec3 } from "../geometry/primitives/vec3.js";
import { facePoints, type WirePosition, type WireSetup } from "../setup/wire-setup.js";
import { RAPID, SPINDLE_ON, type Timeline } from "../simulate/timeline.js";
import { toViewSpace, towersAt } from "../simulate/wire.js";
import type { Colour } from "./palette.js";

export const FOAM: Colour = [126, 178, 230];
export const FRAME: Colour = [84, 92, 106];
export const TOWER_PATH: Colour = [20, 95, 200];
export const HOT_WIRE: Colour = [226, 50, 34];

export interface WireRig {
  /** The edges of the two towers' frames, and of the block. */
  readonly frames: readonly Vec3[][];
  readonly block: readonly Vec3[][];
  /**
   * For each vertex of the timeline, `wires` has the wire's ends, and `rulings` has its points on the block's faces.
   */
  readonly wires: readonly Vec3[][];
  readonly rulings: readonly Vec3[][];
  /** For each vertex, whether the move to it cuts. */
  readonly cuts: readonly boolean[];
}

/** The margin between the towers' paths and their frames, as a fraction of the size of the paths. */
const FRAME_MARGIN = 0.12;

export const wireEnds = ([near, far]: WirePosition, { towers }: WireSetup): Vec3[] => [
  toViewSpace(near, 0),
  toViewSpace(far, towers),
];

export function buildWireRig(timeline: Timeline, setup: WireSetup): WireRig {
  const { rootAt, span, towers, block } = setup;
  const pairs = Array.from(timeline.x, (_, i) => towersAt(timeline, i));
  const travel = boxOf(pairs.flat());
  const cornersOf = ({ minX, minY, maxX, maxY }: typeof block) => [
    point(minX, minY),
    point(maxX, minY),
    point(maxX, maxY),
    point(minX, maxY),
  ];
  const edgesOf = (box: typeof block, along: number): Vec3[][] =>
    cornersOf(box).map((corner, i, corners) => [
      toViewSpace(corner, along),
      toViewSpace(corners[(i + 1) % corners.length], along),
    ]);
  const frame = expandBox(travel, FRAME_MARGIN * Math.max(widthOf(travel), heightOf(travel)));
  const faces = [rootAt, rootAt + span];
  return {
    frames: [0, towers].flatMap((along) => edgesOf(frame, along)),
    block: [
      ...faces.flatMap((along) => edgesOf(block, along)),
      ...cornersOf(block).map((corner) => faces.map((along) => toViewSpace(corner, along))),
    ],
    wires: pairs.map((pair) => wireEnds(pair, setup)),
    rulings: pairs.map((pair) => facePoints(pair, setup).map((p, face) => toViewSpace(p, faces[face]))),
    cuts: pairs.map((_, i) => i > 0 && (timeline.flags[i] & (RAPID | SPINDLE_ON)) === SPINDLE_ON),
  };
}

/** The cut surface may be twisted, so it is drawn in this many segments along the wire. */
export const SURFACE_SEGMENTS = 24;
