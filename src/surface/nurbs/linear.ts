/** Solves small dense systems of linear equations. */

/**
 * Solves by Gauss–Jordan elimination with row pivoting. Each row ends with its right-hand side, and is overwritten. A
 * singular system gives NaN or ±∞.
 */
export function solveLinear(rows: number[][]): number[] {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    }
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = rows[i][k] / rows[k][k];
      for (let j = k; j <= size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, i) => row[size] / row[i]);
}

/** Returns the damped least-squares solution. `damping` keeps it small in directions that the equations leave free. */
export function solveDamped(rows: readonly (readonly number[])[], damping: number): number[] {
  const columns = [...rows[0].keys()];
  return solveLinear(
    columns
      .slice(0, -1)
      .map((i) => columns.map((j) => rows.reduce((sum, row) => sum + row[i] * row[j], i === j ? damping : 0))),
  );
}
