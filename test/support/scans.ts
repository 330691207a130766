/** Pictures to burn, and a reader of laser programs that shares nothing with the product's. */

import { generate, parseJob } from "../../src/index.js";
import { laser } from "./jobs.js";
import { drawingOf } from "./shapes.js";

/** A drawing of a picture with its lower left corner on X0 Y0. `toneAt` gives each pixel's darkness, from the top left. */
export function pictureOf(width, height, pixelSize, toneAt) {
  const levels = Uint16Array.from({ length: width * height }, (_, i) =>
    Math.round(65535 * (1 - toneAt(i % width, Math.floor(i / width)))),
  );
  return {
    ...drawingOf(),
    picture: { width, height, levels, map: [pixelSize, 0, 0, -pixelSize, 0, height * pixelSize] },
  };
}

export const scanWith = (drawing, operation, job = {}, machine = laser) =>
  generate(parseJob({ origin: "drawing", machine: "grbl-laser", operations: [operation], ...job }), drawing, machine);

/** Every move of a program in millimetres, with an arc taken as its chord. A rapid has no power. */
export function laserMoves(gcode) {
  const moves = [];
  let state = { G: 0, X: 0, Y: 0, S: 0, F: 0 };
  for (const [i, text] of gcode.split("\n").entries()) {
    if (/^\(|^G17/.test(text)) continue;
    const words = Object.fromEntries(
      [...text.matchAll(/([A-Z])([-\d.]+)/g)].map(([, key, value]) => [key, Number(value)]),
    );
    const from = { x: state.X, y: state.Y };
    state = { ...state, ...words };
    if (!/[XY]/.test(text)) continue;
    const to = { x: state.X, y: state.Y };
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    moves.push({
      line: i + 1,
      from,
      to,
      length,
      isRapid: state.G === 0,
      power: state.G === 0 ? 0 : state.S,
      feed: state.F,
    });
  }
  return moves;
}

export const burnsIn = (gcode) => laserMoves(gcode).filter(({ power }) => power > 0);

export const burntLength = (gcode) => burnsIn(gcode).reduce((sum, { length }) => sum + length, 0);

/** The mean S over a box, for scan lines `spacing` apart. */
export function meanPower(gcode, [minX, minY, maxX, maxY], spacing) {
  let sum = 0;
  for (const { from, to, length, power } of burnsIn(gcode)) {
    const steps = Math.ceil(length / 0.01);
    for (let k = 0.5; k < steps; k++) {
      const [x, y] = [from.x + ((to.x - from.x) * k) / steps, from.y + ((to.y - from.y) * k) / steps];
      if (x > minX && x < maxX && y > minY && y < maxY) sum += (power * length) / steps;
    }
  }
  return (sum * spacing) / ((maxX - minX) * (maxY - minY));
}
