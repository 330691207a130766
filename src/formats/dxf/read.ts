/** Collects the curves of a DXF file's model space, with its blocks inserted. */

import { sumBy } from "../../core/collections.js";
import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { within } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { MAX_NESTING } from "../../core/limits.js";
import { mention } from "../../core/mentions.js";
import { type Drawing, forcedUnits, type ReadOptions, type Units } from "../../drawing/drawing.js";
import { radians } from "../../geometry/primitives/point.js";
import { addScaled, ZERO } from "../../geometry/primitives/vec3.js";
import { totalReadingCost } from "../copy-cost.js";
import { DrawingBuilder } from "../drawing-builder.js";
import { indexedColour, trueColour } from "./colours.js";
import { type DxfDocument, documentOf, isClipped, keyOf } from "./document.js";
import { type Entity, type EntityGeometry, geometryOf } from "./entities.js";
import { composeFrames, extrusionFrame, type Frame, rotatedFrame, scaledFrame, vectorIn, Z_AXIS } from "./frames.js";
import { checkGroupCount, type DxfRecord, recordsOf } from "./records.js";

/** The values of $INSUNITS that a drawing of a part could have. */
const UNITS: Readonly<Record<number, readonly [string, number] | undefined>> = {
  1: ["inch", 25.4],
  2: ["foot", 304.8],
  4: ["mm", 1],
  5: ["cm", 10],
  6: ["m", 1000],
  8: ["microinch", 25.4e-6],
  9: ["mil", 0.0254],
  10: ["yard", 914.4],
  13: ["micrometre", 0.001],
  14: ["dm", 100],
  21: ["US survey foot", 1200 / 3.937],
};

const ANNOTATIONS = new Set(
  "TEXT MTEXT ATTRIB ATTDEF DIMENSION ARC_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE".split(" "),
);

const FROZEN = 1;
const EXTERNAL = 4;
const BY_BLOCK = 0;
const BY_LAYER = 256;

/** What the entities of a block inherit from its INSERT. */
interface InsertContext {
  readonly frame: Frame;
  readonly layer: string;
  readonly ids: readonly string[];
  readonly colour: string;
}

export function parseDxf(bytes: Uint8Array, options: ReadOptions = {}): Drawing {
  const records = recordsOf(bytes);
  const document = documentOf(records);
  checkCopies(document);
  const builder = new DrawingBuilder();
  if (records.unknownCodePage) {
    builder.warn(
      warning("unknown-code-page", "the code page is not known, so accented letters in names may be wrong"),
      quote(records.unknownCodePage),
    );
  }
  const [name, millimetres = 1] = UNITS[document.unitCode] ?? [];
  const why =
    document.unitCode === 0
      ? "the file names no unit"
      : `$INSUNITS ${document.unitCode} is not a unit that a part would be drawn in`;
  const reason = name ? `1 unit = 1 ${name}, from $INSUNITS` : `1 unit = 1 mm, assumed: ${why}`;
  const units: Units = options.units ? forcedUnits(options.units) : { millimetres, reason };
  const unitWarnings =
    name || options.units
      ? []
      : [
          warning(
            "units-assumed",
            `${why}, so mm were assumed. Check the size; ${mention("units", "in")} reads it as inches`,
          ),
        ];

  const frame = scaledFrame([units.millimetres, units.millimetres, units.millimetres]);
  const context = { frame, layer: "0", ids: [], colour: indexedColour(7) };
  for (const entity of document.entities) visit(entity, context, document, builder);
  return { outlines: builder.outlines, units, warnings: [...unitWarnings, ...builder.warnings] };
}

function checkCopies({ entities, blocks }: DxfDocument): void {
  const groups = totalReadingCost<Entity>(entities, {
    childrenOf: ({ record }) => (record.type === "INSERT" && blocks.get(keyOf(record.text(2)))?.entities) || [],
    copiesOf: ({ record }) =>
      record.type === "INSERT"
        ? within(`${record.where}: INSERT`, () => arraySizeOf(record).reduce((a, b) => a * b))
        : 1,
    costOf: ({ record, members }) => sumBy([record, ...members], ({ codes }) => codes.length),
    maxDepth: MAX_NESTING,
    describeCycle: ({ record }) => `${record.where}: INSERT: the block ${quote(record.text(2) ?? "")} contains itself`,
    describeDepth: ({ record }) => `${record.where}: blocks are nested more than ${MAX_NESTING} deep`,
  });
  checkGroupCount(groups);
}

/**
 * Returns an INSERT's numbers of columns and rows. With zero spacing the copies would coincide, so they count as one.
 */
function arraySizeOf(record: DxfRecord): number[] {
  return [0, 1].map((axis) => (record.number(44 + axis, 0) ? Math.max(1, record.number(70 + axis, 1)) : 1));
}

