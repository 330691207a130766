/**
 * Exact waterlines for a ball end mill on NURBS faces. Each face's offset is intersected with a horizontal plane, and
 * one search of each face serves all the levels.
 */

import { last } from "../../core/collections.js";
import { type Box, expandBox } from "../../geometry/primitives/box.js";
import type { Point } from "../../geometry/primitives/point.js";
import { point3 } from "../../geometry/primitives/point3.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { type Face, facesOf } from "../../surface/nurbs/face.js";
import { nurbs } from "../../surface/nurbs/nurbs.js";
import { pairOf } from "../../surface/nurbs/transitions.js";
import type { SurfaceContext } from "../surface/context.js";
import { isBallOnNurbs, NurbsBall } from "../surface/nurbs-ball.js";
import { Splicer, simplifyExact } from "../surface/nurbs-splice.js";

/**
 * Returns a function that refines the loops found on the mesh with the tip at `z`. It makes them exact wherever the
 * ball touches a face, and adds any loop on a single face that was too small for the sample grid. Every loop has the
 * model on its right and ends on its first point.
 */
export function loopRefiner(context: SurfaceContext): (z: number, loops: Point[][]) => Point[][] {
  if (!isBallOnNurbs(context)) return (_, loops) => loops;
  const ball = new NurbsBall(context);
  const reach = 3 * ball.radius - context.floor;
  // The levels are offsets of this plane. It is so large that the ball never meets its edges.
  const plane = planeOver(expandBox(context.box, 2 * reach));
  const pairs = ball.faces.map((face) => pairOf(face, plane, reach));
  return (z, loops) => {
    const guides = loops.map((loop) => {
      const points = loop.map(({ x, y }) => point3(x, y, z));
      return points.with(-1, points[0]);
    });
    const splicer = new Splicer(guides, ball.spliceOptions);
    const runs = pairs.flatMap((pair) =>
      ball.offsetsOf(pair.faces[0]).flatMap((side) =>
        ball.branchesOf(pair, [side, z + ball.centreHeight]).flatMap(({ crossings }) => {
          const centres = crossings.map(({ point }) => point);
          // A branch has the face's normal on its left, except where the offset has folded, and there the ball gouges.
          return ball.freeRuns(side > 0 ? centres : centres.toReversed());
        }),
      ),
    );
    for (const run of runs) splicer.add(run);
    const missed = runs.filter((run) => run.length > 2 && run[0] === last(run) && run.every((p) => splicer.isApart(p)));
    return [...splicer.paths, ...missed.map((run) => simplifyExact(run, ball.spliceOptions))].map((path) => [...path]);
  };
}

/** Returns a plane that covers the box at Z0, with its normal pointing up. */
function planeOver({ minX, minY, maxX, maxY }: Box): Face {
  const points = [minX, maxX].map((x) => [minY, maxY].map((y): Vec3 => [x, y, 0]));
  const ends = [0, 0, 1, 1];
  return facesOf(nurbs({ degrees: [1, 1], knots: [ends, ends], points }))[0];
}
