/** The regular grid on which a model is sampled with a drop cutter, in order to find curves on it. */

import { InputError } from "../../core/errors.js";
import type { Progress } from "../../core/progress.js";
import { type Box, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { type Point, point } from "../../geometry/primitives/point.js";
import { countToCover } from "../../toolpath/passes.js";

/** Sampling more nodes than this would take minutes. */
const MAX_NODES = 2e7;

/**
 * The nodes cover a box, including its sides, and one extra ring of nodes surrounds it. Nodes are numbered row by row.
 * Node n has two edges: edge 2n goes to the right, and edge 2n + 1 goes up.
 */
export class SampleGrid {
  readonly columns: number;
  readonly size: number;
  /** The size of a cell, in millimetres. */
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
      throw new InputError("the tool is too small for a model of this size; use a larger tool");
  }

  positionOf(node: number): Point {
    const { box, columns } = this;
    return point(
      box.minX + ((node % columns) - 1) * this.cellWidth,
      box.minY + (Math.floor(node / columns) - 1) * this.cellHeight,
    );
  }

  forEachNode(visit: (node: number, position: Point) => void, progress: Progress | undefined): void {
    for (let node = 0; node < this.size; node++) {
      if (node % this.columns === 0) progress?.("Sampling the model", node / this.size);
      visit(node, this.positionOf(node));
    }
  }

  /** Visits every cell. A cell is identified by its lower left node. */
  forEachCell(visit: (cell: number) => void): void {
    for (let cell = 0; cell < this.size - this.columns; cell++) if ((cell + 1) % this.columns > 0) visit(cell);
  }

  /** Returns the cell's four nodes, counter-clockwise from the lower left. */
  cornersOf(cell: number): number[] {
    return [cell, cell + 1, cell + this.columns + 1, cell + this.columns];
  }

  /** Returns the cell's four edges. Edge k joins corner k to the next corner. */
  edgesOf(cell: number): number[] {
    return [2 * cell, 2 * cell + 3, 2 * (cell + this.columns), 2 * cell + 1];
  }

  endsOf(edge: number): number[] {
    return [edge >> 1, (edge >> 1) + (edge % 2 === 0 ? 1 : this.columns)];
  }

  /** Returns all the nodes within `radius` of the point, and possibly some more. */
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
