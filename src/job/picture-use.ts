/** What a job's operations need of a picture. Tracing and meshing take time, so each is done only if something cuts it. */

import type { ReadOptions } from "../drawing/drawing.js";
import { TRACE_LAYER } from "../drawing/picture.js";
import type { Selection } from "../drawing/select.js";
import { definitionOf } from "../operations/registry.js";
import { partNameOf } from "../setup/layout.js";
import type { PartEntry } from "../setup/part-schema.js";
import type { Job } from "./job.js";

/** The kinds of input that are made of outlines. */
const OUTLINE_INPUTS: readonly string[] = ["region", "paths", "holes", "sections"];

export interface PictureUse extends Pick<ReadOptions, "trace" | "tolerance"> {
  /** It is present if a 3D operation carves the picture. `depth` is the greatest that one of them states. */
  readonly relief?: { readonly depth: number | undefined };
}

/** `entry` is one of the job's parts, or the job itself for its own drawing. */
export function pictureUseOf(
  { operations, tolerance }: Job,
  entry: Pick<PartEntry, "name" | "drawing" | "silhouette">,
): PictureUse {
  const has = (names: readonly string[] | undefined, name: string): boolean | undefined =>
    names?.some((each) => each.toLowerCase() === name.toLowerCase());
  const name = partNameOf(entry);
  const takesPart = ({ part, except = {} }: Selection = {}): boolean =>
    has(part, name) !== false && !(Object.keys(except).length === 1 && has(except.part, name));
  // A trace has a layer, but no ids and no colours. Beside a silhouette it must be asked for by name.
  const takesTrace = (selection: Selection = {}): boolean => {
    const { layer, id, colour, fill, stroke } = selection;
    return takesPart(selection) && (has(layer, TRACE_LAYER) ?? !entry.silhouette) && !(id ?? colour ?? fill ?? stroke);
  };
  const trace = operations.some(
    ({ op, select, boundary }) =>
      (OUTLINE_INPUTS.includes(definitionOf(op).input) && takesTrace(select)) || (boundary && takesTrace(boundary)),
  );
  const carving = operations.filter(({ op, select }) => definitionOf(op).input === "model" && takesPart(select));
  const depths = carving.flatMap(({ depth }) => (typeof depth === "number" ? [depth] : []));
  const depth = depths.length > 0 ? Math.max(...depths) : undefined;
  return { trace, tolerance, ...(carving.length > 0 && { relief: { depth } }) };
}
