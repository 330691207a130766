import { InputError } from "../../core/errors.js";
import { mention } from "../../core/mentions.js";
import { shareOutlines } from "../../setup/outline-sets.js";
import { checkFlatFloor, checkTaperedWall, requireSpindleToFinish, requireStepover } from "../common-checks.js";
import { defineOperation } from "../definition.js";
import { withFloorStepover } from "../floor-passes.js";
import { extensionFor, pocketParams } from "./params.js";
import { planPocket } from "./plan.js";

export const pocket = defineOperation({
  title: "Pocket",
  summary: "Clears everything inside closed outlines, and leaves their islands",
  params: pocketParams,
  input: "region",
  processes: ["mill", "laser"],
  frees: "islands",
  defaultDepth({ rest, number }, { stock, outlines }) {
    const { clearings } = stock.lastClearings(rest === false ? new Set() : outlines, number);
    return clearings.length > 0 ? Math.min(...clearings.map(({ depth }) => depth)) : undefined;
  },
  resolve(given, context) {
    const operation = withFloorStepover(given, pocketParams.stepover, context.tool);
    requireSpindleToFinish(operation, context);
    requireStepover(operation.stepover, context);
    const { rest, number, strategy } = operation;
    if (strategy === "adaptive" && context.process === "laser")
      throw new InputError(
        `a laser has no cutter to overload, so it has no use for ${mention("strategy", "adaptive")}`,
      );
    const { stock, outlines, peers } = context;
    if (rest === false || stock.lastClearings(outlines, number).isWhole) return [operation];
    if (rest === true)
      throw new InputError(
        `${mention("rest")} needs an earlier pocket with the same selection, or the diameter of the previous tool`,
      );
    const later = peers.slice(peers.findIndex((peer) => peer.outlines === outlines));
    if (later.some((peer) => !peer.operation.rest && shareOutlines(peer.outlines, outlines)))
      throw new InputError("rest machining must be listed after the pocket that roughs the same selection");
    return [operation];
  },
  reach: ({ openEdges }, tool) => (openEdges ? extensionFor(tool) : 0),
  effects: ({ stockToLeave, finish, rest, openEdges, frame }) => ({
    looksAround: openEdges || frame !== undefined,
    clears: { allowance: finish ? 0 : stockToLeave, isOpen: openEdges },
    leavesStock: stockToLeave > 0 && !finish,
    needsClearance: rest !== false,
  }),
  plan: planPocket,
  check: (operation, context) => [...checkTaperedWall(operation, context), ...checkFlatFloor(context)],
});
