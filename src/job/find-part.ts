/**
 * Works out the part from the whole job. Each operation nests only its own outlines, so it may take a part that lies in
 * another operation's window for a hole. Where the outlines of all the operations alternate between part and hole, and
 * that puts each tool on the side that its operation names, the meaning is plain and is followed. Any other
 * contradiction is a risk.
 */

import { type Diagnostic, note, type Report, risk } from "../core/diagnostics.js";
import { mention } from "../core/mentions.js";
import type { Outline } from "../drawing/drawing.js";
import type { Region } from "../geometry/curves/path.js";
import { SAME_LINE_TOLERANCE } from "../geometry/spatial/nesting.js";
import { includesAll } from "../setup/outline-sets.js";
import { Part } from "../setup/part.js";
import type { Setup } from "../setup/setup.js";
import { checkBorders } from "./borders.js";
import { type NestedEdge, nestedEdges } from "./nested-edges.js";
import { nameOf } from "./resolve.js";
import type { Candidate } from "./through-cuts.js";

/** Each round corrects one more level of parts within parts. */
const MAX_ROUNDS = 12;

/** Returns the part, and the operations. One whose outlines nest wrongly on their own is split into several. */
export function findPart(
  listed: readonly Candidate[],
  regionOf: (operation: Candidate) => Region,
  setup: Setup,
  join: number,
  report: Report,
): { part: Part; operations: readonly Candidate[] } {
  let operations = listed;
  let edges = nestedEdges(operations, regionOf);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const misread = edges.filter((edge) => isMisread(edge) && !ancestorsOf(edge).some(contradictsParent));
    const split = operations.flatMap((each) => splitOff(each, misread, join));
    if (split.length === operations.length) break;
    for (const { source, loop } of misread) {
      const message = `${nameOf(source.operation)} cuts on the ${source.effects.runsOn} of an outline that it would take for the opposite on its own, because another operation's outline lies between`;
      report(note("side-from-nesting", message, { at: loop.segments[0].start, operation: source.operation.number }));
    }
    operations = split;
    edges = nestedEdges(operations, regionOf);
  }
  const distinct = edges.filter(({ copyOf }) => !copyOf);
  [...edges.flatMap(checkSides), ...checkBorders(distinct, setup, join)].forEach(report);
  return {
    part: new Part(
      distinct,
      distinct.filter(({ parent }) => !parent),
    ),
    operations,
  };
}

function ancestorsOf({ parent }: NestedEdge): NestedEdge[] {
  const ancestors: NestedEdge[] = [];
  for (let edge = parent; edge; edge = edge.parent) ancestors.push(edge);
  return ancestors;
}

const contradictsParent = ({ parent, keepsInside }: NestedEdge): boolean => parent?.keepsInside === keepsInside;

/** Whether the edge contradicts its parent only because its own operation put the tool on the side that it does not name. */
const isMisread = (edge: NestedEdge): boolean =>
  contradictsParent(edge) && edge.source.effects.runsOn === (edge.keepsInside ? "inside" : "outside");

/** Gives the outlines in and on misread edges an operation of their own. Roughing cuts and chamfers follow their profile. */
function splitOff(candidate: Candidate, misread: readonly NestedEdge[], join: number): Candidate[] {
  const { effects, outlines } = candidate;
  const own = misread.filter(
    ({ source }) => source.effects.runsOn === effects.runsOn && includesAll(outlines, source.outlines),
  );
  const isInner = ({ curves: [{ start }] }: Outline): boolean =>
    own.some(({ shape }) => shape.locate(start, SAME_LINE_TOLERANCE + join) !== "outside");
  const inner = new Set(own.length > 0 ? [...outlines].filter(isInner) : []);
  if (inner.size === 0 || inner.size === outlines.size) return [candidate];
  const outer = new Set([...outlines].filter((outline) => !inner.has(outline)));
  return [inner, outer].map((some) => ({ ...candidate, outlines: some }));
}

function checkSides(edge: NestedEdge): Diagnostic[] {
  const { copyOf, parent, keepsInside, source, loop, operation } = edge;
  const details = { at: loop.segments[0].start, operation };
  const name = nameOf(source.operation);
  if (copyOf && copyOf.keepsInside !== keepsInside) {
    const harm = `${nameOf(copyOf.source.operation)} and ${name} cut on opposite sides of the same outline, so neither side keeps its size`;
    return [risk("cut-on-both-sides", `${harm}; leave it out of one of them with ${mention("except")}`, details)];
  }
  if (copyOf || !keepsInside || !parent?.keepsInside) return [];
  const harm = `${name} keeps what is inside an outline, and so cuts into the part that ${nameOf(parent.source.operation)} cuts out round it`;
  return [risk("part-inside-part", `${harm}; if the outline is a hole, cut it on its inside`, details)];
}
