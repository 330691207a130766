/** A design is one entry of a job's parts: read, sized, mirrored and turned, but not yet copied or placed. */

import { concatenated } from "../core/collections.js";
import { InputError, within } from "../core/errors.js";
import { formatLength, quote } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { suggest } from "../core/validate.js";
import { boxOfDrawing, copyOfDrawing, type Drawing, isBlank, mapDrawing, type Outline } from "../drawing/drawing.js";
import { boxOfPicture } from "../drawing/picture.js";
import { warningsAfterScaling, warningsOfPieces } from "../drawing/plausible-size.js";
import { select } from "../drawing/select.js";
import {
  type Affine,
  compose,
  IDENTITY,
  MIRROR,
  mapPoint,
  scaling,
  translation,
  turning,
} from "../geometry/primitives/affine.js";
import { type Box, centreOf, heightOf, sizeOf, widthOf } from "../geometry/primitives/box.js";
import type { Disc } from "../geometry/primitives/disc.js";
import { add, distance, ORIGIN, type Point, point, subtract } from "../geometry/primitives/point.js";
import { type Model, moveModelDown } from "../surface/model.js";
import { type Layout, partNameOf, type Spacing } from "./layout.js";
import type { PartEntry, Placing } from "./part-schema.js";

/** What one entry draws, in its own coordinates. Operations select from this. */
export interface Artwork {
  readonly name: string;
  readonly asRead: Drawing;
  /** It is the job's own drawing, and not an entry of `parts`. */
  readonly isOwn: boolean;
  readonly isMirrored: boolean;
  /** The outlines that no copy has. */
  readonly leftOut: ReadonlySet<Outline>;
}

/** Outlines that move as one, and perhaps a model. Every copy of a part shares this object. */
export interface Body {
  readonly name: string;
  /** At its true size, mirrored and turned. */
  readonly drawing: Drawing;
  /** For each of the drawing's outlines, the one that was read. */
  readonly asRead: readonly Outline[];
  /** It is a shape or a text, which is often laid on another part on purpose. */
  readonly isFeature: boolean;
  readonly modelTabs: Placing["modelTabs"];
  /** The parts that lie on it, each with the range of the drawing's outlines that it takes up. Its own come first. */
  readonly guests: readonly { readonly name: string; readonly first: number; readonly end: number }[];
}

export interface Design {
  /** Its position in the job's `parts`, or nothing for the job's own drawing. */
  readonly index: number | undefined;
  readonly placing: Placing;
  readonly body: Body;
  /** If it is a text on an arc, the circle that it follows, in the body's coordinates. */
  readonly circle: Disc | undefined;
  /** Its own artwork, and then that of the parts which lie on it. */
  readonly artworks: readonly Artwork[];
}

/** What to put before an error in a part. */
export const labelOf = (index: number | undefined, name: string): string =>
  index === undefined ? "the drawing" : `part ${index + 1} (${quote(name)})`;

interface Entry {
  readonly index: number | undefined;
  readonly keys: Placing & Pick<PartEntry, "on" | "text" | "drawing" | "radius">;
  readonly name: string;
  readonly asRead: Drawing;
}

/** `drawing` is what `readArtwork` returns for the job. A part that lies on another is folded into that one's design. */
export function designsOf(layout: Layout, drawing: Drawing, spacing: Spacing): Design[] {
  const { parts = [] } = layout;
  if ((drawing.parts?.length ?? 0) !== parts.length)
    throw new InputError("the drawing does not hold the job's parts; read it from the job with readArtwork");
  const entries: Entry[] = [
    ...(isBlank(drawing) ? [] : [{ index: undefined, keys: layout, name: partNameOf(layout), asRead: drawing }]),
    ...parts.map((keys, index) => ({ index, keys, name: partNameOf(keys), asRead: drawing.parts?.[index] ?? drawing })),
  ];
  const hosts = entries.filter(({ keys }) => keys.on === undefined);
  const hostOf = new Map(
    entries.map((entry) => [entry, within(labelOf(entry.index, entry.name), () => findHost(entry, hosts))]),
  );
  return hosts.map((host) => {
    const guests = entries.filter((entry) => hostOf.get(entry) === host);
    return designOf(host, guests, layout, spacing);
  });
}

