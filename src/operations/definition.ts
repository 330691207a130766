/**
 * The definition of an operation: all that the rest of hodocam knows about it. Other code asks the definition what an
 * operation takes and does, and never compares its name.
 */

import type { Diagnostic } from "../core/diagnostics.js";
import type { Drawing } from "../drawing/drawing.js";
import type { Picture } from "../drawing/picture.js";
import type { DrawnRegion, FittedOutline } from "../drawing/region.js";
import type { Box } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import type { Point } from "../geometry/primitives/point.js";
import type { Mesh } from "../surface/mesh/mesh.js";
import type { Model } from "../surface/model.js";
import type { Tool } from "../tooling/tool.js";
import type { Tabs } from "../toolpath/tabs.js";
import type { Toolpath } from "../toolpath/toolpath.js";
import type { CheckContext, PlanContext, ResolveContext, WireContext } from "./context.js";
import type { Params, Process, Resolved, ResolvedKeys, Values } from "./param.js";
import type { Spec } from "./spec.js";

/** What an operation can work on. Each is read from the setup before `plan` is called. */
export interface Inputs {
  /** The area that the selected closed outlines bound. */
  readonly region: DrawnRegion;
  /** The selected outlines one by one, open or closed. */
  readonly paths: readonly FittedOutline[];
  /** The selected outlines that are circles. */
  readonly holes: readonly Hole[];
  readonly model: MeshedModel;
  /** The pictures of the selected parts, one for each copy. */
  readonly picture: readonly Picture[];
  /** The stock's outline. No drawing is needed. */
  readonly stock: Box;
}

export type InputKind = keyof Inputs;

export interface Hole {
  readonly centre: Point;
  /** This is zero for a point, which takes the size of the drill. */
  readonly diameter: number;
}

export interface MeshedModel {
  readonly model: Model;
  readonly mesh: Mesh;
  /** How far the mesh may be from the model's NURBS surfaces. */
  readonly meshError: number;
}

/** What an operation does to the stock, as far as its keys tell. The order of operations and the in-process stock use this. */
export interface Effects {
  /** The height of its tabs, if it has any. */
  readonly tabHeight?: number | undefined;
  /** It leaves stock on its walls, which a later operation on the same outlines removes. */
  readonly leavesStock?: boolean;
  /** It runs in space that an earlier operation on the same outlines has cleared. */
  readonly needsClearance?: boolean;
  /** It clears its region to a flat floor, and leaves this allowance on the walls. With `isOpen`, it runs out past open edges. */
  readonly clears?: { readonly allowance: number; readonly isOpen: boolean };
  /** The side of an outermost outline on which the tool runs. */
  readonly runsOn?: "outside" | "inside";
  /** Its path depends on more than each part's own outlines, so copies cannot share one plan. */
  readonly looksAround?: boolean;
  /** It cuts the stock's whole top down to its depth. */
  readonly lowersTop?: boolean;
}

export interface OperationPlan<Operation = Resolved<Params>> {
  readonly toolpath: Toolpath;
  readonly specs: readonly Spec[];
  /** How far the curves that it follows may be from those that were drawn. */
  readonly fitError: number;
  /** How deep it cuts below its top, and in how many passes, if those are not the context's. */
  readonly depth?: number;
  readonly passes?: number;
  /** How far beyond the box of its input it may cut. The default is the radius of the cut. */
  readonly overhang?: number;
  readonly tabs?: Tabs;
  /** Values that planning has decided, for the report. */
  readonly decided?: Partial<Operation>;
  /** If it works on circles: those that it cuts or warns of. It passes over everything else that it selects. */
  readonly holes?: readonly Disc[];
  /** The numbers of the earlier operations whose rest material it removes. */
  readonly continues?: readonly number[];
  /** Whether a point on the walls of its specs lies on a drawn outline. By default every point does. */
  readonly isWall?: (p: Point) => boolean;
  /** What has to fit between the walls, in words, if that is not the whole tool. */
  readonly cutterName?: string;
  /**
   * It follows a surface whatever stock is in the way, so its depth of cut is checked against this limit. With
   * `isByLevel`, each level counts as cleared before the next is checked.
   */
  readonly depthLimit?: { readonly depth: number; readonly isByLevel: boolean };
}

interface BaseDefinition<P extends Params> {
  /** Its name in the workbench, and one line on what it does for the manual. */
  readonly title: string;
  readonly summary: string;
  readonly params: P;
  /** The machines that can run it. */
  readonly processes: readonly Process[];
  /** For keys that it lacks, a better reason than that it does not use them. */
  readonly ignores?: Readonly<Record<string, string>>;
}

/** An operation for a router or a laser. */
export interface OperationDefinition<P extends Params = Params, Input extends InputKind = InputKind>
  extends BaseDefinition<P> {
  readonly input: Input;
  /** The tool shape that it needs, or `any` if every shape suits it. By default it is meant for an end mill. */
  readonly toolShape?: "v" | "any";
  /**
   * What comes loose inside a closed outline if the cut goes through: the part, waste, the islands of a cleared area,
   * or `either` if the cut does not say which side is kept.
   */
  readonly frees?: "part" | "waste" | "islands" | "either";
  /** It only plunges, so it is as deep as its whole depth at once, and a drill point may go into the bed. */
  readonly isDrilling?: boolean;
  /** It burns in scan lines, so it only marks the stock, and all its moves are scans. */
  readonly isScanned?: boolean;
  /** Advice for a machine that cannot run it. */
  readonly otherMachineAdvice?: string;
  /** Whether the parts are mirrored for it. */
  mirrorsParts?(operation: Values<P>): boolean;
  /** How far beyond its outermost outlines, or beyond a model's box, it may cut. Parts are spaced by this. The default is 0. */
  reach?(operation: Values<P>, tool: Tool): number;
  /** Its depth from the top of the stock if none is given. If nothing is returned, the parameter's default applies. */
  defaultDepth?(operation: Omit<Resolved<P>, "depth">, context: ResolveContext<Values<P>>): number | undefined;
  /** Throws if it cannot be done. Returns the operations to plan in its place, which may include operations of other kinds. */
  resolve?(operation: Resolved<P>, context: ResolveContext<Values<P>>): ResolvedKeys[];
  effects?(operation: Resolved<P>): Effects;
  /** Throws an `InputError` if there is nothing to cut. */
  plan(operation: Resolved<P>, input: Inputs[Input], context: PlanContext): OperationPlan<Resolved<P>>;
  /** Looks for trouble once the whole job is planned. */
  check?(operation: Resolved<P>, context: CheckContext<Resolved<P>>): Diagnostic[];
  /** How its passes are laid, for the summary. `passes` is their number in words. The default adds the direction. */
  describePasses?(operation: Resolved<P>, passes: string, tool: Tool): string;
}

/** An operation for a hot wire. Its moves have four axes, so they are printed and verified by stages of their own. */
export interface WireDefinition<P extends Params = Params, Plan = unknown> extends BaseDefinition<P> {
  readonly input: "sections";
  plan(operation: Values<P>, drawing: Drawing, context: WireContext): Plan;
}

export type AnyDefinition = OperationDefinition | WireDefinition;

export const selectsOutlines = ({ params, input }: AnyDefinition): boolean =>
  "select" in params && input !== "model" && input !== "picture";

/** Infers the types of a definition's methods from its parameters and its input. */
export const defineOperation = <P extends Params, Input extends InputKind>(
  definition: OperationDefinition<P, Input>,
): OperationDefinition<P, Input> => definition;
