/** A setup is what lies on the machine's table: the stock, and the parts placed on it. Every job runs through one. */

import { concatenated } from "../core/collections.js";
import {
  boxOfDrawing,
  type Drawing,
  isBlank,
  mapDrawing,
  mirrorDrawing,
  type Origin,
  type Outline,
  placeOrigin,
} from "../drawing/drawing.js";
import { ORIGINS } from "../drawing/origins.js";
import { type Selection, select } from "../drawing/select.js";
import { translation } from "../geometry/primitives/affine.js";
import { Box, boxFromSides, boxOf, unionOf } from "../geometry/primitives/box.js";
import { ORIGIN, point } from "../geometry/primitives/point.js";
import type { Model } from "../surface/model.js";

/** The stock before anything is cut. Its top is Z0. */
export interface StockBlank {
  /** In the program's coordinates. Without a box or a thickness, the stock is taken to be as large as the cuts need. */
  readonly box: Box | undefined;
  readonly thickness: number | undefined;
  /** Tape or vacuum holds every piece where it lies. Otherwise only the stock's edges are held. */
  readonly isHeldAllOver?: boolean;
}

/** One copy of a part, in its place. */
export interface PartInstance {
  /** As it was read, and in the program's coordinates. Their outlines correspond one to one. */
  readonly source: Drawing;
  readonly placed: Drawing;
}

export interface Setup {
  readonly origin: Origin;
  readonly stock: StockBlank;
  readonly parts: readonly PartInstance[];
}

/** The keys of a job that say where things lie. */
export interface Layout {
  readonly origin: Origin;
  readonly stock: {
    readonly box?: readonly number[] | undefined;
    readonly size?: readonly number[] | undefined;
    readonly thickness?: number | undefined;
    readonly hold?: string | undefined;
  };
}

/** Once the stock has a size, the drawing's lower left corner is the stock's too. */
export const originOf = ({ origin, stock }: Layout): Origin =>
  stock.size && origin === "lower-left" ? "stock-lower-left" : origin;

/**
 * With an origin on the stock, the part's lower left corner lies on the stock's. With any other origin, the part
 * decides where X0 Y0 is, and stock of a given size has its lower left corner there, or for `center` its centre.
 */
export function createSetup({ origin, stock }: Layout, source: Drawing, isMirrored: boolean): Setup {
  const { size, thickness, hold = "clamps" } = stock;
  const [width, height] = size ?? [0, 0];
  const [across, back] = ORIGINS[origin].share;
  const corner = point(0 - across * width, 0 - back * height);
  const box = size
    ? new Box(corner.x, corner.y, corner.x + width, corner.y + height)
    : stock.box && boxFromSides(stock.box);
  const oriented = isMirrored ? mirrorDrawing(source) : source;
  const placed = ORIGINS[origin].isOnStock
    ? mapDrawing(placeOrigin(oriented, "lower-left"), translation(corner.x, corner.y))
    : placeOrigin(oriented, origin);
  return {
    origin: originOf({ origin, stock }),
    stock: { box, thickness, ...(hold !== "clamps" && { isHeldAllOver: true }) },
    parts: isBlank(source) ? [] : [{ source, placed }],
  };
}

export const outlinesIn = ({ parts }: Setup): Outline[] => concatenated(parts.map(({ placed }) => placed.outlines));

export const modelIn = ({ parts }: Setup): Model | undefined => parts.find(({ placed }) => placed.model)?.placed.model;

/** The outlines that a selection chooses, from every part. */
export const selectIn = ({ parts }: Setup, selection: Selection, join: number): Outline[] =>
  concatenated(parts.map(({ placed }) => select(placed, selection, join).outlines));

/** The bounding box of the parts, or of the stock if there are none. */
export const boxOfWork = ({ parts, stock }: Setup): Box =>
  parts.length > 0 ? unionOf(parts.map(({ placed }) => boxOfDrawing(placed))) : (stock.box ?? boxOf([ORIGIN]));
