/** Converts drawings and toolpaths to SVG path data for the page, with Y up. The results are only for display. */

import { boxOfDrawing, boxOfOutlines, type Drawing, isBlank, type Outline } from "../drawing/drawing.js";
import { pointToPick } from "../drawing/pick.js";
import { boxOfPicture, type Picture } from "../drawing/picture.js";
import { fitOutlines } from "../drawing/region.js";
import { type Contour, flatten } from "../geometry/curves/curve.js";
import { line, pointAt, type Segment, turnTo } from "../geometry/curves/segment.js";
import { type Box, boxOf, expandBox, sizeOf } from "../geometry/primitives/box.js";
import { distance, distanceToChord, lerp, ORIGIN, type Point, point } from "../geometry/primitives/point.js";
import type { PlannedOperation } from "../job/planned-operation.js";
import type { WirePlan } from "../operations/hotwire/plan.js";
import { toModelPng } from "../render/model-png.js";
import { toPicturePng } from "../render/picture-png.js";
import type { Model } from "../surface/model.js";
import { maxCutWidth } from "../tooling/cutter.js";
import { type Cut, targetOf } from "../toolpath/toolpath.js";
import { countMoves } from "../toolpath/workload.js";
import type { DrawingView, OutlineView, Thumbnail, ToolpathView } from "./protocol.js";

/** The lines drawn for a curve stay within this many millimetres of it. */
const CHORD_TOLERANCE = 0.01;

/** Points within this many millimetres of a line count as lying on it. That is only rounding noise. */
const COLLINEAR_TOLERANCE = 1e-9;

const round = (value: number): number => Math.round(value * 1000) / 1000;
const formatPoint = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;

const pathOf = (contours: readonly Contour[], tolerance: number): string =>
  contours.map(({ curves }) => `M${flatten(curves, tolerance).map(formatPoint).join(" ")}`).join("");

/** A place to drill is shown as a cross with arms of this many millimetres. */
const CROSS_ARM = 1;

const crossAt = (at: Point): string =>
  `M${formatPoint(at)}m${-CROSS_ARM} 0h${2 * CROSS_ARM}m${-CROSS_ARM} ${-CROSS_ARM}v${2 * CROSS_ARM}`;

/** The chord tolerance of a thumbnail, as a share of its longer side. */
const THUMBNAIL_TOLERANCE_SHARE = 1e-3;

export function thumbnailOf(contours: readonly Contour[]): Omit<Thumbnail, "ops"> {
  const box = contours.length > 0 ? boxOfOutlines(contours) : boxOf([ORIGIN]);
  const [closed, open] = [true, false].map((isClosed) =>
    pathOf(
      contours.filter((contour) => contour.closed === isClosed),
      THUMBNAIL_TOLERANCE_SHARE * Math.max(...sizeOf(box)),
    ),
  );
  return { box, closed, open };
}

/** A model's picture has this many pixels along its longer side, in the plan view and in a thumbnail. */
const [MODEL_PIXELS, THUMBNAIL_PIXELS] = [900, 200];

const dataUrlOf = (png: Uint8Array): string => `data:image/png;base64,${Buffer.from(png).toString("base64")}`;

const pictureOf = (model: Model, pixels: number): string => dataUrlOf(toModelPng(model, pixels));

/** Several pictures share the pixels that one would have. */
export const toPictureViews = (pictures: readonly Picture[], pixels = MODEL_PIXELS) =>
  pictures.map((each) => ({
    picture: dataUrlOf(toPicturePng(each, pixels / Math.sqrt(pictures.length))),
    box: boxOfPicture(each),
  }));

export const thumbnailOfPicture = (picture: Picture): Omit<Thumbnail, "ops"> => ({
  ...toPictureViews([picture], THUMBNAIL_PIXELS)[0],
  closed: "",
  open: "",
});

export const thumbnailOfModel = (model: Model): Omit<Thumbnail, "ops"> => ({
  box: model.box,
  closed: "",
  open: "",
  picture: pictureOf(model, THUMBNAIL_PIXELS),
});

/** The thumbnail of a ruled surface shows this many rulings. */
const RULING_COUNT = 32;

/** A ruled surface is hard to recognise from its end, so its thumbnail shows it from the side. */
export function thumbnailOfRulings({ moves, setup: { span } }: WirePlan): Omit<Thumbnail, "ops"> {
  const rulings = Array.from(
    { length: RULING_COUNT },
    (_, k) => moves[Math.floor((k / RULING_COUNT) * (moves.length - 1))].to,
  );
  return thumbnailOf(
    rulings.map(([near, far]) => ({ closed: false, curves: [line(point(0, near.y), point(span, far.y))] })),
  );
}

/**
 * `groups` holds the connected outlines of the placed drawing. `own` holds the same outlines in the drawing's own
 * coordinates.
 */
