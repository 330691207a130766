/** States a job's parts as a nesting problem, and turns a layout of that back into a job with a fixed place for each copy. */

import { addTo, sumBy } from "../core/collections.js";
import { type Diagnostic, risk, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatLength } from "../core/format.js";
import { checkLimit, MAX_COPIES, MAX_SHEETS } from "../core/limits.js";
import { mention } from "../core/mentions.js";
import type { Drawing } from "../drawing/drawing.js";
import { describeSelection } from "../drawing/select.js";
import { mapPoint } from "../geometry/primitives/affine.js";
import { type Box, cornersOf, expandBox, heightOf, widthOf } from "../geometry/primitives/box.js";
import { type Point, polylineArea } from "../geometry/primitives/point.js";
import { POLYGON_TOLERANCE } from "../geometry/spatial/nesting.js";
import { PolylineIndex } from "../geometry/spatial/polyline-index.js";
import { nameTool } from "../operations/common-checks.js";
import { type Body, type Design, designsOf, labelOf } from "../setup/designs.js";
import { keepOutsOf } from "../setup/fixtures.js";
import { DEFAULT_ROTATIONS, type Spacing, stockBoxOf } from "../setup/layout.js";
import type { NestLayout, NestProblem } from "../setup/nesting/problem.js";
import type { FixedPlace, Placing } from "../setup/part-schema.js";
import { piecesOf } from "../setup/pieces.js";
import { Block, noRoomFor, placeDesigns } from "../setup/placement.js";
import type { Machine } from "../tooling/machine.js";
import { clutterIn } from "./clutter.js";
import { footprintOf, type OutlineRoles, rolesOf } from "./footprints.js";
import { type Job, processOf } from "./job.js";
import { nameOf } from "./resolve.js";
import { resolveWithoutParts } from "./sheets.js";
import { spacingOf } from "./spacing.js";

/** A job whose parts have been nested. */
export interface NestedJob {
  /** Each part that had no place of its own now has its `places`. */
  readonly job: Job;
  readonly sheets: number;
  /** How much of the last sheet is used, in millimetres from its left edge. */
  readonly length: number;
  /** The share of the stock that the parts cover, from 0 to 1. The last sheet counts up to `length`. */
  readonly density: number;
  /** The number of copies that were placed, and the room that was left between them and at the edges. */
  readonly parts: number;
  readonly gap: number;
  readonly margin: number;
  readonly warnings: readonly Diagnostic[];
}

/** One of the problem's shapes: a design, or one piece of it. */
interface Item {
  readonly design: Design;
  readonly body: Body;
  readonly piece: number | undefined;
}

/** Places are saved to this many decimals of a millimetre. */
const PLACE_DECIMALS = 4;

export class JobNesting {
  readonly problem: NestProblem;
  private readonly job: Job;
  private readonly warnings: readonly Diagnostic[];
  private readonly stock: Box;
  private readonly spacing: Spacing;
  private readonly items: readonly Item[];
  private readonly blocks = new Map<string, Block>();

