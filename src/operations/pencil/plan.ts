/**
 * Follows the creases of a model: the places where the tool touches it twice. There the ground that the tool's tip
 * runs on has a valley with a sharp bottom, or the foot of a step.
 */
import { minBy } from "../../core/collections.js";
import { formatNumber } from "../../core/format.js";
import { Box } from "../../geometry/primitives/box.js";
import type { Disc } from "../../geometry/primitives/disc.js";
import {
  along,
  distance,
  leftNormal,
  lerp,
  type Point,
  point,
  polylineLength,
  radians,
  subtract,
} from "../../geometry/primitives/point.js";
import { distanceToSegment3, type Point3 } from "../../geometry/primitives/point3.js";
import { eulerTour } from "../../toolpath/euler-tour.js";
import { nameTool } from "../common-checks.js";
import { ClSurface, cutAlong, FINDING } from "../surface/cl-surface.js";
import { onSurface } from "../surface/plan.js";
import { SampleGrid } from "../surface/sample-grid.js";
import { exactCreases } from "./nurbs-creases.js";
import type { Pencil } from "./params.js";

/** Of the tool's radius. */
const PITCH = 0.25;
/** Millimetres over which the ground's slope is measured. */
const NUDGE = 1e-6;
/** A gradient that is only the error of measuring it. */
const LEVEL = 1e-3;
/** In tolerances: the lowest step whose foot is a crease. */
const LOWEST_STEP = 10;
/** In lengths of a chord: how far on each side of it its crease is looked for. */
const REACH = 0.75;
const MAX_HALVINGS = 10;

/** The ground at a place, with its gradient. */
interface Felt extends Point3 {
  readonly gx: number;
  readonly gy: number;
}

/** Over a ridge, each place lies under the plane that touches the ground at the other. */
const overTangent = (p: Felt, at: Felt): number => p.z - at.z - at.gx * (p.x - at.x) - at.gy * (p.y - at.y);

export const planPencil = onSurface(({ creaseAngle }: Pencil, context) => {
  const { mesh, cutter, area, floor, tolerance, tool } = context;
  const ground = new ClSurface(mesh, cutter, tolerance);
  const creases = new Creases(ground, floor - context.budget.sliver, radians(creaseAngle));
  const lattice = latticeIn(area, PITCH * cutter.radius);
  const { columns } = lattice;
  const crossings = new Map<number, Point3>();
  const rows: Felt[] = [];
  lattice.forEachNode((node, place) => {
    const here = creases.feel(place);
    for (const edge of [node % columns > 0 ? 2 * (node - 1) : -1, 2 * (node - columns) + 1]) {
      const found = edge >= 0 && creases.between(rows[(edge >> 1) % columns], here);
      if (found) crossings.set(edge, found);
    }
    rows[node % columns] = here;
  }, context.progress);

  const links: Point3[][] = [];
  lattice.forEachCell((cell) => {
    const ends = lattice.edgesOf(cell).flatMap((edge) => crossings.get(edge) ?? []);
    if (ends.length < 2) return;
    const [low, , high] = lattice.cornersOf(cell).map((node) => lattice.positionOf(node));
    const fork = ends.length > 2 ? creases.forkIn(low, high) : undefined;
    for (const [a, b] of fork ? ends.map((end) => [end, fork]) : pairsOf(ends))
      links.push([a, ...creases.from(a, b), b]);
  });
  const strokes = strokesOver(links, context.from).filter((stroke) => polylineLength(stroke) > 2 * lattice.pitch);
  const ways = strokes.map((stroke) => ground.follow(stroke, floor));
  return {
    cuts: exactCreases(context, radians(creaseAngle), ways).map(cutAlong),
    passes: 1,
    staysOnSurface: true,
    whyEmpty: `${nameTool(tool)} meets no crease of ${formatNumber(creaseAngle)} degrees or more`,
    depthLimit: { depth: tool.diameter, isByLevel: false },
  };
});

/** In pitches, from the left, front, right and back. They are unrelated, so that no crease of a regular model runs through nodes. */
const INSETS = [1.0137, 1.0731, 1.1193, 1.0419];

function latticeIn({ minX, minY, maxX, maxY }: Box, pitch: number): SampleGrid {
  const [left, front, right, back] = INSETS.map((inset) => inset * pitch);
  const [x, y] = [minX + left, minY + front];
  return new SampleGrid(new Box(x, y, Math.max(x, maxX - right), Math.max(y, maxY - back)), pitch);
}

/** Of creases that pass through a cell without meeting: each end goes with its nearer neighbour. */
function pairsOf(ends: readonly Point3[]): Point3[][] {
  const from = (i: number): Point3[] => [ends[i % ends.length], ends[(i + 1) % ends.length]];
  const first = minBy([...ends.keys()], (i) => polylineLength(from(i)));
  return ends.length === 4 ? [from(first), from(first + 2)] : [from(first)];
}