function findHost({ keys: { on }, asRead }: Entry, hosts: readonly Entry[]): Entry | undefined {
  if (isBlank(asRead)) throw new InputError("it has no outlines");
  if (on === undefined) return undefined;
  if (asRead.model) throw new InputError("a model cannot lie on another part");
  const found = hosts.filter(({ name }) => name === on);
  if (found.length === 1) return found[0];
  const names = hosts.map(({ name }) => name);
  throw new InputError(
    found.length > 1
      ? `"on" names ${quote(on)}, and several parts have that name`
      : `"on" must name a part that lies on no other, and ${quote(on)} is not one${suggest(on, names)}`,
  );
}

function designOf(host: Entry, guests: readonly Entry[], layout: Layout, spacing: Spacing): Design {
  const { index, keys, name, asRead } = host;
  const { sized, leftOut } = within(labelOf(index, name), () => {
    const leftOut = new Set(keys.leaveOut ? select(asRead, keys.leaveOut, layout.join).outlines : []);
    const all = withElevation(sizedDrawing(host), keys, layout);
    const sized =
      leftOut.size > 0 ? { ...all, outlines: all.outlines.filter((_, i) => !leftOut.has(asRead.outlines[i])) } : all;
    if (isBlank(sized)) throw new InputError(`${mention("leaveOut")} leaves nothing of it`);
    const warnings = leftOut.size > 0 ? warningsOfPieces(sized.warnings, [boxOfDrawing(sized)]) : sized.warnings;
    return { sized: { ...sized, warnings }, leftOut };
  });
  let end = sized.outlines.length;
  const laid = guests.flatMap((guest) =>
    within(labelOf(guest.index, guest.name), () => copiesOn(sized, !!keys.mirror, guest, spacing)).map((drawing) => {
      const first = end;
      end += drawing.outlines.length;
      return { name: guest.name, first, end, drawing, asRead: guest.asRead.outlines };
    }),
  );
  const pictures = [sized, ...laid.map(({ drawing }) => drawing)].flatMap(({ picture }) => picture ?? []);
  if (pictures.length > 1)
    throw new InputError(
      `${labelOf(index, name)}: a part and those that lie on it can have only one picture between them`,
    );
  const whole = {
    ...sized,
    ...(pictures.length > 0 && { picture: pictures[0] }),
    outlines: concatenated([sized.outlines, ...laid.map(({ drawing }) => drawing.outlines)]),
    warnings: [...sized.warnings, ...laid.flatMap(({ drawing }) => drawing.warnings)],
  };
  const drawing = mapDrawing(whole, orientationOf(keys));
  return {
    index,
    placing: keys,
    circle: circleOf(drawing, keys),
    body: {
      name,
      drawing,
      asRead: concatenated([
        asRead.outlines.filter((outline) => !leftOut.has(outline)),
        ...laid.map((each) => each.asRead),
      ]),
      isFeature: index !== undefined && keys.drawing === undefined,
      modelTabs: keys.modelTabs,
      guests: laid.map(({ name, first, end }) => ({ name, first, end })),
    },
    artworks: [host, ...guests].map((entry) => ({
      name: entry.name,
      asRead: entry.asRead,
      isOwn: entry.index === undefined,
      isMirrored: !!entry.keys.mirror !== (entry !== host && entry.keys.text === undefined && !!keys.mirror),
      leftOut,
    })),
  };
}

/** A text is set with the middle of its baseline at the origin, so its circle's centre lies straight below or above that. */
function circleOf({ placement = IDENTITY }: Drawing, { radius }: Entry["keys"]): Disc | undefined {
  if (radius === undefined) return undefined;
  const centre = mapPoint(placement, point(0, -radius));
  return { centre, radius: distance(centre, mapPoint(placement, ORIGIN)) };
}

const orientationOf = ({ mirror, rotate = 0 }: Placing): Affine => compose(turning(rotate), mirror ? MIRROR : IDENTITY);

/** A side of less than this many millimetres has no size to scale from. */
const MIN_SIDE = 1e-6;

/** The factor that brings a drawing to the width or the height that is asked for, if either is. A picture's frame counts. */
export function factorToFit(drawing: Drawing, { width, height }: Placing): number | undefined {
  const wanted = width ?? height;
  if (wanted === undefined || isBlank(drawing)) return undefined;
  const box = drawing.picture ? boxOfPicture(drawing.picture) : boxOfDrawing(drawing);
  const side = sizeOf(box)[width === undefined ? 1 : 0];
  if (side < MIN_SIDE)
    throw new InputError(`it has no ${mention(width === undefined ? "height" : "width")} to scale from`);
  return wanted / side;
}

