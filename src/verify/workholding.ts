/**
 * Whether the work stays held. An operation knows only its own outlines, so all their cuts are made in turn in a coarse
 * sheet, to find a tool that cuts a piece which is already loose, and tabs that in the end hold nothing.
 */
import { addTo, concatenated, last } from "../core/collections.js";
import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import { mapPoint, rotation } from "../geometry/primitives/affine.js";
import { boxOf, containsPoint, expandBox, heightOf, widthOf } from "../geometry/primitives/box.js";
import type { LineSegment } from "../geometry/primitives/line-segment.js";
import { along, distance, type Point, subtract, unit } from "../geometry/primitives/point.js";
import { toXY, type Vec3 } from "../geometry/primitives/vec3.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import { nameOf } from "../job/resolve.js";
import type { StockBlank } from "../setup/setup.js";
import { HeightMap } from "../simulate/height-map.js";
import { maxCutWidth } from "../tooling/cutter.js";
import { type Cut, chordsOfCuts } from "../toolpath/toolpath.js";
import { findLoosePieces, type LoosePiece } from "./loose-pieces.js";

/** A cell is this many millimetres wide, unless there would be more than `MAX_CELLS`. */
const CELL = 0.5;
const MAX_CELLS = 4e6;
/** In millimetres: how far a chord may be from its curve, and how far a tool must reach into a piece to count as cutting it. */
const CHORD_TOLERANCE = 0.01;
const GRAZE = 0.015;
/** A piece that is nowhere this many millimetres wide is a chip. */
const MAX_CHIP_WIDTH = 3;
/** The sheet is turned by this many radians. Otherwise a thin straight cut could pass between two rows of cells all its way. */
const SHEET_ROTATION = 0.03;
const [TO_SHEET, FROM_SHEET] = [rotation(SHEET_ROTATION), rotation(-SHEET_ROTATION)];

/** A cut of one operation, and the time at which it starts. */
interface TimedCut {
  readonly planned: PlannedOperation;
  readonly cut: Cut;
  readonly time: number;
}

/** Returns the risks in the `wanted` operations. */
export function checkWorkholding(
  all: readonly PlannedOperation[],
  wanted: readonly PlannedOperation[],
  stock: StockBlank,
): Diagnostic[] {
  const operations = all.filter(({ definition }) => definition.input !== "model");
  const isThicknessKnown = stock.thickness !== undefined;
  const isAlone = operations.length === 1 && !isThicknessKnown && operations[0].effects.tabHeight === undefined;
  if (isAlone || operations.every(({ throughZ }) => throughZ === -Infinity)) return [];
  const { timedCuts, kerfs, latest } = timed(operations);
  if (kerfs.size === 0) return [];
  const sheet = sheetFor(kerfs);
  const { box } = stock;
  const times = timesOf(sheet, kerfs, latest, (p) => !box || containsPoint(box, p));
  const pieces = findLoosePieces({ columns: sheet.columns, times }).filter((piece) => !isChip(piece, sheet, times));
  if (pieces.length === 0) return [];
  const loose = new LooseStock(sheet, pieces);
  const cuts = cutsInLooseStock(timedCuts, new Set(wanted), loose, isThicknessKnown);
  loose.freeUntil(Infinity);
  return [...cuts, ...wanted.flatMap((planned) => checkTabsHold(planned, loose))];
}

/** Every cut with its time, and the moves that go right through, by operation. */
function timed(operations: readonly PlannedOperation[]): {
  timedCuts: TimedCut[];
  kerfs: Map<PlannedOperation, SheetMove[]>;
  latest: number;
} {
  const timedCuts: TimedCut[] = [];
  const kerfs = new Map<PlannedOperation, SheetMove[]>();
  let latest = 0;
  for (const planned of operations) {
    for (const cut of planned.toolpath.cuts) {
      const timedCut = { planned, cut, time: ++latest };
      timedCuts.push(timedCut);
      for (const move of planned.throughZ > -Infinity ? movesOf(timedCut) : []) {
        const { from, to, time } = move;
        const isPlunge = from[0] === to[0] && from[1] === to[1];
        if ((isPlunge ? Math.min : Math.max)(from[2], to[2]) <= planned.throughZ) addTo(kerfs, planned, move);
        latest = time;
      }
    }
  }
  return { timedCuts, kerfs, latest };
}

