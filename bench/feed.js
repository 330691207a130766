// Compares the G-code's run time with the minimum time that the machine's acceleration allows on the exact path.
// Nothing here is timed on the computer: both times come from models, and do not depend on the host.

import {
  generate,
  interpolate,
  lengthOf,
  offset,
  parseDrawing,
  parseJob,
  readDrawing,
  readMachine,
  simulate,
  toRegion,
} from "../dist/index.js";

const TOOL_DIAMETER = 3;
/** The exact path is sampled at intervals of this many millimetres. */
const SAMPLE_STEP = 0.02;
const machine = await readMachine("grbl");

/**
 * Returns the minimum time for one lap, from rest to rest. At each point, the axes' limits allow a range of
 * acceleration along the path, after the curvature has taken its part. The speed is the maximum that both a forward
 * pass and a backward pass allow.
 */
function minSeconds(loop, [x0, y0], feed) {
  // The lap is divided into a whole number of steps, so that the last step is as long as the others.
  const step = lengthOf(loop) / Math.round(lengthOf(loop) / SAMPLE_STEP);
  const lap = [...interpolate(loop, { feed: 60, period: step })].slice(0, -1);
  const first = lap.findIndex(({ x, y }) => Math.hypot(x - x0, y - y0) < SAMPLE_STEP);
  const points = [...lap.slice(first), ...lap.slice(0, first)];
  const at = (i) => points[(i + points.length) % points.length];
  const axesAt = points.map((_, i) =>
    ["x", "y"].map((axis) => ({
      tangent: (at(i + 1)[axis] - at(i - 1)[axis]) / (2 * step),
      curvature: (at(i + 1)[axis] - 2 * at(i)[axis] + at(i - 1)[axis]) / step ** 2,
      maxAcceleration: machine.acceleration[axis],
      maxSpeed: machine.maxFeed[axis] / 60,
    })),
  );
  // The lap is treated as an open path, so its two ends use their neighbours' values.
  axesAt.splice(0, 1, axesAt[1]);
  axesAt.splice(-1, 1, axesAt.at(-2));
  const speedsSquared = axesAt.map(([x, y]) => {
    const sideways = Math.abs(x.curvature * y.tangent - y.curvature * x.tangent);
    const maxSideways = x.maxAcceleration * Math.abs(y.tangent) + y.maxAcceleration * Math.abs(x.tangent);
    return Math.min(
      (feed / 60) ** 2,
      maxSideways / sideways,
      (x.maxSpeed / x.tangent) ** 2,
      (y.maxSpeed / y.tangent) ** 2,
    );
  });
  speedsSquared[0] = speedsSquared[speedsSquared.length - 1] = 0;
  for (const direction of [1, -1]) {
    for (let k = 1; k < speedsSquared.length; k++) {
      const i = direction > 0 ? k : speedsSquared.length - 1 - k;
      const speedSquared = speedsSquared[i - direction];
      const available = axesAt[i - direction].map(
        ({ tangent, curvature, maxAcceleration }) =>
          (maxAcceleration - direction * Math.sign(tangent) * curvature * speedSquared) / Math.abs(tangent),
      );
      speedsSquared[i] = Math.min(speedsSquared[i], speedSquared + 2 * step * Math.max(0, Math.min(...available)));
    }
  }
  return speedsSquared
    .slice(1)
    .reduce((sum, speedSquared, i) => sum + (2 * step) / (Math.sqrt(speedSquared) + Math.sqrt(speedsSquared[i])), 0);
}

/** Returns the simulated time of the lap alone, from rest to rest, without the plunge and the retract. */
function lapSeconds(gcode) {
  const lines = gcode.split("\n");
  const first = lines.findIndex((line) => line.startsWith("G1 Z-")) + 1;
  const end = lines.findLastIndex((line) => line.startsWith("G0 Z"));
  const secondsOf = (count) =>
    simulate([...lines.slice(0, first), "G4 P0", ...lines.slice(first, count)].join("\n"), machine).seconds;
  return secondsOf(end) - secondsOf(first);
}

const drawingOf = (shape) =>
  parseDrawing(
    new TextEncoder().encode(
      `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="60mm" viewBox="0 0 100 60">${shape}</svg>`,
    ),
    "shape.svg",
  );
const corners = Array.from({ length: 5000 }, (_, i) => (2 * Math.PI * i) / 5000).map(
  (t) => `${(50 + 50 * Math.cos(t)).toFixed(4)},${(30 + 30 * Math.sin(t)).toFixed(4)}`,
);
const ellipse = await drawingOf('<ellipse cx="50" cy="30" rx="50" ry="30"/>');
const DRAWINGS = {
  "ellipse 100 x 60": ellipse,
  "the same as 5,000 lines": await drawingOf(`<polygon points="${corners.join(" ")}"/>`),
  "ellipse 30 x 8": await drawingOf('<ellipse cx="50" cy="30" rx="15" ry="4"/>'),
  "blob-200": await readDrawing(`${import.meta.dirname}/blob-200.svg`),
};

for (const [name, drawing] of Object.entries(DRAWINGS)) {
  for (const feed of [1500, 3000, 5000]) {
    const cells = ["fixed-feed", "arcs"].map((motion) => {
      const operations = [{ depth: 1, entry: "plunge", direction: "conventional", feed, motion }];
      const { gcode, lines } = generate(
        parseJob({ drawing: name, origin: "drawing", tool: { diameter: TOOL_DIAMETER }, operations }),
        drawing,
        machine,
      );
      const [loop] = offset(toRegion(name.startsWith("the same") ? ellipse : drawing), TOOL_DIAMETER / 2);
      const optimum = minSeconds(loop, /G0 X(\S+) Y(\S+)/.exec(gcode).slice(1).map(Number), feed);
      const excess = 100 * (lapSeconds(gcode) / optimum - 1);
      return `${motion} ${excess.toFixed(1).padStart(5)}% of ${optimum.toFixed(2)} s in ${String(lines).padStart(4)} lines`;
    });
    console.log(`${name.padEnd(24)} F${feed}  ${cells.join("   ")}`);
  }
}

const lettering = await readDrawing(`${import.meta.dirname}/lettering.svg`);
for (const tolerance of [0.037, 0.01]) {
  const cells = ["plunge", "ramp"].flatMap((entry) =>
    ["arcs", "fixed-feed"].map((motion) => {
      const job = parseJob({
        drawing: "lettering",
        tolerance,
        tool: { diameter: TOOL_DIAMETER },
        operations: [{ depth: 1, entry, motion }],
      });
      return `${motion}, ${entry}: ${generate(job, lettering, machine).lines}`;
    }),
  );
  console.log(`lettering at ${tolerance} mm, in lines: ${cells.join("; ")}`);
}
