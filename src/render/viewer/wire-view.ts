/** Shows a hot-wire run in 3D: the towers, the block, and the surface that has been cut so far. */

import {
  Box3,
  BufferGeometry,
  Color,
  DoubleSide,
  Float32BufferAttribute,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  Vector3,
} from "three";
import { lerp3, type Vec3 } from "../../geometry/primitives/vec3.js";
import { towersFromAxes, type WireSetup } from "../../setup/wire-setup.js";
import type { Timeline } from "../../simulate/timeline.js";
import { type Colour, RAPID_COLOUR } from "../palette.js";
import { buildWireRig, FOAM, FRAME, HOT_WIRE, SURFACE_SEGMENTS, TOWER_PATH, wireEnds } from "../wire-rig.js";
import type { RunState } from "./run-state.js";
import type { Workpiece } from "./workpiece.js";

/** Foam is translucent and never looks dark in the shade, so it emits this fraction of its colour. */
const GLOW = 0.25;

const colourOf = ([red, green, blue]: Colour): Color => new Color(red / 255, green / 255, blue / 255);
const geometryOf = (points: readonly Vec3[]): BufferGeometry =>
  new BufferGeometry().setAttribute("position", new Float32BufferAttribute(points.flat(), 3));
const linesOf = (points: readonly Vec3[], colour: Colour): LineSegments =>
  new LineSegments(geometryOf(points), new LineBasicMaterial({ color: colourOf(colour) }));

export class WireWorkpiece implements Workpiece {
  readonly stock = new Group();
  readonly path: LineSegments;
  readonly tool = new Group();
  readonly box: Box3;
  private readonly surface: Mesh;
  /** The lines where the cut meets the block's two faces. */
  private readonly edges: LineSegments;
  private readonly wire = linesOf(
    [
      [0, 0, 0],
      [0, 0, 0],
    ],
    HOT_WIRE,
  );

  constructor(
    timeline: Timeline,
    private readonly setup: WireSetup,
  ) {
    const { frames, block, wires, rulings, cuts } = buildWireRig(timeline, setup);
    // Every move has the same number of vertices, so that any time corresponds to a draw range. The triangles of a move
    // that does not cut have no area.
    const corners = rulings.slice(1).flatMap((after, i) =>
      Array.from({ length: SURFACE_SEGMENTS }, (_, segment) => {
        const [a, b, c, d] = [cuts[i + 1] ? rulings[i] : after, after].flatMap(([root, tip]) =>
          [segment, segment + 1].map((end) => lerp3(root, tip, end / SURFACE_SEGMENTS)),
        );
        return [a, b, c, c, b, d];
      }).flat(),
    );
    this.surface = new Mesh(
      geometryOf(corners),
      new MeshLambertMaterial({
        color: colourOf(FOAM),
        side: DoubleSide,
        emissive: colourOf(FOAM).multiplyScalar(GLOW),
      }),
    );
    this.surface.geometry.computeVertexNormals();
    this.edges = linesOf(
      rulings.slice(1).flatMap((after, i) => after.flatMap((end, face) => [cuts[i + 1] ? rulings[i][face] : end, end])),
      FRAME,
    );
    this.stock.add(this.surface, this.edges, linesOf(block.flat(), RAPID_COLOUR));
    this.path = linesOf(
      wires.slice(1).flatMap(([near, far], i) => [wires[i][0], near, wires[i][1], far]),
      TOWER_PATH,
    );
    this.wire.frustumCulled = false;
    this.tool.add(this.wire, linesOf(frames.flat(), FRAME));
    this.box = new Box3().setFromPoints(frames.flat().map(([x, y, z]) => new Vector3(x, y, z)));
  }

  show(_time: number, { vertex }: RunState, toolAt: Vec3): void {
    this.surface.geometry.setDrawRange(0, 6 * SURFACE_SEGMENTS * vertex);
    for (const { geometry } of [this.path, this.edges]) geometry.setDrawRange(0, 4 * vertex);
    this.wire.geometry.setFromPoints(
      wireEnds(towersFromAxes(toolAt), this.setup).map(([x, y, z]) => new Vector3(x, y, z)),
    );
  }

  dispose(): void {}
}
