/** Reads a DXF file: its records, its unit, and what its model space holds. */

import { sumBy } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { quote } from "../../core/format.js";
import { MAX_NESTING } from "../../core/limits.js";
import { type Drawing, forcedUnits, type ReadOptions } from "../../drawing/drawing.js";
import { totalReadingCost } from "../copy-cost.js";
import { DrawingBuilder } from "../drawing-builder.js";
import { type DxfDocument, documentOf, keyOf } from "./document.js";
import type { Entity } from "./entities.js";
import { EntityReader } from "./entity-reader.js";
import { arraySizeOf, ModelSpace } from "./model-space.js";
import { checkGroupCount, DamagedRecord, type DxfRecord, isText, recordsOf } from "./records.js";
import { checkUnits, unitsOf } from "./units.js";

export async function parseDxf(bytes: Uint8Array, options: ReadOptions = {}): Promise<Drawing> {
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
  const { include = [] } = options;
  const fonts = include.includes("text") && records.records.some(isText) ? await options.loadFonts?.() : undefined;
  const units = options.units ? forcedUnits(options.units) : unitsOf(document);
  new ModelSpace(document, builder, new EntityReader(document, builder, include, fonts)).read(units.millimetres);
  const { outlines, omitted, warnings } = builder;
  return {
    outlines,
    units,
    omitted,
    warnings: [...(options.units ? [] : checkUnits(document, outlines)), ...warnings],
  };
}

function checkCopies({ entities, blocks }: DxfDocument): void {
  const groups = totalReadingCost<Entity>(entities, {
    childrenOf: ({ record }) => (record.type === "INSERT" && blocks.get(keyOf(record.text(2)))?.entities) || [],
    copiesOf: ({ record }) => (record.type === "INSERT" ? copiesOf(record) : 1),
    costOf: ({ record, members }) => sumBy([record, ...members], ({ codes }) => codes.length),
    maxDepth: MAX_NESTING,
    describeCycle: ({ record }) => `${record.where}: INSERT: the block ${quote(record.text(2) ?? "")} contains itself`,
    describeDepth: ({ record }) => `${record.where}: blocks are nested more than ${MAX_NESTING} deep`,
  });
  checkGroupCount(groups);
}

/** A damaged INSERT counts once. It is reported when it is read. */
function copiesOf(insert: DxfRecord): number {
  try {
    return arraySizeOf(insert).reduce((a, b) => a * b);
  } catch (error) {
    if (error instanceof DamagedRecord) return 1;
    throw error;
  }
}
