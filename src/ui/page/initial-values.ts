/** The initial values of a new pattern, curve or surface. Its schema cannot say what a sensible one is. */

const INITIAL_VALUES: Readonly<Record<string, object | undefined>> = {
  between: { from: { kind: "circle", diameter: 200 }, to: { kind: "circle", centre: [0, 0, 150], diameter: 100 } },
  geodesic: {
    curves: [
      [
        [0, 0, 0],
        [60, 80, 0],
        [140, 80, 20],
        [200, 0, 60],
      ],
    ],
    width: 30,
  },
  "curvature-line": { helix: { radius: 60, pitch: 60, turns: 0.5 }, width: 30 },
  circle: { diameter: 100 },
  polygon: {
    points: [
      [100, -100, 0],
      [100, 100, 0],
      [-100, 100, 0],
      [-100, -100, 0],
    ],
  },
  bezier: {
    points: [
      [0, 0, 0],
      [100, 80, 0],
      [200, 0, 0],
    ],
  },
  cylinder: { radius: 45 },
  cone: { radius: 45, tilt: 5 },
  hyperboloid: { radius: 45, tilt: 15 },
  "hyperbolic-paraboloid": { k: 0.002, width: 100 },
  "control-lines": {
    lines: [
      [-40, 0],
      [0, 40],
      [40, 0],
    ].map(([x, y]) => ({ point: [x, y, 0], direction: [0, x / 400, 1] })),
  },
};

export const initialValueOf = (kind: string): object => ({ kind, ...INITIAL_VALUES[kind] });
