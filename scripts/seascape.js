// A seascape drawn by formula: a moon behind clouds, headlands, a boat, and the moon's path on the water.

/** A repeatable number from 0 to 1 for two whole numbers. */
export function hash(i, j) {
  let h = Math.imul(i, 374761393) + Math.imul(j, 668265263);
  h = Math.imul(h ^ (h >>> 13), 1274126177);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}

const mix = (a, b, share) => a + (b - a) * share;

function smoothStep(from, to, value) {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

function noise(x, y) {
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const [u, v] = [smoothStep(0, 1, x - i), smoothStep(0, 1, y - j)];
  return mix(mix(hash(i, j), hash(i + 1, j), u), mix(hash(i, j + 1), hash(i + 1, j + 1), u), v);
}

const clouds = (x, y) =>
  (8 * noise(x, y) + 4 * noise(2 * x, 2 * y) + 2 * noise(4 * x, 4 * y) + noise(8 * x, 8 * y)) / 15;

const HORIZON = 0.58;
const MOON = { x: 0.6, y: 0.3, radius: 0.11 };

function skyAt(x, y) {
  const away = Math.hypot(x - MOON.x, y - MOON.y);
  const glow = 0.5 + 0.25 * y + 0.3 * Math.exp(-((away / 0.25) ** 2));
  const moon = 1 - 0.22 * smoothStep(0.5, 0.75, clouds(22 * x, 22 * y));
  const cloud = smoothStep(0.52, 0.8, clouds(3.5 * x + 9, 16 * y));
  let light = mix(away < MOON.radius ? moon : glow, 0.36 + 0.3 * y, 0.7 * cloud);
  for (const [height, reach, shade] of [
    [0.2, 0.56, 0.42],
    [0.15, 0.4, 0.2],
  ]) {
    const ridge = height * smoothStep(reach, 0, x) * (0.55 + 0.9 * clouds(9 * x, 40 * shade));
    if (HORIZON - y < ridge) light = shade + 0.16 * (clouds(40 * x, 40 * y) - 0.5);
  }
  return light;
}

function seaAt(x, y) {
  const depth = y - HORIZON + 0.06;
  const wave = clouds((1.6 * (x - 0.5)) / depth + 30, 22 * Math.log(depth) + 90);
  const path = Math.exp(-(((x - MOON.x) / (0.05 + 0.28 * depth)) ** 2));
  return Math.min(1, 0.22 + 0.42 * wave + 0.75 * path * smoothStep(0.3, 0.65, wave));
}

function boatAt(x, y) {
  const [u, v] = [x - 0.36, 0.76 - y];
  if (v > 0 && v < 0.028 && Math.abs(u) < 0.07 + v) return 0.02;
  if (v > 0 && v < 0.27 && Math.abs(u) < 0.003) return 0.02;
  const sail = (0.26 - v) / 0.22;
  if (v > 0.04 && sail > 0 && u > 0.008 && u < 0.008 + 0.1 * sail ** 0.75) return 0.97 - 1.6 * u;
  if (v > 0.04 && u < -0.008 && u > -0.085 * (sail - 0.12)) return 0.8 - 1.6 * u;
  return undefined;
}

/** The brightness from 0 to 1 at a place. Both `x` and `y` run from 0 to 1, from the top left. */
export const seascapeAt = (x, y) => boatAt(x, y) ?? (y < HORIZON ? skyAt(x, y) : seaAt(x, y));
