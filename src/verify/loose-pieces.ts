/** When each piece of a sheet comes loose, from when each of its cells is cut through. */
import { addTo } from "../core/collections.js";

/** Cells, row by row. Those on the border are held, and none of them is cut. */
export interface Sheet {
  readonly columns: number;
  /** For each cell, when it is cut through; infinite if it never is. */
  readonly times: Float32Array;
}

/** What one cut parts from the border. */
export interface Piece {
  readonly time: number;
  readonly cells: Int32Array;
}

/**
 * Earliest first. Time is run backwards: the cuts are filled in again, and whatever a filled cell joins to the border was
 * freed by its cut. So each cell is visited once.
 */
export function piecesOf({ columns, times }: Sheet): Piece[] {
  const isHeld = new Uint8Array(times.length);
  const queue = new Int32Array(times.length);
  const neighbourOffsets = [1, -1, columns, -columns];
  let size = 0;
  const floodFill = (from: number, time: number): void => {
    isHeld[from] = 1;
    queue[size++] = from;
    for (let i = size - 1; i < size; i++) {
      for (let side = 0; side < neighbourOffsets.length; side++) {
        const next = queue[i] + neighbourOffsets[side];
        if (next < 0 || next >= times.length || isHeld[next] || times[next] < time) continue;
        isHeld[next] = 1;
        queue[size++] = next;
      }
    }
  };
  floodFill(0, Infinity);
  const cutAt = new Map<number, number[]>();
  for (let cell = 0; cell < times.length; cell++) if (times[cell] < Infinity) addTo(cutAt, times[cell], cell);
  const pieces: Piece[] = [];
  for (const [time, cells] of [...cutAt].sort(([a], [b]) => b - a)) {
    const first = size;
    for (const cell of cells)
      if (!isHeld[cell] && neighbourOffsets.some((side) => isHeld[cell + side])) floodFill(cell, time);
    const freed = queue.subarray(first, size).filter((cell) => times[cell] > time);
    if (freed.length > 0) pieces.push({ time, cells: freed });
  }
  return pieces.reverse();
}
