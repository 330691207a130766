/** Exact pencil lines for a ball end mill on NURBS faces. They are where the offsets of two nearby faces intersect. */

import { last, runsWhere } from "../../core/collections.js";
import { containsPoint } from "../../geometry/primitives/box.js";
import { distance } from "../../geometry/primitives/point.js";
import { lerpPoint3, type Point3 } from "../../geometry/primitives/point3.js";
import { angleBetween3, scale3 } from "../../geometry/primitives/vec3.js";
import { DropCutter } from "../../surface/mesh/drop-cutter.js";
import { box3Distance } from "../../surface/nurbs/normal-tree.js";
import { type FacePair, pairOf } from "../../surface/nurbs/transitions.js";
import { offsetCutter } from "../../tooling/cutter.js";
import type { SurfaceContext } from "../surface/context.js";
import { isBallOnNurbs, NurbsBall } from "../surface/nurbs-ball.js";
import { Splicer, simplifyExact } from "../surface/nurbs-splice.js";

/**
 * Makes the strokes found on the mesh exact wherever the ball touches two faces, and appends any such crease that they
 * missed.
 */
export function refineCreases(
  context: SurfaceContext,
  minAngle: number,
  strokes: readonly (readonly Point3[])[],
): readonly (readonly Point3[])[] {
  if (!isBallOnNurbs(context)) return strokes;
  const ball = new NurbsBall(context);
  const { faces, spliceOptions } = ball;
  const reach = 2 * ball.radius;
  const runs = faces.flatMap((first, i) => {
    context.progress?.("Following the creases", i / faces.length);
    const near = faces.slice(i + 1).filter((second) => box3Distance(first.tree.block, second.tree.block) <= reach);
    return near.flatMap((second) => creasesOf(pairOf(first, second, reach), ball, minAngle, context));
  });
  const oversize = new DropCutter(context.mesh, offsetCutter(context.cutter, context.tolerance));
  const isOnSurface = ({ x, y, z }: Point3): boolean =>
    z <= context.floor + context.tolerance || oversize.hits(x, y, z);
  const isSafe = (a: Point3, b: Point3): boolean => spliceOptions.isSafe(a, b) && isOnSurface(lerpPoint3(a, b, 0.5));
  const splicer = new Splicer(strokes, { ...spliceOptions, isSafe });
  for (const run of runs) for (const path of [run, run.toReversed()]) splicer.add(path);
  const missed = runs
    .flatMap((run) => partsWhere(run, (p) => splicer.isApart(p)))
    .filter((part) => part[0] === last(part) || distance(part[0], last(part)) > ball.radius);
  return [...splicer.paths, ...missed.map((part) => simplifyExact(part, spliceOptions))];
}

function creasesOf(
  pair: FacePair,
  ball: NurbsBall,
  minAngle: number,
  { area, floor, budget }: SurfaceContext,
): Point3[][] {
  const isWanted = (p: Point3): boolean => p.z >= floor - budget.sliver && containsPoint(area, p);
  return ball.offsetsOf(pair.faces[0]).flatMap((first) =>
    ball.offsetsOf(pair.faces[1]).flatMap((second) =>
      ball
        .branchesOf(pair, [first, second])
        .flatMap(({ crossings }) =>
          partsWhere(
            crossings,
            ({ normals: [a, b] }) => angleBetween3(scale3(a, first), scale3(b, second)) >= minAngle,
          ),
        )
        .flatMap((crossings) =>
          ball.freeRuns(
            crossings.map(({ point }) => point),
            isWanted,
          ),
        ),
    ),
  );
}

/** Returns the runs of two or more consecutive items that pass the test. */
function partsWhere<T>(items: readonly T[], passes: (item: T) => boolean): T[][] {
  return runsWhere(items, passes).filter(({ length }) => length > 1);
}
