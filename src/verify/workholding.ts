/**
 * Whether the work stays held. An operation knows only its own outlines, so all their cuts are made in turn in a coarse
 * sheet, to find a tool that cuts a piece which is already loose, and tabs that in the end hold nothing.
 */
import { addTo, concatenated, last } from "../core/collections.js";
import type { Warning } from "../core/diagnostics.js";
import type { Section } from "../gcode/post.js";
import { mapPoint, rotation } from "../geometry/primitives/affine.js";
import { boxFromSides, boxOf, containsPoint, expandBox, heightOf, widthOf } from "../geometry/primitives/box.js";
import { along, distance, type Point, subtract, unit } from "../geometry/primitives/point.js";
import { toXY, type Vec3 } from "../geometry/primitives/vec3.js";
import type { Job } from "../job/job.js";
import { hasTabs } from "../job/operation.js";
import { isRelief } from "../job/relief.js";
import { nameOf } from "../job/resolve.js";
import type { LineSegment } from "../operations/spec.js";
import { HeightMap } from "../simulate/height-map.js";
import { maxCutWidth } from "../tooling/cutter.js";
import { type Cut, straightMoves } from "../toolpath/toolpath.js";
import { type Piece, piecesOf } from "./loose-pieces.js";

export interface Parting extends Section {
  /** What it cuts at this height or below, it cuts right through. Minus infinity if it is taken not to go through. */
  readonly through: number;
}

/** Millimetres: a cell, unless there would be too many. */
const CELL = 0.5;
const MAX_CELLS = 4e6;
/** Millimetres between a curve and its chords, and by which a tool must reach into a piece to count as cutting it. */
const CHORDS = 0.01;
const GRAZE = 0.015;
/** Millimetres. A piece of which nothing this wide is left is a chip. */
const WIDEST_CHIP = 3;
/** The sheet is askew, or a thin straight cut could pass between two rows of cells all its way. */
const ASKEW = 0.03;
const [TO_SHEET, FROM_SHEET] = [rotation(ASKEW), rotation(-ASKEW)];

/** A cut of one section, and the time at which it starts. */
interface Bout {
  readonly section: Parting;
  readonly cut: Cut;
  readonly time: number;
}

/** Warnings for the `wanted` sections. */
export function checkWorkholding(all: readonly Parting[], wanted: readonly Parting[], { stock }: Job): Warning[] {
  const sections = all.filter(({ operation }) => !isRelief(operation.op));
  const isSure = stock.thickness !== undefined;
  const isAlone = sections.length === 1 && !isSure && !hasTabs(sections[0].operation);
  if (isAlone || sections.every(({ through }) => through === -Infinity)) return [];
  const { bouts, kerfs, latest } = timed(sections);
  if (kerfs.size === 0) return [];
  const sheet = sheetFor(kerfs);
  const box = stock.box && boxFromSides(stock.box);
  const times = timesOf(sheet, kerfs, latest, (p) => !box || containsPoint(box, p));
  const pieces = piecesOf({ columns: sheet.columns, times }).filter((piece) => !isChip(piece, sheet, times));
  if (pieces.length === 0) return [];
  const loose = new LooseStock(sheet, pieces);
  const cuts = cutsInLooseStock(bouts, new Set(wanted), loose, isSure);
  loose.freeUntil(Infinity);
  return [...cuts, ...wanted.flatMap((section) => idleTabs(section, loose))];
}

/** Every cut with its time, and the moves that go right through, by section. */
function timed(sections: readonly Parting[]): { bouts: Bout[]; kerfs: Map<Parting, Move[]>; latest: number } {
  const bouts: Bout[] = [];
  const kerfs = new Map<Parting, Move[]>();
  let latest = 0;
  for (const section of sections) {
    for (const cut of section.plan.cuts) {
      const bout = { section, cut, time: ++latest };
      bouts.push(bout);
      for (const move of section.through > -Infinity ? movesOf(bout) : []) {
        const { from, to, time } = move;
        const isPlunge = from[0] === to[0] && from[1] === to[1];
        if ((isPlunge ? Math.min : Math.max)(from[2], to[2]) <= section.through) addTo(kerfs, section, move);
        latest = time;
      }
    }
  }
  return { bouts, kerfs, latest };
}

