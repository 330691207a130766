import { decode } from "fast-png";
import { expect, test } from "vitest";
import { simulate, toPng } from "../../src/index.js";
import { thinnedTimeline } from "../../src/render/thinned-timeline.js";
import { burnMapOf } from "../../src/simulate/burn-map.js";
import { lengthAt } from "../../src/simulate/timeline.js";
import { laser } from "../support/jobs.js";
import { grbl } from "../support/programs.js";
import { pictureOf, scanWith } from "../support/scans.js";

const mapOf = (gcode, machine = laser) => burnMapOf(simulate(gcode, machine), 1e6);
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The energy between two values of X, in seconds at full power. */
const energyIn = ({ doses, columns, cell, box }, from, to) =>
  sum(doses.filter((_, i) => Math.abs(box.minX + ((i % columns) + 0.5) * cell - (from + to) / 2) < (to - from) / 2));

const line = (mode, power, feed) => `G0 X0 Y0\n${mode} S${power}\nG1 X40 F${feed}\nM5`;

test("under M4 the energy is the power times the length over the feed, and is even along the line", () => {
  for (const [power, feed] of [
    [1000, 600],
    [250, 600],
    [1000, 4800],
  ]) {
    const map = mapOf(line("M4", power, feed));
    expect(sum(map.doses)).toBeCloseTo(((power / 1000) * 40 * 60) / feed, 3);
    expect(energyIn(map, 0.5, 4.1) / energyIn(map, 18, 21.6)).toBeCloseTo(1, 1);
  }
});

test("under M3 it is the power times the time, so the ends are darker, and a dwell burns a spot", () => {
  const map = mapOf(line("M3", 500, 4800));
  expect(sum(map.doses)).toBeCloseTo(0.5 * (40 / 80 + 80 / 400), 3);
  // From rest, the first 2 mm take √(2s/a).
  expect(energyIn(map, -2, 2)).toBeCloseTo(0.5 * Math.sqrt(4 / 400), 2);
  const dwell = (mode) => sum(mapOf(`${mode} S1000\nG1 X1 F600\nG4 P2\nG0 X5\nG4 P9`).doses);
  expect([dwell("M3"), dwell("M4")]).toEqual([expect.closeTo(2.15, 1), expect.closeTo(0.1, 3)]);
});

test("rapids, S0 and a router's cuts burn nothing", () => {
  expect(mapOf("M4 S500\nG0 X10\nG1 X20 F600 S0")).toBeUndefined();
  expect(mapOf("M3 S12000\nG1 Z-1 F100\nX10", grbl)).toBeUndefined();
});

test("going back in time takes the later burns away", () => {
  const map = mapOf("M4 S1000\nG1 X10 F60\nX20 S500");
  map.showUpTo(0.5);
  expect([energyIn(map, -5, 5.5), energyIn(map, 5.5, 25)]).toEqual([expect.closeTo(5, 1), expect.closeTo(0, 4)]);
});

const TONES = [0.25, 0.5, 1];
const bands = pictureOf(150, 100, 0.1, (x) => TONES[Math.floor(x / 50)]);

test("a picture's tones come back, beside a cut of thirty times the energy too", () => {
  const { gcode } = scanWith(bands, { op: "image" });
  const map = mapOf(gcode.replace("M5", "G0 X-3 Y0\nG1 Y10 F110 S1000\nX18\nY0\nM5"));
  expect(TONES.map((_, i) => map.toneAt(2.5 + 5 * i, 5))).toEqual(TONES.map((tone) => expect.closeTo(tone, 1)));
  expect([map.toneAt(-3, 5), map.toneAt(-1.5, 5)]).toEqual([1, 0]);
});

test("the PNG shows them", () => {
  const { width, height, data } = decode(
    toPng(simulate(scanWith(bands, { op: "image" }).gcode, laser, { resolution: 0.1 })),
  );
  const reds = [0.13, 0.32, 0.5, 0.68].map(
    (share) => data[3 * (Math.round(0.45 * height) * width + Math.round(share * width))],
  );
  expect(reds.slice(1).map((red, i) => reds[i] - red > 25)).toEqual([true, true, true]);
});

test("a timeline that is thinned for the page keeps its path, its time and its energy", () => {
  const { timeline } = simulate(
    scanWith(
      pictureOf(200, 20, 0.1, (x) => x % 2),
      { op: "image" },
    ).gcode,
    laser,
  );
  const thinned = thinnedTimeline(timeline, 400);
  const totals = (each) => {
    const lengths = [...each.x.keys()].map((i) => (i > 0 ? lengthAt(each, i) : 0));
    return [sum(lengths), sum(lengths.map((length, i) => length * each.power[i])), each.seconds.at(-1)];
  };
  expect(totals(thinned)).toEqual(totals(timeline).map((total) => expect.closeTo(total, 3)));
  expect(thinned.x.length).toBeLessThan(timeline.x.length / 4);
});
