/** Walks a DXF file's model space, with its blocks inserted, and finds each visible entity's place, layer and colour. */

import { type Diagnostic, note, warning } from "../../core/diagnostics.js";
import { type InputError, rethrowAt, withPlace } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { radians } from "../../geometry/primitives/point.js";
import { addScaled, type Vec3, ZERO } from "../../geometry/primitives/vec3.js";
import type { DrawingBuilder } from "../drawing-builder.js";
import { colourOf, DEFAULT_COLOUR } from "./colours.js";
import { type DxfDocument, isClipped, keyOf } from "./document.js";
import type { Entity } from "./entities.js";
import type { EntityContext, EntityReader } from "./entity-reader.js";
import { composeFrames, extrusionFrame, rotatedFrame, scaledFrame, vectorIn, Z_AXIS } from "./frames.js";
import { DamagedRecord, type DxfRecord } from "./records.js";

const FROZEN = 1;
const EXTERNAL = 4;
/** These flag an attribute or its definition. */
const INVISIBLE = 1;
const CONSTANT = 2;

/** What the entities of a block inherit from its INSERT. */
type InsertContext = Pick<EntityContext, "frame" | "layer" | "layerAliases" | "ids" | "colour" | "lineType">;

/**
 * Returns an INSERT's numbers of columns and rows. With zero spacing the copies would coincide, so they count as one.
 */
export function arraySizeOf(record: DxfRecord): number[] {
  return [0, 1].map((axis) => (record.number(44 + axis, 0) ? Math.max(1, record.number(70 + axis, 1)) : 1));
}

export class ModelSpace {
  private firstFault: InputError | undefined;

  constructor(
    private readonly document: DxfDocument,
    private readonly builder: DrawingBuilder,
    private readonly reader: EntityReader,
  ) {}

  /** A damaged entity is skipped with a warning. If nothing else is left, the file is refused for it. */
  read(millimetres: number): void {
    const frame = scaledFrame([millimetres, millimetres, millimetres]);
    const context = { frame, layer: "0", layerAliases: [], ids: [], colour: DEFAULT_COLOUR, lineType: "" };
    for (const entity of this.document.entities) this.visit(entity, context);
    if (this.firstFault && this.builder.outlines.length === 0) throw this.firstFault;
  }

  private visit(entity: Entity, outer: InsertContext): void {
    const { type, where } = entity.record;
    try {
      const context = this.contextOf(entity.record, outer);
      if (context && type === "INSERT") this.insert(entity, context);
      else if (context) this.reader.read(entity, context);
    } catch (error) {
      if (!(error instanceof DamagedRecord)) rethrowAt(`${where}: ${type}`, error);
      this.firstFault ??= withPlace(`${where}: ${type}`, error) as InputError;
      this.builder.warn(
        warning("damaged-entity", "damaged entities are not cut, so check that nothing is missing"),
        `${type} (${where}: ${error.message})`,
      );
    }
  }

  /** Returns nothing for an entity that is not shown, and says why it is not. */
  private contextOf(record: DxfRecord, outer: InsertContext): EntityContext | undefined {
    const { type, where } = record;
    const warn = (kind: Diagnostic, detail = ""): undefined =>
      void this.builder.warn(kind, `${type}${detail} (${where})`);
    // In a block, layer 0 stands for the layer of the INSERT.
    const own = record.text(8) || "0";
    const given = own === "0" ? outer.layer : own;
    const layerRecord = this.document.layers.get(keyOf(given));
    const layer = layerRecord?.text(2) ?? given;
    // Freezing a layer hides the whole of an INSERT on it. Turning it off does not hide what is on other layers.
    const isOff = layerRecord?.hasFlag(FROZEN) || ((layerRecord?.number(62, 0) ?? 0) < 0 && type !== "INSERT");
    if (record.number(67, 0) === 1)
      return type === "VIEWPORT" ? undefined : warn(note("paper-space", "paper space is not cut"));
    // A definition is only the template for the attribute of each INSERT, unless its value is constant.
    if (type === "ATTDEF" && !record.hasFlag(CONSTANT))
      return outer.layerAliases.length > 0
        ? undefined
        : warn(warning("annotation-skipped", "attribute definitions are not cut"));
    if (record.number(60, 0) === 1 || (type.startsWith("ATT") && record.hasFlag(INVISIBLE)))
      return warn(note("hidden-entity", "hidden entities are not cut"));
    if (isOff)
      return void this.builder.warn(note("hidden-layer", "layers that are off or frozen are not cut"), quote(layer));
    if (keyOf(layer) === "DEFPOINTS" && type !== "INSERT")
      return warn(warning("defpoints-skipped", "the layer Defpoints is for dimensions and guides, and is not cut"));

    const ofBlock = outer.colour;
    const ofLayer = layerRecord ? colourOf(layerRecord, { ofLayer: DEFAULT_COLOUR, ofBlock }) : DEFAULT_COLOUR;
    const inherited = { ofLayer, ofBlock };
    const ownType = keyOf(record.text(6)) || "BYLAYER";
    const lineType = ownType === "BYLAYER" ? keyOf(layerRecord?.text(6)) : ownType;
    const handle = record.text(5);
    return {
      frame: outer.frame,
      layer,
      layerAliases: outer.layerAliases,
      ids: handle ? [...outer.ids, handle] : outer.ids,
      colour: colourOf(record, inherited),
      inherited,
      lineType: lineType === "BYBLOCK" ? outer.lineType : lineType,
      isPlotted: layerRecord?.number(290, 1) !== 0,
      warn,
    };
  }

  private insert({ record, members }: Entity, context: EntityContext): void {
    const name = record.text(2) ?? "";
    const warn = (kind: Diagnostic): void => this.builder.warn(kind, `${quote(name)} (${record.where})`);
    const found = this.document.blocks.get(keyOf(name));
    const block = found?.record.hasFlag(EXTERNAL) ? undefined : found;
    if (!block) warn(warning("missing-block", "a block that is not in the file is not cut"));
    else if (isClipped(record, this.document))
      warn(warning("block-clip-ignored", "a block's clip boundary is ignored, so the whole block is cut"));
    const turned = composeFrames(
      extrusionFrame(record.point(210, Z_AXIS)),
      rotatedFrame(radians(record.number(50, 0)), record.point(10, ZERO)),
    );
    const placed = composeFrames(context.frame, turned);
    // CAD programs treat a scale of zero as 1.
    const factors = [record.number(41, 1) || 1, record.number(42, 1) || 1, record.number(43, 1) || 1] as const;
    const base = vectorIn(scaledFrame(factors), block?.record.point(10, ZERO) ?? ZERO);
    const [columnSpacing, rowSpacing] = [record.number(44, 0), record.number(45, 0)];
    const [columns, rows] = arraySizeOf(record);
    const inner = { ...context, layerAliases: [...context.layerAliases, context.layer] };
    // An array's spacing turns with the block, and is not scaled with it.
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const cell: Vec3 = [column * columnSpacing, row * rowSpacing, 0];
        const frame = composeFrames(placed, scaledFrame(factors, addScaled(cell, base, -1)));
        for (const entity of block?.entities ?? []) this.visit(entity, { ...inner, frame });
        // Attributes are stored where they appear on the first copy, and not in the block's coordinates.
        for (const attribute of members) {
          const moved = composeFrames(context.frame, scaledFrame([1, 1, 1], vectorIn(turned, cell)));
          this.visit({ record: attribute, members: [] }, { ...inner, frame: moved });
        }
      }
    }
  }
}