/** A model or a picture is scaled as it is read, and so is a text by its height. */
function sizedDrawing({ keys, asRead }: Entry): Drawing {
  const fitted = factorToFit(asRead, keys.text === undefined ? keys : { width: keys.width });
  const factor = fitted ?? (asRead.model || asRead.picture ? undefined : keys.scale);
  if (factor === undefined) return asRead;
  const scaled = mapDrawing(asRead, scaling(factor));
  return { ...scaled, warnings: warningsAfterScaling(scaled, fitted !== undefined) };
}

/** A model may stand above the stock by this many millimetres of rounding. */
const HEIGHT_TOLERANCE = 1e-3;

function withElevation(drawing: Drawing, { elevation, modelTabs }: Placing, { stock, flip }: Layout): Drawing {
  const { model } = drawing;
  if (!model && (elevation !== undefined || modelTabs))
    throw new InputError(`${mention(modelTabs ? "modelTabs" : "elevation")} works only with a 3D model`);
  if (!model || (elevation === undefined && !flip)) return drawing;
  return { ...drawing, model: moveModelDown(model, depthOfTop(model, elevation, stock.thickness)) };
}

function depthOfTop({ height }: Model, elevation: Placing["elevation"], thickness: number | undefined): number {
  if (thickness === undefined) throw new InputError(`to place a model in the stock, give its ${mention("thickness")}`);
  const room = thickness - height;
  const sizes = `the model is ${formatLength(height)} high and the stock ${formatLength(thickness)} thick`;
  if (room < -HEIGHT_TOLERANCE) throw new InputError(`${sizes}; use thicker stock, or a smaller ${mention("scale")}`);
  const depth = elevation === "center" ? room / 2 : room - (elevation ?? room);
  if (depth < -HEIGHT_TOLERANCE)
    throw new InputError(`${sizes}, so its ${mention("elevation")} can be at most ${formatLength(room)}`);
  return Math.max(0, depth);
}

/** The lower left corners of the cells of a part's grid, from the first one's, and the size of the whole grid. */
export function gridOf(box: Box, { grid }: Placing, { gap: defaultGap }: Spacing): { cells: Point[]; size: number[] } {
  const { count, gap = defaultGap } = grid ?? { count: [1, 1] };
  const gaps = typeof gap === "number" ? [gap, gap] : gap;
  const [across, back] = [widthOf(box) + gaps[0], heightOf(box) + gaps[1]];
  const cells = Array.from({ length: count[0] * count[1] }, (_, i) =>
    point((i % count[0]) * across, Math.floor(i / count[0]) * back),
  );
  return { cells, size: [widthOf(box) + (count[0] - 1) * across, heightOf(box) + (count[1] - 1) * back] };
}

/** The lower left corner of something of this size that lies at `at` in a frame. */
export function cornerAt(at: NonNullable<Placing["at"]>, size: readonly number[], frame: Box): Point {
  const { x, y } = centreOf(frame);
  return at === "center" ? point(x - size[0] / 2, y - size[1] / 2) : point(frame.minX + at[0], frame.minY + at[1]);
}

/**
 * Returns the lower left corner for a part's box, or for its grid. A centred text on an arc has its circle in the middle
 * of the frame if the circle fits there, as on a round plaque.
 */
export function cornerFor(
  at: NonNullable<Placing["at"]>,
  box: Box,
  size: readonly number[],
  circle: Disc | undefined,
  frame: Box,
): Point {
  if (at !== "center" || !circle || 2 * circle.radius > Math.min(...sizeOf(frame))) return cornerAt(at, size, frame);
  return add(centreOf(frame), subtract(point(box.minX, box.minY), circle.centre));
}

/** A part lies on another as it would on the stock, but by default in the middle. A text still reads when its host is mirrored. */
function copiesOn(host: Drawing, isHostMirrored: boolean, guest: Entry, spacing: Spacing): Drawing[] {
  const { keys } = guest;
  const mirror = !!keys.mirror !== (isHostMirrored && keys.text !== undefined);
  const drawing = mapDrawing(sizedDrawing(guest), orientationOf({ ...keys, mirror }));
  const box = boxOfDrawing(drawing);
  const { cells, size } = gridOf(box, keys, spacing);
  const corner = cornerFor(keys.at ?? "center", box, size, circleOf(drawing, keys), boxOfDrawing(host));
  return cells.map(({ x, y }) => copyOfDrawing(drawing, translation(corner.x + x - box.minX, corner.y + y - box.minY)));
}