  /** Every part that has no `at` is nested, whatever places it had. */
  constructor(given: Job, drawing: Drawing, machine: Machine) {
    const { job, warnings } = withoutClutter(given, drawing, machine);
    this.job = job;
    const stock = stockBoxOf(job);
    if (!stock) throw new InputError(`nesting needs the size of the stock; set ${mention("size")}`);
    const spacing = spacingOf(job, processOf(machine));
    const designs = designsOf(job, drawing, spacing);
    const roles = rolesOf(
      job,
      designs.flatMap(({ artworks }) => artworks),
      machine,
    );
    this.warnings = [...warnings, ...checkNestable(job, machine, spacing)];
    this.stock = stock;
    this.spacing = spacing;
    const isFixed = ({ placing }: Design): boolean => !!placing.at;
    const loose = designs.find((design) => design.placing.grid && !isFixed(design));
    if (loose)
      throw new InputError(
        `${labelOf(loose.index, loose.body.name)}: a grid is not nested; place it with ${mention("at")}, or give ${mention("copies")} instead`,
      );
    this.items = designs.filter((design) => !isFixed(design)).flatMap((design) => itemsOf(design, roles, job.join));
    if (this.items.length === 0)
      throw new InputError(
        `nothing to nest: no part is without a place of its own; remove ${mention("at")} from those that may move`,
      );
    const footprint = (body: Body): Point[][] => footprintOf(body, roles, job.join);
    const rotations = job.nest?.rotations ?? DEFAULT_ROTATIONS;
    const shapes = this.items.map(({ design, body }, shape) => ({
      outlines: footprint(body),
      copies: copiesOf(design),
      rotations,
      boxes: rotations.map((rotation) => this.blockOf(shape, rotation).box),
    }));
    checkLimit(
      sumBy(shapes, ({ copies }) => copies),
      MAX_COPIES,
      "copies of parts",
    );
    const { placements } = placeDesigns(designs.filter(isFixed), job, spacing, []);
    const isCurved = designs.some(({ body }) =>
      body.drawing.outlines.some(({ curves }) => curves.some(({ kind }) => kind !== "line")),
    );
    this.problem = {
      sheet: expandBox(stock, -spacing.margin),
      gap: spacing.gap,
      tolerance: isCurved ? POLYGON_TOLERANCE : 0,
      shapes,
      keepOuts: keepOutsOf(job, stock, Math.max(0, spacing.clampGap - spacing.gap)).map((box) => [cornersOf(box)]),
      fixed: placements.map(({ body, map }) => footprint(body).map((points) => points.map((p) => mapPoint(map, p)))),
    };
  }

  private blockOf(shape: number, rotation: number): Block {
    const { body, design } = this.items[shape];
    const block = this.blocks.get(`${shape} ${rotation}`) ?? new Block(body, design, rotation, this.spacing);
    this.blocks.set(`${shape} ${rotation}`, block);
    return block;
  }

  /** The error for a shape of the problem that fits on no sheet. */
  noRoomFor(shape: number): InputError {
    const { body, piece } = this.items[shape];
    const hasPieces = piece === undefined && piecesOf(body, this.job.join).length > 1;
    const advice = hasPieces ? `. Its pieces were kept together; ${mention("split")} moves them apart` : "";
    return noRoomFor(
      this.blockOf(shape, this.problem.shapes[shape].rotations[0]),
      this.problem.sheet,
      this.spacing,
      advice,
    );
  }

  resultOf(layout: NestLayout): NestedJob {
    checkLimit(layout.sheets, MAX_SHEETS, "sheets");
    const { job, stock, spacing, problem } = this;
    const places = new Map<number | undefined, FixedPlace[]>();
    const rounded = (value: number): number => Number(value.toFixed(PLACE_DECIMALS)) + 0;
    for (const { shape, rotation, offset, sheet } of layout.placements.toSorted(
      (a, b) => a.sheet - b.sheet || a.offset.x - b.offset.x,
    )) {
      const [{ design, piece }, { box }] = [this.items[shape], this.blockOf(shape, rotation)];
      addTo(places, design.index, {
        at: [rounded(offset.x + box.minX - stock.minX), rounded(offset.y + box.minY - stock.minY)],
        ...(rotation !== 0 && { rotate: rotation }),
        ...(layout.sheets > 1 && { sheet: sheet + 1 }),
        ...(piece !== undefined && { piece }),
      });
    }
    const length = layout.length + spacing.margin;
    const area =
      sumBy(problem.shapes, ({ outlines, copies }) => copies * areaOfPolygons(outlines)) +
      sumBy(problem.fixed, areaOfPolygons);
    return {
      job: withPartKeys(job, new Map([...places].map(([index, own]) => [index, { places: own }]))),
      sheets: layout.sheets,
      length,
      density: area / (heightOf(stock) * ((layout.sheets - 1) * widthOf(stock) + length)),
      parts: layout.placements.length,
      gap: spacing.gap,
      margin: spacing.margin,
      warnings: this.warnings,
    };
  }
}

