/** A drawing's points are places to drill. Every other operation passes over them. */

import { InputError } from "../../core/errors.js";
import { mention } from "../../core/mentions.js";
import type { OutlineSet } from "../../setup/outline-sets.js";
import type { OperationDefinition } from "../definition.js";

/** Returns those of the selected outlines that an operation takes. Throws if that leaves it none. */
export function takenBy({ isDrilling }: OperationDefinition, selected: OutlineSet): OutlineSet {
  const taken = isDrilling ? undefined : [...selected].filter(({ source }) => !source.isPoint);
  if (!taken || taken.length === selected.size) return selected;
  if (taken.length === 0) throw new InputError(`it selects only points, which need ${mention("op", "drill")}`);
  return new Set(taken);
}
