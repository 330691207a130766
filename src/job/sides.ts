/** What the operations on one side of the stock mean for those on the other. */

import { type Diagnostic, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import { outlinesAsRead, outlinesIn, type Setup } from "../setup/setup.js";
import type { PlannedOperation } from "./planned-operation.js";
import { nameOf, type ResolvedOperation } from "./resolve.js";

export interface ResolvedSide {
  readonly setup: Setup;
  readonly operations: readonly ResolvedOperation[];
}

const facedDepthOf = ({ operations }: ResolvedSide): number =>
  Math.max(0, ...operations.map(({ effects, operation }) => (effects.lowersTop ? operation.depth : 0)));

/** Stock that has been faced lies on its new face once it is turned over. So it is thinner, and the clamps stand higher above it. */
export function afterFirstSide(second: Setup, first: ResolvedSide): Setup {
  const [{ thickness }, faced] = [second.stock, facedDepthOf(first)];
  return {
    ...second,
    stock: { ...second.stock, thickness: thickness && thickness - faced },
    clamps: second.clamps.map(({ box, height }) => ({ box, height: height + faced })),
  };
}

/**
 * How far into this side's stock the other side cuts from below, all along an operation's outlines. That is the depth
 * of its profiles on the same outlines, or of its 3D operations round the model that they come from.
 */
export function depthFromOtherSide(
  { outlines, definition }: ResolvedOperation,
  side: ResolvedSide,
  other: ResolvedSide,
): number {
  const { thickness = Infinity } = other.setup.stock;
  if (outlines.size === 0 || !definition.frees || definition.frees === "islands") return 0;
  const [own, theirs] = [side, other].map(({ setup }) => outlinesIn(setup));
  const cutters = other.operations.filter(
    (each) => each.definition === definition || each.definition.input === "model",
  );
  const depths = own.flatMap((outline, i) => {
    if (!outlines.has(outline)) return [];
    const along = cutters.filter((each) =>
      each.model
        ? outline.source.isFromModel && each.model.placed.outlines.includes(theirs[i])
        : each.outlines.has(theirs[i]),
    );
    return Math.max(
      0,
      ...along.map(({ operation, effects }) => Math.min(operation.depth, thickness - (effects.tabHeight ?? 0))),
    );
  });
  const faced = side.setup.flip?.isSecond ? facedDepthOf(other) : 0;
  return Math.max(0, depths.reduce((a, b) => Math.min(a, b), thickness) - faced);
}

/** A job is drawn as seen from the top, so text or a picture on the bottom reads backwards unless its part is mirrored. */
export function checkTextReads(operations: readonly PlannedOperation[], setup: Setup): Diagnostic[] {
  if (setup.side !== "bottom") return [];
  const backwards = new Set(
    setup.artworks.flatMap(({ asRead, isMirrored }) =>
      isMirrored ? [] : asRead.outlines.filter(({ source }) => source.isText),
    ),
  );
  const asRead = outlinesAsRead(setup);
  const letters = outlinesIn(setup).filter((_, i) => backwards.has(asRead[i]));
  const unmirrored = setup.artworks.flatMap(({ asRead, isMirrored }) => (isMirrored ? [] : [asRead.picture?.levels]));
  return operations.flatMap(({ operation, outlines, isThrough, definition, pictures }) => {
    if (pictures?.some(({ levels }) => unmirrored.includes(levels))) {
      const harm = `${nameOf(operation)} burns a picture into the bottom, where it is mirrored, since a job is drawn as seen from the top`;
      return [risk("text-backwards", `${harm}; set ${mention("mirror")} on its part`, { operation: operation.number })];
    }
    const letter =
      !isThrough && !definition.mirrorsParts?.(operation) && letters.find((outline) => outlines.has(outline));
    const harm = `${nameOf(operation)} cuts text into the bottom, where it reads backwards, since a job is drawn as seen from the top`;
    const remedy = `set ${mention("mirror")} on the text's part`;
    return letter
      ? [risk("text-backwards", `${harm}; ${remedy}`, { at: letter.curves[0].start, operation: operation.number })]
      : [];
  });
}
