/** Which part of the plane the design view shows, and the gestures that move it. */

import { signal } from "@preact/signals";
import { type Box, centreOf, heightOf, widthOf } from "../../geometry/primitives/box.js";
import { clamp, type Point } from "../../geometry/primitives/point.js";

/** The centre of the view, and its scale in pixels per millimetre. */
export const camera = signal({ x: 0, y: 0, scale: 3 });
export const viewport = signal({ width: 800, height: 600 });

/** This many pixels are kept free round a drawing, for its dimensions. */
const FIT_MARGIN = 64;
const SCALE_RANGE = [0.01, 2000] as const;

/** The box that the view was last fitted to. It is cleared when the user pans or zooms. */
let fitted: Box | undefined;

export function resize(width: number, height: number): void {
  const before = viewport.peek();
  viewport.value = { width, height };
  if (fitted) fit(fitted);
  else pan((before.width - width) / 2, (before.height - height) / 2);
}

export function fit(box: Box): void {
  fitted = box;
  const { width, height } = viewport.peek();
  const scale = Math.min(
    (width - 2 * FIT_MARGIN) / (widthOf(box) || 1),
    (height - 2 * FIT_MARGIN) / (heightOf(box) || 1),
  );
  const { x, y } = centreOf(box);
  camera.value = { x, y, scale: clamp(scale, ...SCALE_RANGE) };
}

/** Converts a position in pixels within the view to millimetres. */
export function toPlane(left: number, top: number): Point {
  const [{ x, y, scale }, { width, height }] = [camera.value, viewport.value];
  return { x: x + (left - width / 2) / scale, y: y - (top - height / 2) / scale };
}

export function toScreen(p: Point): Point {
  const [{ x, y, scale }, { width, height }] = [camera.value, viewport.value];
  return { x: width / 2 + (p.x - x) * scale, y: height / 2 - (p.y - y) * scale };
}

export function pan(right: number, down: number): void {
  const { x, y, scale } = camera.value;
  fitted = undefined;
  camera.value = { x: x - right / scale, y: y + down / scale, scale };
}

export function zoom(factor: number, about: Point = camera.value): void {
  const { x, y, scale } = camera.value;
  fitted = undefined;
  const next = clamp(scale * factor, ...SCALE_RANGE);
  camera.value = {
    x: about.x + ((x - about.x) * scale) / next,
    y: about.y + ((y - about.y) * scale) / next,
    scale: next,
  };
}

/** `lookAt` zooms in to at least this many pixels per millimetre. */
const CLOSE_UP_SCALE = 12;

export function lookAt({ x, y }: Point): void {
  fitted = undefined;
  camera.value = { x, y, scale: Math.max(CLOSE_UP_SCALE, camera.value.scale) };
}
