/** Writes paths as an AutoCAD 2000 DXF file in millimetres, using polylines with bulges and exact rational splines. */

import { last } from "../../core/collections.js";
import { toBezier } from "../../geometry/curves/curve.js";
import type { LayeredPath, Path } from "../../geometry/curves/path.js";
import type { Segment } from "../../geometry/curves/segment.js";
import { elevate } from "../../geometry/primitives/bernstein.js";

/** A list in which group codes and their values alternate. */
type Groups = (string | number)[];

/** DXF allows few characters in a name, so any others are replaced. */
const layerOf = ({ layer = "0" }: LayeredPath): string => layer.replace(/[^\w -]/g, "_");

/** Returns a DXF file at true size, in millimetres, with exact curves. */
export function toDxf(paths: readonly LayeredPath[]): string {
  let handles = 0;
  const handle = (): string => (++handles).toString(16).toUpperCase();
  const [model, paper] = [handle(), handle()];
  const section = (name: string, body: Groups[]): Groups => [0, "SECTION", 2, name, ...body.flat(), 0, "ENDSEC"];
  const entity = (type: string, owner: string, body: Groups, layer = "0"): Groups => [
    0,
    type,
    5,
    handle(),
    330,
    owner,
    100,
    "AcDbEntity",
    8,
    layer,
    ...body,
  ];
  const table = (name: string, kind: string, rows: Groups[], known: string[] = []): Groups => {
    const own = handle();
    const head = [0, "TABLE", 2, name, 5, own, 330, 0, 100, "AcDbSymbolTable", 70, rows.length];
    const body = rows.flatMap((row, i) => [
      0,
      name,
      5,
      known[i] ?? handle(),
      330,
      own,
      100,
      "AcDbSymbolTableRecord",
      100,
      `AcDb${kind}TableRecord`,
      2,
      ...row,
    ]);
    return [...head, ...(name === "DIMSTYLE" ? [100, "AcDbDimStyleTable"] : []), ...body, 0, "ENDTAB"];
  };
  const block = (name: string, owner: string): Groups => [
    ...entity("BLOCK", owner, [100, "AcDbBlockBegin", 2, name, 70, 0, 10, 0, 20, 0, 30, 0, 3, name, 1, ""]),
    ...entity("ENDBLK", owner, [100, "AcDbBlockEnd"]),
  ];
  // Strict readers require every table, although the drawing uses almost none of them.
  const tables = [
    table("VPORT", "Viewport", []),
    table(
      "LTYPE",
      "Linetype",
      ["ByBlock", "ByLayer", "Continuous"].map((name) => [name, 70, 0, 3, "", 72, 65, 73, 0, 40, 0]),
    ),
    table(
      "LAYER",
      "Layer",
      [...new Set(["0", ...paths.map(layerOf)])].map((name) => [name, 70, 0, 62, 7, 6, "Continuous"]),
    ),
    table("STYLE", "TextStyle", [["Standard", 70, 0, 40, 0, 41, 1, 50, 0, 71, 0, 42, 2.5, 3, "txt", 4, ""]]),
    table("VIEW", "View", []),
    table("UCS", "UCS", []),
    table("APPID", "RegApp", [["ACAD", 70, 0]]),
    table("DIMSTYLE", "DimStyle", []),
    table("BLOCK_RECORD", "Block", [["*Model_Space"], ["*Paper_Space"]], [model, paper]),
  ];
  const entities = paths.flatMap((path) =>
    runsOf(path).map((run) =>
      run.segments[0].kind === "span"
        ? entity("SPLINE", model, spline(run), layerOf(path))
        : entity("LWPOLYLINE", model, polyline(run), layerOf(path)),
    ),
  );
  const [root, groups] = [handle(), handle()];
  const objects = [0, "DICTIONARY", 5, root, 330, 0, 100, "AcDbDictionary", 3, "ACAD_GROUP", 350, groups];
  const body = [
    section("TABLES", tables),
    section("BLOCKS", [block("*Model_Space", model), block("*Paper_Space", paper)]),
    section("ENTITIES", entities),
    section("OBJECTS", [objects, [0, "DICTIONARY", 5, groups, 330, root, 100, "AcDbDictionary"]]),
  ];
  const header = [
    9,
    "$ACADVER",
    1,
    "AC1015",
    9,
    "$HANDSEED",
    5,
    handle(),
    9,
    "$INSUNITS",
    70,
    4,
    9,
    "$MEASUREMENT",
    70,
    1,
  ];
  return `${[section("HEADER", [header]), ...body, [0, "EOF"]].flat().join("\n")}\n`;
}

/** Splits a path into runs of spans, and runs of lines and arcs. */
function runsOf({ closed, segments }: Path): Path[] {
  const runs: Segment[][] = [];
  for (const segment of segments) {
    if (runs.length === 0 || (last(runs)[0].kind === "span") !== (segment.kind === "span")) runs.push([]);
    last(runs).push(segment);
  }
  return runs.map((run) => ({ closed: closed && runs.length === 1, segments: run }));
}

function polyline({ closed, segments }: Path): Groups {
  const vertices = segments.map((s) => [
    10,
    s.start.x,
    20,
    s.start.y,
    ...(s.kind === "arc" ? [42, Math.tan(s.sweep / 4)] : []),
  ]);
  if (!closed) vertices.push([10, last(segments).end.x, 20, last(segments).end.y]);
  return [100, "AcDbPolyline", 90, vertices.length, 70, Number(closed), ...vertices.flat()];
}

const RATIONAL = 4;
const PLANAR = 8;

/**
 * Writes the segments as Béziers of one degree, joined by knots of that multiplicity. Each Bézier's weights are scaled
 * so that its first weight equals the last weight of the one before.
 */
function spline({ segments }: Path): Groups {
  const beziers = segments.map(toBezier);
  const degree = beziers.reduce((max, { points }) => Math.max(max, points.length - 1), 0);
  const controls = [{ ...segments[0].start, weight: 1 }];
  for (const { points, weights } of beziers) {
    const factor = last(controls).weight / weights[0];
    const [x, y] = (["x", "y"] as const).map((axis) =>
      elevate(
        points.map((p, i) => p[axis] * weights[i]),
        degree,
      ),
    );
    for (const [i, w] of elevate(weights, degree).entries())
      if (i > 0) controls.push({ x: x[i] / w, y: y[i] / w, weight: factor * w });
  }
  const knots = Array.from({ length: controls.length + degree + 1 }, (_, i) =>
    Math.min(Math.max(0, Math.ceil(i / degree) - 1), beziers.length),
  );
  return [
    ...[
      100,
      "AcDbSpline",
      210,
      0,
      220,
      0,
      230,
      1,
      70,
      RATIONAL | PLANAR,
      71,
      degree,
      72,
      knots.length,
      73,
      controls.length,
      74,
      0,
    ],
    ...knots.flatMap((knot) => [40, knot]),
    ...controls.flatMap(({ x, y, weight }) => [10, x, 20, y, 30, 0, 41, weight]),
  ];
}
