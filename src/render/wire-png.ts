/** Draws a hot-wire run as a shaded picture of the cut surface, the foam block and the towers. */

import { encode } from "fast-png";
import { boxOf, heightOf, widthOf } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import { cross3, dot3, length3, lerp3, subtract3, unit3, type Vec3 } from "../geometry/primitives/vec3.js";
import type { WireSetup } from "../setup/wire-setup.js";
import type { Timeline } from "../simulate/timeline.js";
import { type Colour, RAPID_COLOUR } from "./palette.js";
import { buildWireRig, FOAM, FRAME, HOT_WIRE, SURFACE_SEGMENTS, TOWER_PATH } from "./wire-rig.js";

/** The picture's longer side and its border, in pixels. It is drawn at twice this size, and then downsampled. */
const PICTURE_SIZE = 1100;
const BORDER = 30;
const BACKGROUND: Colour = [246, 247, 249];
const EYE = unit3([0.75, -0.7, 0.5]);
const LIGHT = unit3([0.2, -0.3, 1]);
const AMBIENT = 0.5;

export function toWirePng(timeline: Timeline, setup: WireSetup): Uint8Array {
  const { frames, block, wires, rulings, cuts } = buildWireRig(timeline, setup);
  const right = unit3(cross3([0, 0, 1], EYE));
  const up = cross3(EYE, right);
  const bounds = boxOf([...frames, ...block].flat().map((p) => point(dot3(p, right), dot3(p, up))));
  const scale = (2 * (PICTURE_SIZE - 2 * BORDER)) / Math.max(widthOf(bounds), heightOf(bounds));
  const [width, height] = [widthOf(bounds), heightOf(bounds)].map((side) => Math.ceil((side * scale) / 2) + 2 * BORDER);
  const depths = new Float32Array(4 * width * height).fill(-Infinity);
  const colours = new Array<Colour>(depths.length).fill(BACKGROUND);
  const project = (p: Vec3): Vec3 => [
    2 * BORDER + scale * (dot3(p, right) - bounds.minX),
    2 * BORDER + scale * (bounds.maxY - dot3(p, up)),
    scale * dot3(p, EYE),
  ];
  /** Draws a line in pixel coordinates. It is thickened by `extraPixels` to the right and downwards. */
  const drawProjected = (from: Vec3, to: Vec3, colour: Colour, extraPixels: number): void => {
    const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1])) || 1;
    for (let k = 0; k <= steps; k++) {
      const [x, y, depth] = lerp3(from, to, k / steps);
      for (let pixel = 0; pixel < (extraPixels + 1) ** 2; pixel++) {
        const i =
          (Math.floor(y) + Math.floor(pixel / (extraPixels + 1))) * 2 * width +
          Math.floor(x) +
          (pixel % (extraPixels + 1));
        if (depth + extraPixels > depths[i]) [depths[i], colours[i]] = [depth + extraPixels, colour];
      }
    }
  };
  const drawLine = ([from, to]: readonly Vec3[], colour: Colour, extraPixels: number): void =>
    drawProjected(project(from), project(to), colour, extraPixels);

  for (let i = 1; i < wires.length; i++) {
    for (const tower of [0, 1])
      drawLine([wires[i - 1][tower], wires[i][tower]], cuts[i] ? TOWER_PATH : RAPID_COLOUR, 2);
    if (!cuts[i]) continue;
    for (const face of [0, 1]) drawLine([rulings[i - 1][face], rulings[i][face]], FRAME, 2);
    for (let segment = 0; segment < SURFACE_SEGMENTS; segment++) {
      const [a, b, c, d] = [i - 1, i].flatMap((k) =>
        [segment, segment + 1].map((end) => lerp3(rulings[k][0], rulings[k][1], end / SURFACE_SEGMENTS)),
      );
      const normal = unit3(cross3(subtract3(d, a), subtract3(c, b)));
      const brightness = AMBIENT + (1.1 - AMBIENT) * Math.abs(dot3(normal, LIGHT) || 0);
      const shade: Colour = [FOAM[0] * brightness, FOAM[1] * brightness, FOAM[2] * brightness];
      const steps = Math.ceil(scale * Math.max(length3(subtract3(c, a)), length3(subtract3(d, b)))) || 1;
      for (let k = 0; k <= steps; k++) drawLine([lerp3(a, c, k / steps), lerp3(b, d, k / steps)], shade, 1);
    }
  }
  for (const edge of frames) drawLine(edge, FRAME, 5);
  for (const edge of block) drawLine(edge, RAPID_COLOUR, 1);
  drawLine(wires[Math.max(0, cuts.lastIndexOf(true))], HOT_WIRE, 3);

  const data = new Uint8ClampedArray(3 * width * height).map((_, i) => {
    const first = 4 * width * Math.floor(i / 3 / width) + 2 * (Math.floor(i / 3) % width);
    return [0, 1, 2 * width, 2 * width + 1].reduce((sum, step) => sum + colours[first + step][i % 3] / 4, 0);
  });
  return encode({ width, height, data, channels: 3 });
}
