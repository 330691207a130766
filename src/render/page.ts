/** Writes a simulation as one self-contained HTML file. */

import { describeWarning } from "../core/diagnostics.js";
import { risksIn } from "../core/verdict.js";
import { escapeMarkup } from "../formats/text/markup.js";
import { heightOf, widthOf } from "../geometry/primitives/box.js";
import { describeSimulation } from "../simulate/describe.js";
import type { Simulation } from "../simulate/simulate.js";
import { thinnedTimeline } from "./thinned-timeline.js";
import { packTimeline, type ViewerData } from "./viewer-data.js";

/** A path is dense if it has more than this many millimetres of cut for each square millimetre of the stock. */
const DENSE_PATH_THRESHOLD = 2;

/** A laser's timeline is thinned to about this many vertices for the page. */
const MAX_LASER_VERTICES = 1e6;

export function toViewerData(
  simulation: Simulation,
  title: string,
  risks = risksIn(simulation.job?.warnings ?? []).map((each) => describeWarning(each)),
): ViewerData {
  const { gcode, timeline, tools, stock, isLaser, wire, firstSide, problems, warnings } = simulation;
  const facts = [...describeSimulation(simulation), ...warnings.map(({ message }) => ["Note", message] as const)];
  const isDense = !wire && simulation.feeds.cutLength > DENSE_PATH_THRESHOLD * widthOf(stock.box) * heightOf(stock.box);
  return {
    title,
    facts,
    isDense,
    gcode,
    timeline: packTimeline(isLaser ? thinnedTimeline(timeline, MAX_LASER_VERTICES) : timeline),
    tools,
    stock,
    isLaser,
    wire,
    firstSide: firstSide && {
      timeline: packTimeline(firstSide.timeline),
      tools: firstSide.tools,
      stock: firstSide.stock,
      isLaser: firstSide.isLaser,
    },
    problems,
    risks,
  };
}

/** `script` is the bundled viewer, from `readViewerScript`. The page's security policy forbids it to load anything. */
export function toHtml(simulation: Simulation, title: string, script: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>${escapeMarkup(title)} - hodocam</title>
</head>
<body style="margin:0">
<div id="viewer" style="height:100vh"></div>
<noscript>This page needs JavaScript.</noscript>
<script id="viewing" type="application/json">${JSON.stringify(toViewerData(simulation, title)).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
