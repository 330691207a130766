/** The parts of a DXF file that matter for cutting: variables, tables, blocks and entities. Any table may be missing. */

import { dictionary } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import type { Entity } from "./entities.js";
import type { DxfRecord, Records } from "./records.js";

export interface DxfBlock {
  readonly record: DxfRecord;
  readonly entities: Entity[];
}

export interface DxfDocument {
  /** The values of the header's variables that are numbers, by names such as $INSUNITS. */
  readonly variables: ReadonlyMap<string, number>;
  /** Names are not case-sensitive, so the entries of tables, and blocks, are keyed in upper case. */
  readonly layers: ReadonlyMap<string, DxfRecord>;
  readonly lineTypes: ReadonlyMap<string, DxfRecord>;
  readonly textStyles: ReadonlyMap<string, DxfRecord>;
  readonly blocks: ReadonlyMap<string, DxfBlock>;
  readonly entities: readonly Entity[];
  /** The records of the OBJECTS section, keyed by handle in upper case. */
  readonly objects: ReadonlyMap<string, DxfRecord>;
}

const VARIABLE_NAME = 9;

export const keyOf = (name: string | undefined): string => (name ?? "").toUpperCase();

export function documentOf({ records, end }: Records): DxfDocument {
  const variables = new Map<string, number>();
  const [layers, lineTypes, textStyles] = [0, 1, 2].map(() => new Map<string, DxfRecord>());
  const tables = dictionary({ LAYER: layers, LTYPE: lineTypes, STYLE: textStyles });
  const blocks = new Map<string, DxfBlock>();
  const entities: Entity[] = [];
  const objects = new Map<string, DxfRecord>();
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
      for (const { values } of record.splitAt(VARIABLE_NAME).slice(1)) {
        const value = Number(String(values[1]).replace(",", "."));
        if (Number.isFinite(value)) variables.set(String(values[0]), value);
      }
    } else if (type === "ENDSEC" || type === "EOF") [section, owner] = [undefined, undefined];
    else if (section === undefined) throw new InputError(`${record.where}: ${type} lies outside any section`);
    else if (section === "TABLES") tables[type]?.set(keyOf(record.text(2)), record);
    else if (section === "OBJECTS") objects.set(keyOf(record.text(5)), record);
    else if (type === "BLOCK") {
      owner = [];
      blocks.set(keyOf(record.text(2)), { record, entities: owner });
    } else if (type === "ENDBLK") owner = undefined;
    else if (type === "VERTEX" || (type === "ATTRIB" && owner?.at(-1)?.record.type === "INSERT"))
      owner?.at(-1)?.members.push(record);
    else if (type !== "SEQEND") owner?.push({ record, members: [] });
  }
  if (section !== undefined) throw new InputError(`${end}: the file is cut short, inside its ${section} section`);
  if (!hasEntities) throw new InputError(`${end}: the file ends with no ENTITIES section`);
  return { variables, layers, lineTypes, textStyles, blocks, entities, objects };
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
