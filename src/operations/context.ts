/** What the job tells a definition at each stage: resolving, planning and checking. */

import type { Report } from "../core/diagnostics.js";
import type { Progress } from "../core/progress.js";
import type { Outline } from "../drawing/drawing.js";
import type { Box } from "../geometry/primitives/box.js";
import type { InProcessStock } from "../setup/in-process-stock.js";
import type { Layout } from "../setup/layout.js";
import type { OutlineSet } from "../setup/outline-sets.js";
import type { Part } from "../setup/part.js";
import type { Clamp } from "../setup/stock.js";
import type { Machine } from "../tooling/machine.js";
import type { Tool } from "../tooling/tool.js";
import type { CutSettings } from "../toolpath/cut-settings.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import type { Process, ResolvedKeys } from "./param.js";

interface OperationContext {
  readonly tool: Tool;
  readonly process: Process;
  readonly tolerance: number;
  /** The outlines that the operation selects. */
  readonly outlines: OutlineSet;
}

/** Another operation of the same kind, or the operation itself. */
export interface Peer<Operation> {
  readonly operation: Operation;
  readonly outlines: OutlineSet;
}

export interface ResolveContext<Operation = unknown> extends OperationContext {
  /** The stock as the operations listed so far declare that they will leave it. It has no cuts yet. */
  readonly stock: InProcessStock;
  readonly machine: Machine;
  /** For a 3D operation, the depth of its model's underside. */
  readonly modelDepth: number | undefined;
  /** The job's operations of this kind, with their defaults. */
  readonly peers: readonly Peer<Operation>[];
  /** The job's named tools. A definition may add one that it needs. */
  readonly tools: Record<string, Tool>;
  /** The names of the job's own tools that no operation drills with. */
  readonly millNames: readonly string[];
  /** Returns an operation of another kind, from the keys that the user gave this one and from `changes`. */
  derive(kind: string, changes: object): ResolvedKeys;
}

/** A planner works with the operation's top at Z0. Its toolpath is lowered to the start depth afterwards. */
export interface PlanContext extends OperationContext, CutSettings {
  /** The operation's name in the registry. */
  readonly kind: string;
  readonly machine: Machine;
  readonly clamps: readonly Clamp[];
  /** The bounding box of all the parts in the setup. */
  readonly work: Box;
  /** How deep it cuts below its own top. */
  readonly depth: number;
  /** The stock as the operations before it have left it. Its heights count from the top of the blank. */
  readonly stock: InProcessStock;
  /** The depth at which the stock ends under it, if that is known. Cuts from the other side may have made it less. */
  readonly thickness: number | undefined;
  /** Whether it cuts right through the stock, if that is known. */
  readonly isThrough: boolean | undefined;
  /** The same, or if that is not known, whether it is the kind of cut that usually does. */
  readonly mayGoThrough: boolean;
  /** For a 3D operation, the outlines that confine it, if it has any. */
  readonly boundaryOutlines?: OutlineSet | undefined;
  /** The outlines in the setup that it does not select. */
  readonly others: readonly Outline[];
  /** What the whole job is meant to leave. */
  readonly part: Part;
  /** Loose ends within this many millimetres are joined. */
  readonly join: number;
  readonly report: Report;
  readonly progress: Progress | undefined;
}

export interface CheckContext<Operation = unknown> extends OperationContext {
  /** The operation's name in messages. */
  readonly name: string;
  readonly thickness: number | undefined;
  readonly peers: readonly Peer<Operation>[];
}

/** A hot wire places its own sections, so it gets the job's layout in place of a setup. */
export interface WireContext extends Layout {
  readonly wire: NonNullable<Machine["wire"]>;
  readonly kerf: number;
  readonly budget: ToleranceBudget;
  readonly join: number;
}