export function toDrawingView(
  key: string,
  placed: Drawing,
  groups: readonly Outline[][],
  own: readonly Outline[][],
  ownModel: Model | undefined,
  join: number,
): DrawingView {
  const shapes = groups.map((group, i): OutlineView => {
    const { x, y } = pointToPick(own[i][0]);
    const shared = (kind: "layers" | "ids" | "colours"): string[] =>
      group[0].source[kind].filter((name) => group.every(({ source }) => source[kind].includes(name)));
    return {
      path: group[0].source.isPoint ? crossAt(group[0].curves[0].start) : pathOf(group, CHORD_TOLERANCE),
      closed: group[0].closed,
      at: [round(x), round(y)],
      layers: shared("layers"),
      ids: shared("ids"),
      colours: shared("colours"),
    };
  });
  const { model } = placed;
  const [box, ownBox] = [
    { ...placed, outlines: groups.flat() },
    { ...placed, outlines: own.flat(), model: ownModel },
  ].map((drawing) => (isBlank(drawing) ? boxOf([ORIGIN]) : boxOfDrawing(drawing)));
  return {
    key,
    box,
    ownBox,
    units: placed.units.reason,
    model: model && { picture: pictureOf(model, MODEL_PIXELS), box: model.box, height: model.height },
    shapes,
    warnings: [...placed.warnings, ...fitOutlines(placed, { join }).warnings],
  };
}

function commandFor(segment: Segment): string {
  if (segment.kind === "arc")
    return `A${round(segment.radius)} ${round(segment.radius)} 0 0 ${Number(segment.sweep > 0)} ${formatPoint(segment.end)}`;
  const count = Math.ceil(
    Math.sqrt((distance(segment.start, segment.end) * Math.abs(turnTo(segment))) / (8 * CHORD_TOLERANCE)),
  );
  let command = "L";
  for (let k = 1; k < count; k++) command += `${formatPoint(pointAt(segment, k / count))} `;
  return command + formatPoint(segment.end);
}

/** A segment that several passes follow is drawn once. */
export function toToolpathView(
  { operation, definition, tool, plan, toolpath }: PlannedOperation,
  stock: Box | undefined,
): ToolpathView {
  const isDense = definition.input === "model" || !!definition.isScanned;
  return {
    number: operation.number,
    width: isDense || definition.toolShape === "v" ? 0 : maxCutWidth(tool, operation.depth),
    path: definition.isScanned ? pathOfScans(toolpath.cuts) : pathOfMoves(toolpath.cuts, false),
    links: pathOfMoves(toolpath.cuts, true),
    tabs: plan.tabs?.places ?? [],
    isDense,
    box: definition.input === "stock" ? stock && expandBox(stock, plan.overhang ?? tool.diameter / 2) : undefined,
  };
}

/** Only so many scan lines are drawn, evenly chosen, that they have about this many stretches. */
const MAX_DRAWN_STRETCHES = 40_000;

/** SVG path data for where scans burn. */
function pathOfScans(cuts: readonly Cut[]): string {
  const stride = Math.ceil(countMoves(cuts) / MAX_DRAWN_STRETCHES);
  const commands: string[] = [];
  for (let k = 0; k < cuts.length; k += stride) {
    const {
      start,
      moves: [move],
    } = cuts[k];
    if (move.kind !== "scan") continue;
    const { to, stops, powers } = move;
    for (let i = 0; i + 1 < stops.length; i++) {
      const isLit = powers[i + 1] > 0;
      if (isLit !== powers[i] > 0)
        commands.push((isLit ? "M" : "L") + formatPoint(lerp(start, to, stops[i] / stops[stops.length - 1])));
    }
  }
  return commands.join("");
}

/** SVG path data for the moves that are links, or for all the others. */
function pathOfMoves(cuts: readonly Cut[], wantsLinks: boolean): string {
  const drawn = new Set<Segment>();
  const commands: string[] = [];
  for (const { start, moves } of cuts) {
    if (!wantsLinks) commands.push(`M${formatPoint(start)}h0`);
    let [at, isPenUp] = [start, wantsLinks];
    for (const [i, move] of moves.entries()) {
      const [to, next] = [targetOf(move), moves[i + 1]];
      // From above, all the moves of a finishing pass are one line.
      const isCollinear =
        move.kind === "straight" &&
        next?.kind === "straight" &&
        next.role === move.role &&
        distanceToChord(move.to, at, next.to) < COLLINEAR_TOLERANCE;
      if (!to || isCollinear) continue;
      const isSkipped = (move.role === "link") !== wantsLinks || (move.kind === "along" && drawn.has(move.segment));
      if (!isSkipped)
        commands.push(
          isPenUp ? `M${formatPoint(at)}` : "",
          move.kind === "along" ? commandFor(move.segment) : `L${formatPoint(to)}`,
        );
      if (move.kind === "along") drawn.add(move.segment);
      [at, isPenUp] = [to, isSkipped];
    }
  }
  return commands.join("");
}

/** `faces` gives the indices of the root and of the tip among the wire's two points. */
export function toWireViews({ start, moves }: WirePlan, faces: readonly number[], kerf: number): ToolpathView[] {
  const pairs = [start, ...moves.map(({ to }) => to)];
  return faces.map((face, i) => ({
    number: i + 1,
    width: kerf,
    path: `M${pairs.map((each) => formatPoint(each[face])).join("L")}`,
    tabs: [],
  }));
}
