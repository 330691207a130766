import { InputError } from "../../core/errors.js";
import type { Progress } from "../../core/progress.js";
import { type Box, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { countToCover } from "../../toolpath/toolpath.js";

/** More would take minutes to feel. */
const MAX_NODES = 2e7;

/**
 * Places at which a model is felt, to find curves on it. They cover a box, sides included, and one more row lies all
 * round. Nodes are numbered row by row, and each has two edges: 2n to its right, and 2n + 1 upward.
 */
export class SampleGrid {
  readonly columns: number;
  readonly size: number;
  /** Of a cell. */
  readonly cellWidth: number;
  readonly cellHeight: number;

  constructor(
    readonly box: Box,
    readonly pitch: number,
  ) {
    const [across, up] = [widthOf(box), heightOf(box)].map((side) => Math.max(1, countToCover(side, pitch)));
    [this.cellWidth, this.cellHeight] = [widthOf(box) / across || pitch, heightOf(box) / up || pitch];
    this.columns = across + 3;
    this.size = this.columns * (up + 3);
    if (this.size > MAX_NODES)
      throw new InputError("the tool is too small for a model of this size; take a larger one");
  }

  placeOf(node: number): Point {
    const { box, columns } = this;
    return point(
      box.minX + ((node % columns) - 1) * this.cellWidth,
      box.minY + (Math.floor(node / columns) - 1) * this.cellHeight,
    );
  }

  forEachNode(visit: (node: number, position: Point) => void, progress: Progress | undefined): void {
    for (let node = 0; node < this.size; node++) {
      if (node % this.columns === 0) progress?.("Feeling the model", node / this.size);
      visit(node, this.placeOf(node));
    }
  }

  /** Each cell goes by its lower left node. */
  forEachCell(visit: (cell: number) => void): void {
    for (let cell = 0; cell < this.size - this.columns; cell++) if ((cell + 1) % this.columns > 0) visit(cell);
  }

  /** Counter-clockwise. */
  cornersOf(cell: number): number[] {
    return [cell, cell + 1, cell + this.columns + 1, cell + this.columns];
  }

  /** Each runs from the corner of the same rank to the next. */
  edgesOf(cell: number): number[] {
    return [2 * cell, 2 * cell + 3, 2 * (cell + this.columns), 2 * cell + 1];
  }

  endsOf(edge: number): number[] {
    return [edge >> 1, (edge >> 1) + (edge % 2 === 0 ? 1 : this.columns)];
  }

  /** The nodes within `reach` of a place, and some more. */
  nodesNear({ x, y }: Point, radius: number): number[] {
    const { box, columns, cellWidth, cellHeight } = this;
    const nodes: number[] = [];
    for (let row = Math.floor((y - radius - box.minY) / cellHeight); row <= (y + radius - box.minY) / cellHeight; row++)
      for (
        let column = Math.floor((x - radius - box.minX) / cellWidth);
        column <= (x + radius - box.minX) / cellWidth;
        column++
      )
        if (column >= -1 && column < columns - 1) nodes.push((row + 1) * columns + column + 1);
    return nodes.filter((node) => node >= 0 && node < this.size);
  }
}
