/**
 * Every operation, in the order in which the help and the workbench list them. The names and the keys that a job may
 * use are derived from this table, so a name cannot exist without a whole definition.
 */

import { bore } from "./bore/definition.js";
import { chamfer } from "./chamfer/definition.js";
import type { AnyDefinition, OperationDefinition, WireDefinition } from "./definition.js";
import { drill } from "./drill/definition.js";
import { engrave } from "./engrave/definition.js";
import { face } from "./face/definition.js";
import { fill } from "./fill/definition.js";
import { finish } from "./finish/definition.js";
import { flats } from "./flats/definition.js";
import { hotwire } from "./hotwire/definition.js";
import type { WirePlan } from "./hotwire/plan.js";
import { image } from "./image/definition.js";
import { openProfile } from "./open-profile/definition.js";
import type { Params } from "./param.js";
import { pencil } from "./pencil/definition.js";
import { pocket } from "./pocket/definition.js";
import { profile } from "./profile/definition.js";
import { rough } from "./rough/definition.js";
import { vcarve } from "./vcarve/definition.js";
import { waterline } from "./waterline/definition.js";

export const OPERATIONS = {
  outside: profile("outside"),
  inside: profile("inside"),
  on: engrave,
  left: openProfile("left"),
  right: openProfile("right"),
  pocket,
  drill,
  bore,
  vcarve,
  chamfer,
  rough,
  finish,
  waterline,
  pencil,
  flats,
  face,
  fill,
  image,
  hotwire,
} satisfies Record<string, AnyDefinition>;

export type Kind = keyof typeof OPERATIONS;

export const KINDS = Object.keys(OPERATIONS) as Kind[];

export const DEFAULT_KIND: Kind = "outside";

export const isKind = (name: unknown): name is Kind => typeof name === "string" && Object.hasOwn(OPERATIONS, name);

export const definitionOf = (kind: Kind): OperationDefinition | WireDefinition<Params, WirePlan> => OPERATIONS[kind];

export function isDrilling(kind: Kind): boolean {
  const definition = definitionOf(kind);
  return definition.input !== "sections" && !!definition.isDrilling;
}