function visit(entity: Entity, outer: InsertContext, document: DxfDocument, builder: DrawingBuilder): void {
  const { record } = entity;
  within(`${record.where}: ${record.type}`, () => {
    const warn = (kind: Diagnostic, detail = ""): void =>
      builder.warn(kind, `${record.type}${detail} (${record.where})`);
    // In a block, layer 0 stands for the layer of the INSERT.
    const own = record.text(8) || "0";
    const given = own === "0" ? outer.layer : own;
    const layerRecord = document.layers.get(keyOf(given));
    const layer = layerRecord?.text(2) ?? given;
    // Freezing a layer hides the whole of an INSERT on it. Turning it off does not hide what is on other layers.
    const isOff = layerRecord?.hasFlag(FROZEN) || ((layerRecord?.number(62, 0) ?? 0) < 0 && record.type !== "INSERT");
    if (record.number(67, 0) === 1)
      return record.type === "VIEWPORT" ? undefined : warn(note("paper-space", "paper space is not cut"));
    if (record.number(60, 0) === 1) return warn(note("hidden-entity", "hidden entities are not cut"));
    if (isOff) return builder.warn(note("hidden-layer", "layers that are off or frozen are not cut"), quote(layer));

    const handle = record.text(5);
    const context = {
      ...outer,
      layer,
      ids: handle ? [...outer.ids, handle] : outer.ids,
      colour: colourOf(record, layerRecord, outer.colour),
    };
    if (record.type === "INSERT") return insertBlock(record, context, document, builder);
    const geometry = geometryOf(entity, outer.frame);
    if (!geometry) {
      const text = record.text(1);
      return ANNOTATIONS.has(record.type)
        ? warn(warning("annotation-skipped", "text and annotations are not cut"), text ? ` ${quote(text)}` : "")
        : warn(warning("unsupported-entity", `${record.type} entities are not cut`));
    }
    for (const kind of entityWarnings(entity, geometry, layer, layerRecord)) warn(kind);
    const source = { layers: [layer], ids: context.ids, colours: [context.colour] };
    for (const contour of geometry.contours) builder.add(contour, source);
  });
}

/** Returns a diagnostic for each way in which the cut may differ from what the drawing shows. */
function entityWarnings(
  { record, members }: Entity,
  geometry: EntityGeometry,
  layer: string,
  layerRecord: DxfRecord | undefined,
): Diagnostic[] {
  const lineType = /^(BYLAYER)?$/.test(keyOf(record.text(6))) ? layerRecord?.text(6) : record.text(6);
  const hasWidth = (part: DxfRecord): boolean => [40, 41, 43].some((code) => part.numbers(code).some(Boolean));
  const warnings: Diagnostic[] = [];
  if (geometry.contours.length === 0) warnings.push(note("zero-size-shape", "shapes of zero size are not cut"));
  if (geometry.isTilted)
    warnings.push(warning("tilted-entity", "entities that are not level are cut as seen from above"));
  if (record.type === "SPLINE" && !record.codes.includes(10)) {
    warnings.push(
      warning(
        "fit-point-spline",
        "a spline that has only fit points is read as a chord-length cubic, which may differ slightly from the CAD program's curve",
      ),
    );
  }
  if (!/^(CONTINUOUS|BYBLOCK|BYLAYER|)$/.test(keyOf(lineType))) {
    warnings.push(warning("dashed-line", "lines that may be dashed, such as centre lines, are cut as solid ones"));
  }
  if (keyOf(layer) === "DEFPOINTS" || layerRecord?.number(290, 1) === 0) {
    warnings.push(warning("unplotted-layer", "entities on a layer that is not plotted are still cut"));
  }
  if (record.type.endsWith("POLYLINE") && [record, ...members].some(hasWidth)) {
    warnings.push(warning("polyline-width", "a polyline with a width is cut along its centre line"));
  }
  return warnings;
}

function colourOf(record: DxfRecord, layer: DxfRecord | undefined, ofBlock: string): string {
  if (record.codes.includes(420)) return trueColour(record.number(420));
  const index = Math.abs(record.number(62, BY_LAYER));
  if (index === BY_BLOCK) return ofBlock;
  if (index < BY_LAYER) return indexedColour(index);
  return layer ? colourOf(layer, undefined, ofBlock) : indexedColour(7);
}

function insertBlock(record: DxfRecord, context: InsertContext, document: DxfDocument, builder: DrawingBuilder): void {
  const name = record.text(2) ?? "";
  const block = document.blocks.get(keyOf(name));
  if (!block || block.record.hasFlag(EXTERNAL)) {
    builder.warn(
      warning("missing-block", "a block that is not in the file is not cut"),
      `${quote(name)} (${record.where})`,
    );
    return;
  }
  if (isClipped(record, document))
    builder.warn(
      warning("block-clip-ignored", "a block's clip boundary is ignored, so the whole block is cut"),
      `${quote(name)} (${record.where})`,
    );
  const plane = composeFrames(context.frame, extrusionFrame(record.point(210, Z_AXIS)));
  const placed = composeFrames(plane, rotatedFrame(radians(record.number(50, 0)), record.point(10, ZERO)));
  // CAD programs treat a scale of zero as 1.
  const factors = [record.number(41, 1) || 1, record.number(42, 1) || 1, record.number(43, 1) || 1] as const;
  const base = vectorIn(scaledFrame(factors), block.record.point(10, ZERO));
  const [columnSpacing, rowSpacing] = [record.number(44, 0), record.number(45, 0)];
  const [columns, rows] = arraySizeOf(record);
  // An array's spacing turns with the block, and is not scaled with it.
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const frame = composeFrames(
        placed,
        scaledFrame(factors, addScaled([column * columnSpacing, row * rowSpacing, 0], base, -1)),
      );
      for (const entity of block.entities) visit(entity, { ...context, frame }, document, builder);
    }
  }
}
