/** Draws a placed picture small, upright in its bounding box, for the workbench. */

import { encode } from "fast-png";
import { BYTE_STEP, boxOfPicture, type Picture } from "../drawing/picture.js";
import { invert, mapPoint } from "../geometry/primitives/affine.js";
import { sizeOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";

/** The result has `pixels` along its longer side. It is grey, and transparent beside a picture that is turned. */
export function toPicturePng(picture: Picture, pixels: number): Uint8Array {
  const box = boxOfPicture(picture);
  const size = sizeOf(box);
  const [width, height] = size.map((side) => Math.max(1, Math.round((pixels * side) / Math.max(...size))));
  const toPixels = invert(picture.map);
  const data = new Uint8Array(2 * width * height);
  for (let i = 0; i < width * height; i++) {
    const [across, down] = [((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height];
    const { x, y } = mapPoint(toPixels, point(box.minX + across * size[0], box.maxY - down * size[1]));
    if (x < 0 || y < 0 || x >= picture.width || y >= picture.height) continue;
    data[2 * i] = picture.levels[Math.floor(y) * picture.width + Math.floor(x)] / BYTE_STEP;
    data[2 * i + 1] = 255;
  }
  return encode({ width, height, data, channels: 2 });
}