function withoutClutter(job: Job, drawing: Drawing, machine: Machine): { job: Job; warnings: Diagnostic[] } {
  const designs = designsOf(job, drawing, spacingOf(job, processOf(machine)));
  const { used } = rolesOf(
    job,
    designs.flatMap(({ artworks }) => artworks),
    machine,
  );
  const found = designs.flatMap(({ index, placing, body, artworks: [{ asRead }] }) => {
    const leaveOut =
      placing.at || placing.leaveOut || body.guests.length > 0 ? undefined : clutterIn(asRead, used, job.join);
    return leaveOut ? [{ index, name: body.name, leaveOut }] : [];
  });
  const changes = new Map(found.map(({ index, leaveOut }) => [index, { leaveOut }]));
  return {
    job: withPartKeys(job, changes),
    warnings: found.map(({ index, name, leaveOut }) => {
      const what = `outlines beside its parts that no operation selects (${describeSelection(leaveOut)})`;
      return warning(
        "clutter-left-out",
        `${labelOf(index, name)} has ${what}, so they are left out; the saved job says so with "leaveOut"`,
      );
    }),
  };
}

/** The changes are listed by the index of their part, and those to the job's own drawing by none. */
function withPartKeys(job: Job, changes: ReadonlyMap<number | undefined, Placing>): Job {
  const parts = job.parts?.map((part, i) => ({ ...part, ...changes.get(i) }));
  return { ...job, ...changes.get(undefined), ...(parts && { parts }) };
}

function checkNestable(job: Job, machine: Machine, { gap }: Spacing): Diagnostic[] {
  const operations = resolveWithoutParts(job, machine).flatMap((side) => side.operations);
  const tooWide = operations.find(({ definition, tool }) => definition.frees === "part" && tool.diameter > gap);
  const byHand = operations.find(({ operation }) => operation.tabAt.length > 0);
  return [
    ...(tooWide
      ? [
          risk(
            "gap-too-small",
            `a gap of ${formatLength(gap)} is too small for ${nameTool(tooWide.tool)} of ${nameOf(tooWide.operation)} to pass between the parts; set a larger ${mention("nestGap")}`,
          ),
        ]
      : []),
    ...(byHand
      ? [
          warning(
            "tabs-stay-behind",
            `${nameOf(byHand.operation)} has tabs at fixed places, which do not move with the parts; use ${mention("tabs")} in place of ${mention("tabAt")}`,
          ),
        ]
      : []),
  ];
}

/** Places that were written by hand, with no number of copies, say how many there are. */
const copiesOf = ({ placing: { copies, places } }: Design): number =>
  copies ?? places?.filter(({ piece = 1 }) => piece === 1).length ?? 1;

/** A drawing's pieces move apart if each of them is cut out, unless the job says otherwise. A logo that is only carved stays together. */
function itemsOf(design: Design, { parted, burnsPictures }: OutlineRoles, join: number): Item[] {
  const { body, placing } = design;
  // A text that the job adds has no colour. The drawing's own texts are labels, which move with their pieces.
  const isOneDrawing =
    !body.isFeature && !body.asRead.some(({ source }) => source.isText && source.colours.length === 0);
  const isBurnt = burnsPictures && body.drawing.picture;
  const pieces = !isBurnt && (placing.split ?? isOneDrawing) ? piecesOf(body, join) : [];
  const isSplit =
    pieces.length > 1 &&
    (placing.split ??
      pieces.every(
        ({ asRead, strays }) =>
          asRead.some((outline) => parted.has(outline)) && !strays.some((outline) => parted.has(outline)),
      ));
  return isSplit
    ? pieces.map((piece, i) => ({ design, body: piece, piece: i + 1 }))
    : [{ design, body, piece: undefined }];
}

/** The area of polygons that do not cross, by the even-odd rule. */
function areaOfPolygons(polygons: readonly (readonly Point[])[]): number {
  const indexes = polygons.map((points) => new PolylineIndex([[...points, points[0]]]));
  return sumBy([...polygons.keys()], (i) => {
    const depth = indexes.filter((other, k) => k !== i && other.encloses(polygons[i][0])).length;
    return (depth % 2 === 0 ? 1 : -1) * Math.abs(polylineArea([...polygons[i], polygons[i][0]]));
  });
}