/** Ways that share a spot, joined into few strokes, in the order in which to cut them. */
function strokesOver(ways: readonly (readonly Point3[])[], from: Point): Point3[][] {
  const discs = new Map(ways.flat().map((centre): [Point3, Disc] => [centre, { centre, radius: 0 }]));
  const rows = ways.map((way) => way.flatMap((each) => discs.get(each) ?? []));
  return eulerTour(rows, from).map((row) => row.map(({ centre }) => centre as Point3));
}

class Creases {
  private readonly near: number;

  /** A crease counts if it is no lower than `floor`, and its sides meet at `angle` or more. */
  constructor(
    private readonly ground: ClSurface,
    private readonly floor: number,
    private readonly angle: number,
  ) {
    this.near = FINDING * ground.tolerance;
  }

  /** Beside the model the height is minus infinity. */
  feel({ x, y }: Point): Felt {
    const { feeler } = this.ground;
    const z = feeler.drop(x, y);
    const slopeBy = (dx: number, dy: number): number => {
      const ahead = feeler.dropOnLastContact(x + dx, y + dy) - z;
      const rise = Number.isFinite(ahead) ? ahead : z - feeler.dropOnLastContact(x - dx, y - dy);
      return Number.isFinite(rise) ? rise / NUDGE : 0;
    };
    return { x, y, z, gx: slopeBy(NUDGE, 0), gy: slopeBy(0, NUDGE) };
  }

  /** The angle of the valley between two places. A step counts as a right angle, and a ridge as none. */
  private foldOf(a: Felt, b: Felt): number {
    if (Math.max(a.z, b.z) < this.floor) return 0;
    const [first, second] = [a.gx * a.gx + a.gy * a.gy, b.gx * b.gx + b.gy * b.gy];
    const step = Math.abs(b.z - a.z) - distance(a, b) * Math.sqrt(Math.max(first, second));
    if (step > LOWEST_STEP * this.ground.tolerance) return Math.PI / 2;
    if (Math.max(overTangent(a, b), overTangent(b, a)) <= LEVEL * distance(a, b)) return 0;
    return Math.acos(Math.min(1, (1 + a.gx * b.gx + a.gy * b.gy) / Math.sqrt((1 + first) * (1 + second))));
  }

  /** Keeps the half with the greater fold. On smooth ground that soon shrinks, and over a crease it does not. */
  between(from: Felt, to: Felt): Point3 | undefined {
    let [a, b] = [from, to];
    for (let fold = this.foldOf(a, b); fold >= this.angle / 4; ) {
      if (distance(a, b) <= this.near / 2) {
        const lower = a.z < b.z ? a : b;
        return fold >= this.angle && lower.z >= this.floor ? lower : undefined;
      }
      const middle = this.feel(lerp(a, b, 0.5));
      const [before, after] = [this.foldOf(a, middle), this.foldOf(middle, b)];
      // A wall that is all but upright has folds of its own, and it is the foot that is wanted.
      const isBefore = Math.min(before, after) >= this.angle ? a.z <= b.z : before >= after;
      [a, b, fold] = isBefore ? [a, middle, before] : [middle, b, after];
    }
    return undefined;
  }

  /** The spots of the crease between two of its own. */
  from(a: Point3, b: Point3, halvings = 0): Point3[] {
    if (halvings === MAX_HALVINGS || distance(a, b) <= this.near) return [];
    const [left, right] = [REACH, -REACH].map((side) =>
      this.feel(along(lerp(a, b, 0.5), leftNormal(subtract(b, a)), side)),
    );
    const middle = this.between(left, right);
    if (!middle || distanceToSegment3(middle, a, b) <= this.near) return [];
    return [...this.from(a, middle, halvings + 1), middle, ...this.from(middle, b, halvings + 1)];
  }

  /** Where three creases meet in a box, if they do. Of nine boxes half its size, one has the fork well inside. */
  forkIn(low: Point, high: Point): Point3 | undefined {
    const [width, height] = [(high.x - low.x) / 2, (high.y - low.y) / 2];
    for (const up of [0.5, 0, 1]) {
      for (const across of [0.5, 0, 1]) {
        const [x, y] = [low.x + across * width, low.y + up * height];
        const corners = [point(x, y), point(x + width, y), point(x + width, y + height), point(x, y + height)];
        const felt = corners.map((corner) => this.feel(corner));
        const ends = felt.flatMap((corner, i) => this.between(corner, felt[(i + 1) % 4]) ?? []);
        if (ends.length < 3) continue;
        return Math.max(width, height) <= this.near ? minBy(ends, ({ z }) => z) : this.forkIn(corners[0], corners[2]);
      }
    }
    return undefined;
  }
}