/** A sheet that holds only the pieces that have come loose so far. */
class LooseStock {
  /** For each cell, its piece's place in the list. */
  private readonly owners: Int32Array;
  private freed = 0;

  constructor(
    readonly sheet: HeightMap,
    readonly pieces: readonly Piece[],
  ) {
    sheet.heights.fill(-Infinity);
    this.owners = new Int32Array(sheet.heights.length).fill(-1);
  }

  freeUntil(time: number): void {
    for (; this.freed < this.pieces.length && this.pieces[this.freed].time < time; this.freed++) {
      for (const cell of this.pieces[this.freed].cells) {
        this.sheet.heights[cell] = 0;
        this.owners[cell] = this.freed;
      }
    }
  }

  pieceAt(cell: number): Piece | undefined {
    return this.pieces[this.owners[cell]];
  }

  placeOf(cell: number): Point {
    return mapPoint(FROM_SHEET, this.sheet.centreOf(cell));
  }
}

/** The first such cut of each section. Unless it `isSure` what goes through, a section is not held against itself. */
function cutsInLooseStock(
  bouts: readonly Bout[],
  wanted: ReadonlySet<Parting>,
  loose: LooseStock,
  isSure: boolean,
): Warning[] {
  const { sheet, pieces } = loose;
  const may = isSure ? "" : ", if the cut goes through";
  const faults = new Map<Parting, Warning>();
  for (const [i, bout] of bouts.entries()) {
    const { section } = bout;
    if ((bouts[i + 1]?.time ?? Infinity) <= pieces[0].time || !wanted.has(section) || faults.has(section)) continue;
    for (const move of movesOf(bout)) {
      loose.freeUntil(move.time);
      const depth = -Math.min(move.from[2], move.to[2]);
      if (depth <= 0) continue;
      const { cell } = sweep(sheet, move, radiusOf(sheet, section, depth) - GRAZE, -1);
      const piece = loose.pieceAt(cell);
      const culprit = piece && bouts.findLast(({ time }) => time <= piece.time)?.section;
      if (!culprit || (culprit === section && !isSure)) continue;
      const by = culprit === section ? "it" : nameOf(culprit.operation);
      const message = `${nameOf(section.operation)} cuts a piece that ${by} has already cut loose${may}; hold the piece with tabs, or free it last`;
      faults.set(section, { message, at: loose.placeOf(cell) });
      break;
    }
  }
  return [...faults.values()];
}

/** A warning for each loose piece that a section's tabs were to hold. */
function idleTabs(section: Parting, loose: LooseStock): Warning[] {
  const { sheet } = loose;
  const { op } = section.operation;
  const cells = spinesOf(section).flatMap((spine) => {
    const [wall, far] = endsBeyond(spine, sheet.cell).map(({ x, y }) => sheet.cellAt(x, y));
    // The tabs of a slug have done their job if it leaves with the part round it.
    if (op === "inside") return loose.pieceAt(far) === loose.pieceAt(wall) ? [] : [far];
    return op === "on" ? [wall, far] : [wall];
  });
  const byPiece = new Map(cells.filter((cell) => loose.pieceAt(cell)).map((cell) => [loose.pieceAt(cell), cell]));
  return [...byPiece.values()].map((cell) => ({
    message: `a piece comes loose although ${nameOf(section.operation)} gives it tabs: they reach no stock that stays, or are cut away`,
    at: loose.placeOf(cell),
  }));
}

/** In the sheet's coordinates. */
interface Move {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly time: number;
}

/** A lap counts as one moment, since its own lead may brush the slug that it frees. A pocket's rings are all one cut. */
function* movesOf({ section, cut, time }: Bout): Generator<Move> {
  const isTimed = section.operation.op === "pocket" && section.through > -Infinity;
  let now = time;
  for (const ends of straightMoves([cut], CHORDS)) {
    const [from, to] = ends.map((end): Vec3 => {
      const { x, y } = mapPoint(TO_SHEET, toXY(end));
      return [x, y, end[2]];
    });
    yield { from, to, time: isTimed ? now++ : now };
  }
}

