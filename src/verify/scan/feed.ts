/** Reports a scan whose moves are too short for the controller to hold its feed. */

import { type Diagnostic, warning } from "../../core/diagnostics.js";
import { formatFeed, formatNumber } from "../../core/format.js";
import { mention } from "../../core/mentions.js";
import type { Machine } from "../../tooling/machine.js";
import type { PrintedOperation } from "../printed-stock.js";

/** The head may be slow on this share of what it burns without remark. */
const MAX_SLOW_SHARE = 0.05;

export function checkScanFeed({ scanned, plan, operation }: PrintedOperation, machine: Machine): Diagnostic[] {
  const spec = plan.specs.find((each) => "reachesFeed" in each);
  if (!scanned || !spec) return [];
  const { corners, bends, shortMoves } = scanned.feed.limitedBy;
  // A short overscan has been reported already.
  const slow = bends + shortMoves + (spec.reachesFeed ? corners : 0);
  if (slow <= MAX_SLOW_SHARE) return [];
  const harm = machine.dynamicPower === false ? "which burns darker there" : "which may show as uneven tones";
  const remedy = `set a lower ${mention("feed")}${spec.kind === "picture" ? `, or a larger ${mention("pixelPitch")}` : ""}`;
  return [
    warning(
      "scan-too-fast",
      `the controller cannot take moves this short at ${formatFeed(operation.feed, 0)}, so it slows down on ${formatNumber(100 * slow, 0)}% of the burn, ${harm}; ${remedy}`,
    ),
  ];
}
