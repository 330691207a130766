/** Tools, solids and measures that the tests of the 3D operations share. */

import { pointsAlong, revolvedMesh, sheet } from "./models.js";
import { cutsIn } from "./programs.js";

export const BALL = { diameter: 4, shape: "ball" };
export const FLAT = { diameter: 4 };
export const TOLERANCE = 0.01;

export const pathOf = ({ gcode }, parts?) =>
  pointsAlong(
    cutsIn(gcode).filter(({ G }) => G === 1),
    parts,
  );
export const rangeOf = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
export const levelsOf = ({ gcode }) => [
  ...new Set(
    cutsIn(gcode)
      .filter(({ from, Z }) => from.Z === Z)
      .map(({ Z }) => Z),
  ),
];

/** Each solid has its top at Z0. `from` gives a point's distance from it, and `facets` how far inside it the mesh may lie. */
export const SOLIDS = {
  sphere: {
    triangles: revolvedMesh((v) => [10 * Math.sin(v * Math.PI), 10 * Math.cos(v * Math.PI) - 10], 80, 160),
    from: (x, y, z) => Math.hypot(x, y, z + 10) - 10,
    facets: 0.004,
  },
  torus: {
    triangles: revolvedMesh((v) => [9 + 3 * Math.sin(2 * v * Math.PI), 3 * Math.cos(2 * v * Math.PI) - 3], 96, 160),
    from: (x, y, z) => Math.hypot(Math.hypot(x, y) - 9, z + 3) - 3,
    facets: 0.004,
  },
  cylinder: {
    triangles: sheet((u, v) => [20 * u, 8 * Math.sin(2 * v * Math.PI), 8 * Math.cos(2 * v * Math.PI) - 8], 1, 240),
    from: (x, y, z) => Math.hypot(Math.max(0, -x, x - 20), Math.max(0, Math.hypot(y, z + 8) - 8)),
    facets: 0.001,
  },
};