const spinesOf = ({ plan }: Parting): readonly LineSegment[] => plan.intent.tabs?.spines ?? [];

/** Just beyond the two ends of a tab, on the sheet. */
function endsBeyond({ start, end }: LineSegment, cell: number): Point[] {
  const way = unit(subtract(end, start));
  return [along(start, way, -2 * cell), along(end, way, 2 * cell)].map((p) => mapPoint(TO_SHEET, p));
}

/** However fine the tool, its kerf must part the cells on its two sides. */
const radiusOf = ({ cell }: HeightMap, { tool }: Parting, depth: number): number =>
  Math.max(maxCutWidth(tool, depth), cell) / 2;

function sweep(sheet: HeightMap, { from, to }: Omit<Move, "time">, radius: number, z: number, mark?: number) {
  const tool = { shape: "flat", diameter: 2 * radius, angle: 90 } as const;
  return sheet.sweep(tool, [from[0], from[1], z], [to[0], to[1], z], mark);
}

function sheetFor(kerfs: ReadonlyMap<Parting, readonly Move[]>): HeightMap {
  const cuts = boxOf(concatenated([...kerfs.values()]).flatMap(({ from, to }) => [toXY(from), toXY(to)]));
  const widths = [...kerfs.keys()].map(({ tool, operation }) => tool.diameter + operation.tabWidth);
  const work = expandBox(cuts, Math.max(...widths));
  const cell = Math.max(CELL, Math.sqrt((widthOf(work) * heightOf(work)) / MAX_CELLS));
  return new HeightMap({ box: expandBox(work, WIDEST_CHIP + 4 * cell), top: 0, thickness: undefined }, cell);
}

/** When each cell is first cut through. The sheet keeps the lowest cut, so the earlier a cut is, the lower it is made. */
function timesOf(
  sheet: HeightMap,
  kerfs: ReadonlyMap<Parting, readonly Move[]>,
  latest: number,
  isOnStock: (p: Point) => boolean,
): Float32Array {
  const { heights, cell } = sheet;
  const heightOfTime = (time: number): number => time - latest - 1;
  for (const [section, moves] of kerfs) {
    // A tab may be narrower than a cell.
    const spared = spinesOf(section).flatMap((spine) => cellsAlong(sheet, spine).map((i) => [i, heights[i]]));
    for (const move of moves)
      sweep(sheet, move, radiusOf(sheet, section, -move.to[2]) + GRAZE, heightOfTime(move.time), 0);
    for (const [i, height] of spared) heights[i] = height;
    for (const { end } of spinesOf(section).filter(({ end }) => !isOnStock(end))) {
      const { x, y } = mapPoint(TO_SHEET, end);
      const across = section.operation.tabWidth / 2 + 2 * cell;
      sweep(sheet, { from: [x, y, 0], to: [x, y, 0] }, across, heightOfTime(last(moves).time), 0);
    }
  }
  return heights.map((height) => (height < 0 ? height - heightOfTime(0) : Infinity));
}

/** A row of cells over a tab, each sharing a side with the next. */
function cellsAlong(sheet: HeightMap, spine: LineSegment): number[] {
  const [from, to] = endsBeyond(spine, sheet.cell);
  const count = Math.ceil(distance(from, to) / sheet.cell) + 1;
  return Array.from({ length: count + 1 }, (_, i) => {
    const [at, before] = [i, Math.max(0, i - 1)].map((k) => along(from, subtract(to, from), k / count));
    return [sheet.cellAt(at.x, at.y), sheet.cellAt(at.x, before.y)];
  }).flat();
}

function isChip({ cells }: Piece, { columns, cell }: HeightMap, times: Float32Array): boolean {
  const reach = Math.ceil(WIDEST_CHIP / 2 / cell);
  return !cells.some((middle) => {
    for (let k = -reach; k <= reach; k++)
      if (Math.min(times[middle + k], times[middle + k * columns]) < Infinity) return false;
    return true;
  });
}