/** A sheet that holds only the pieces that have come loose so far. */
class LooseStock {
  /** For each cell, its piece's place in the list. */
  private readonly owners: Int32Array;
  private freed = 0;

  constructor(
    readonly sheet: HeightMap,
    readonly pieces: readonly LoosePiece[],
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

  pieceAt(cell: number): LoosePiece | undefined {
    return this.pieces[this.owners[cell]];
  }

  placeOf(cell: number): Point {
    return mapPoint(FROM_SHEET, this.sheet.centreOf(cell));
  }
}

/** Reports the first such cut of each operation. Unless the thickness is known, an operation is not checked against its own cuts. */
function cutsInLooseStock(
  timedCuts: readonly TimedCut[],
  wanted: ReadonlySet<PlannedOperation>,
  loose: LooseStock,
  isThicknessKnown: boolean,
): Diagnostic[] {
  const { sheet, pieces } = loose;
  const may = isThicknessKnown ? "" : ", if the cut goes through";
  const faults = new Map<PlannedOperation, Diagnostic>();
  for (const [i, timedCut] of timedCuts.entries()) {
    const { planned } = timedCut;
    if ((timedCuts[i + 1]?.time ?? Infinity) <= pieces[0].time || !wanted.has(planned) || faults.has(planned)) continue;
    for (const move of movesOf(timedCut)) {
      loose.freeUntil(move.time);
      const depth = -Math.min(move.from[2], move.to[2]);
      if (depth <= 0) continue;
      const { cell } = sweep(sheet, move, radiusOf(sheet, planned, depth) - GRAZE, -1);
      const piece = loose.pieceAt(cell);
      const freedBy = piece && timedCuts.findLast(({ time }) => time <= piece.time)?.planned;
      if (!freedBy || (freedBy === planned && !isThicknessKnown)) continue;
      const by = freedBy === planned ? "it" : nameOf(freedBy.operation);
      const message = `${nameOf(planned.operation)} cuts a piece that ${by} has already cut loose${may}; hold the piece with tabs, or free it last`;
      faults.set(
        planned,
        risk("cuts-loose-piece", message, {
          at: loose.placeOf(cell),
          operation: planned.operation.number,
          setting: "tabs",
        }),
      );
      break;
    }
  }
  return [...faults.values()];
}

/** Reports each loose piece that an operation's tabs were to hold. */
function checkTabsHold(planned: PlannedOperation, loose: LooseStock): Diagnostic[] {
  const { sheet } = loose;
  const { frees } = planned.definition;
  const cells = spinesOf(planned).flatMap((spine) => {
    const [wall, far] = endsBeyond(spine, sheet.cell).map(({ x, y }) => sheet.cellAt(x, y));
    // The tabs of a slug have done their job if it leaves with the part round it.
    if (frees === "waste") return loose.pieceAt(far) === loose.pieceAt(wall) ? [] : [far];
    return frees === "either" ? [wall, far] : [wall];
  });
  const byPiece = new Map(cells.filter((cell) => loose.pieceAt(cell)).map((cell) => [loose.pieceAt(cell), cell]));
  const harm = `a piece comes loose although ${nameOf(planned.operation)} gives it tabs: they reach no stock that stays, or are cut away`;
  const details = { operation: planned.operation.number };
  return [...byPiece.values()].map((cell) =>
    risk("tabs-hold-nothing", `${harm}; place them with ${mention("tabAt")}`, { ...details, at: loose.placeOf(cell) }),
  );
}

/** In the sheet's coordinates. */
interface SheetMove {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly time: number;
}

/** A lap counts as one moment, since its own lead may brush the slug that it frees. A pocket's rings are all one cut. */
function* movesOf({ planned, cut, time }: TimedCut): Generator<SheetMove> {
  const isTimed = planned.effects.clears !== undefined && planned.throughZ > -Infinity;
  let now = time;
  for (const ends of chordsOfCuts([cut], CHORD_TOLERANCE)) {
    const [from, to] = ends.map((end): Vec3 => {
      const { x, y } = mapPoint(TO_SHEET, toXY(end));
      return [x, y, end[2]];
    });
    yield { from, to, time: isTimed ? now++ : now };
  }
}

const spinesOf = ({ plan }: PlannedOperation): readonly LineSegment[] => plan.tabs?.spines ?? [];

/** Just beyond the two ends of a tab, on the sheet. */
function endsBeyond({ start, end }: LineSegment, cell: number): Point[] {
  const way = unit(subtract(end, start));
  return [along(start, way, -2 * cell), along(end, way, 2 * cell)].map((p) => mapPoint(TO_SHEET, p));
}

/** However fine the tool, its kerf must part the cells on its two sides. */
const radiusOf = ({ cell }: HeightMap, { tool }: PlannedOperation, depth: number): number =>
  Math.max(maxCutWidth(tool, depth), cell) / 2;

function sweep(sheet: HeightMap, { from, to }: Omit<SheetMove, "time">, radius: number, z: number, mark?: number) {
  const tool = { shape: "flat", diameter: 2 * radius, angle: 90 } as const;
  return sheet.sweep(tool, [from[0], from[1], z], [to[0], to[1], z], mark);
}

function sheetFor(kerfs: ReadonlyMap<PlannedOperation, readonly SheetMove[]>): HeightMap {
  const cuts = boxOf(concatenated([...kerfs.values()]).flatMap(({ from, to }) => [toXY(from), toXY(to)]));
  const widths = [...kerfs.keys()].map(({ tool, operation }) => tool.diameter + operation.tabWidth);
  const work = expandBox(cuts, Math.max(...widths));
  const cell = Math.max(CELL, Math.sqrt((widthOf(work) * heightOf(work)) / MAX_CELLS));
  return new HeightMap({ box: expandBox(work, MAX_CHIP_WIDTH + 4 * cell), top: 0, thickness: undefined }, cell);
}

/** When each cell is first cut through. The sheet keeps the lowest cut, so the earlier a cut is, the lower it is made. */
function timesOf(
  sheet: HeightMap,
  kerfs: ReadonlyMap<PlannedOperation, readonly SheetMove[]>,
  latest: number,
  isOnStock: (p: Point) => boolean,
): Float32Array {
  const { heights, cell } = sheet;
  const heightOfTime = (time: number): number => time - latest - 1;
  for (const [planned, moves] of kerfs) {
    // A tab may be narrower than a cell.
    const spared = spinesOf(planned).flatMap((spine) => cellsAlong(sheet, spine).map((i) => [i, heights[i]]));
    for (const move of moves)
      sweep(sheet, move, radiusOf(sheet, planned, -move.to[2]) + GRAZE, heightOfTime(move.time), 0);
    for (const [i, height] of spared) heights[i] = height;
    for (const { end } of spinesOf(planned).filter(({ end }) => !isOnStock(end))) {
      const { x, y } = mapPoint(TO_SHEET, end);
      const across = planned.operation.tabWidth / 2 + 2 * cell;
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

function isChip({ cells }: LoosePiece, { columns, cell }: HeightMap, times: Float32Array): boolean {
  const reach = Math.ceil(MAX_CHIP_WIDTH / 2 / cell);
  return !cells.some((middle) => {
    for (let k = -reach; k <= reach; k++)
      if (Math.min(times[middle + k], times[middle + k * columns]) < Infinity) return false;
    return true;
  });
}
