/** The parts of a DXF file that matter for cutting: units, layers, blocks and entities. Any table may be missing. */

import { InputError } from "../../core/errors.js";
import type { Entity } from "./entities.js";
import type { DxfRecord, Records } from "./records.js";

export interface DxfBlock {
  readonly record: DxfRecord;
  readonly entities: Entity[];
}

export interface DxfDocument {
  /** The value of $INSUNITS, or 0 if the file names no unit. */
  readonly unitCode: number;
  /** Names are not case-sensitive, so layers and blocks are keyed in upper case. */
  readonly layers: ReadonlyMap<string, DxfRecord>;
  readonly blocks: ReadonlyMap<string, DxfBlock>;
  readonly entities: readonly Entity[];
  /** The records of the OBJECTS section, keyed by handle in upper case. */
  readonly objects: ReadonlyMap<string, DxfRecord>;
}

export const keyOf = (name: string | undefined): string => (name ?? "").toUpperCase();

export function documentOf({ records, end }: Records): DxfDocument {
  const layers = new Map<string, DxfRecord>();
  const blocks = new Map<string, DxfBlock>();
  const entities: Entity[] = [];
  const objects = new Map<string, DxfRecord>();
  let unitCode = 0;
  let section: string | undefined;
  let hasEntities = false;
  /** The list to which entities are being added. */
  let owner: Entity[] | undefined;
  for (const record of records) {
    const { type } = record;
    if (type === "SECTION") {
      section = keyOf(record.text(2));
      owner = section === "ENTITIES" ? entities : undefined;
      hasEntities ||= owner !== undefined;
      const variable = record.values.indexOf("$INSUNITS");
      if (variable >= 0) unitCode = Number(record.values[variable + 1]);
    } else if (type === "ENDSEC" || type === "EOF") [section, owner] = [undefined, undefined];
    else if (section === undefined) throw new InputError(`${record.where}: ${type} lies outside any section`);
    else if (type === "LAYER" && section === "TABLES") layers.set(keyOf(record.text(2)), record);
    else if (section === "OBJECTS") objects.set(keyOf(record.text(5)), record);
    else if (type === "BLOCK") {
      owner = [];
      blocks.set(keyOf(record.text(2)), { record, entities: owner });
    } else if (type === "ENDBLK") owner = undefined;
    else if (type === "VERTEX") owner?.at(-1)?.members.push(record);
    else if (type !== "SEQEND") owner?.push({ record, members: [] });
  }
  if (section !== undefined) throw new InputError(`${end}: the file is cut short, inside its ${section} section`);
  if (!hasEntities) throw new InputError(`${end}: the file ends with no ENTITIES section`);
  return { unitCode, layers, blocks, entities, objects };
}

/**
 * True if an INSERT is clipped. XCLIP stores its boundary in the INSERT's extension dictionary, and group 71 can turn
 * it off.
 */
export function isClipped(insert: DxfRecord, { objects }: DxfDocument): boolean {
  const after = (record: DxfRecord | undefined, name: string): DxfRecord | undefined => {
    const index = record?.values.indexOf(name) ?? -1;
    return index < 0 ? undefined : objects.get(keyOf(String(record?.values[index + 1])));
  };
  const filter = ["{ACAD_XDICTIONARY", "ACAD_FILTER", "SPATIAL"].reduce(after, insert);
  return filter !== undefined && filter.number(71, 1) !== 0;
}
