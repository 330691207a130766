import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { parseAirfoil } from "../../../src/formats/curves/airfoil.js";
import { areaOf } from "../../../src/geometry/curves/path.js";
import { generate, parseJob, readMachine, simulate, toRegion } from "../../../src/index.js";
import { inProject, workshop } from "../../support/command.js";
import { distanceBetween, distanceTo } from "../../support/oracle.js";
import { grbl, messagesOf } from "../../support/programs.js";
import { disc, drawingOf, polygon, polyline, rectangle } from "../../support/shapes.js";

const cutter = await readMachine("grbl-hotwire");
const SELIG = readFileSync(inProject("toolpaths/naca2412.dat"), "utf8");
const foil = parseAirfoil(SELIG);

const BESIDE = { place: [-300, 0] };

/** The block lies from 100 to 500, between towers 800 apart. */
function wire(root, operation = {}, { tip, kerf = 0, machine = cutter, ...job } = {}) {
  const operations = [{ op: "hotwire", span: 400, rootAt: 100, towers: 800, feed: 300, ...operation }];
  const drawing = operation.surface ? undefined : "root.svg";
  return generate(
    parseJob({ drawing, origin: "drawing", tool: { diameter: kerf }, operations, ...job }),
    { ...root, tip },
    machine,
  );
}

/** Returns each G1 move's feed, and a function that gives the wire's position at any z. */
function movesOf({ gcode }) {
  return [...gcode.matchAll(/^G1 X(\S+) Y(\S+) U(\S+) V(\S+) F(\S+)/gm)].map((words) => {
    const [x, y, u, v, feed] = words.slice(1).map(Number);
    return { feed, at: (z) => ({ x: x + ((u - x) * z) / 800, y: y + ((v - y) * z) / 800 }) };
  });
}
const lapOf = (program) => movesOf(program).slice(0, -1);
const worst = (values) => Math.max(...values.map(Math.abs));

describe("sections", () => {
  test("a cone is cut half a kerf outside both circles, at the same angle", () => {
    const lap = lapOf(wire(drawingOf(disc(0, 0, 50)), {}, { tip: drawingOf(disc(0, 0, 25)), kerf: 1.2 }));
    expect(worst(lap.map(({ at }) => Math.hypot(at(100).x, at(100).y) - 50.6))).toBeLessThan(0.001);
    expect(
      worst(
        lap.map(({ at }) => distanceBetween(at(500), { x: (at(100).x * 25.6) / 50.6, y: (at(100).y * 25.6) / 50.6 })),
      ),
    ).toBeLessThan(0.01);
  });

  test("corners go to corners and nose to nose, wherever the outlines start", () => {
    const tip = drawingOf(polygon([30, 40], [10, 40], [10, 5], [30, 5]));
    const corners = lapOf(wire(drawingOf(rectangle(0, 0, 100, 20)), {}, { tip })).map(({ at }) =>
      [100, 500].flatMap((z) => Object.values(at(z)).map(Math.round)).join(" "),
    );
    expect(new Set(corners)).toEqual(new Set(["100 0 30 5", "100 20 30 40", "0 20 10 40", "0 10 10 23", "0 0 10 5"]));
  });

  test("a square and a circle are paired by nose and tail, with a warning", () => {
    const program = wire(drawingOf(rectangle(-20, -20, 40, 40)), BESIDE, { tip: drawingOf(disc(0, 0, 15)), kerf: 1 });
    expect(messagesOf(program)).toEqual([expect.stringContaining("different numbers of corners")]);
  });

  test("a wing has its chords, sweep, dihedral and washout, and its noses are joined", () => {
    const lap = lapOf(wire(foil, { chord: 200, tipChord: 100, sweep: 10, dihedral: 3, washout: 4 }));
    const ends = (z) => {
      const points = lap.map(({ at }) => at(z));
      const nose = points.reduce((a, b) => (distanceBetween(b, points[0]) > distanceBetween(a, points[0]) ? b : a));
      return {
        nose,
        chord: distanceBetween(nose, points[0]),
        pitch: (Math.atan2(points[0].y - nose.y, points[0].x - nose.x) * 180) / Math.PI,
        index: points.indexOf(nose),
      };
    };
    const [root, tip] = [ends(100), ends(500)];
    expect([root.chord, tip.chord, tip.pitch - root.pitch]).toEqual(
      [200, 100, 4].map((value) => expect.closeTo(value, 1)),
    );
    expect([tip.nose.x, tip.nose.y]).toEqual([expect.closeTo(70.6, 0), expect.closeTo(20.96 - 1.74, 0)]);
    expect(tip.index).toBe(root.index);
  });

  test("chords of 200 and 100 take as long either way round, and the faster face runs at the feed", () => {
    const programs = [
      [200, 100],
      [100, 200],
    ].map(([chord, tipChord]) => wire(foil, { chord, tipChord, rootAt: 200 }, { kerf: 1 }));
    expect(programs[0].seconds / programs[1].seconds).toBeCloseTo(1, 3);
    const moves = movesOf(programs[0]);
    const feeds = moves
      .slice(1)
      .map(({ at, feed }, i) => feed * Math.max(...[200, 600].map((z) => distanceBetween(at(z), moves[i].at(z)))));
    expect(worst(feeds.map((feed) => feed / 300 - 1))).toBeLessThan(1e-4);
  });

  test("a spar's hole is cut through one slit, which the wire leaves the way it came", () => {
    const lap = lapOf(wire(foil, { chord: 200, spars: [[30, 10]] }, { kerf: 1 }));
    const fromSkin = distanceTo(toRegion({ ...foil, outlines: foil.outlines }).loops);
    const inside = lap.map(({ at }) => at(100)).filter(({ x, y }) => fromSkin({ x: x / 2, y: y / 2 }) > 1);
    const centre = { x: 60, y: (Math.min(...inside.map(({ y }) => y)) + Math.max(...inside.map(({ y }) => y))) / 2 };
    expect(worst(inside.map((p) => distanceBetween(p, centre) - 4.5))).toBeLessThan(0.03);
    const [first, last] = [inside[0], inside.at(-1)].map((p) =>
      lap.findLastIndex(({ at }) => distanceBetween(at(100), p) === 0),
    );
    expect([first, lap[last + 1].at(100)]).toEqual([last, lap[last - inside.length].at(100)]);
  });

  test.each([
    [drawingOf(polyline([0, 0], [50, 0], [50, 9])), {}, /the root: an outline is open, at X0 Y0/],
    [drawingOf(disc(0, 0, 5), disc(20, 0, 5)), {}, /must be one part, and this has 2/],
    [
      foil,
      { spars: [[90, 10]] },
      /the root: at 90% of the chord the section is 2.897 mm thick, too thin for a spar of 10 mm/,
    ],
    [foil, { span: 900 }, /does not lie between towers 800 mm apart/],
    [foil, { depth: 3 }, /depth: means nothing to a hot wire/],
  ])("a section or a setting that cannot be cut is an error", (root, operation, message) => {
    expect(() => wire(root, operation)).toThrow(message);
  });

  test("a mirrored wing is the same cut with the towers exchanged", () => {
    const wing = { chord: 200, tipChord: 120, sweep: 8, washout: 3, spars: [[30, 8]] };
    const [right, left] = [false, true].map((mirror) => movesOf(wire(foil, { ...wing, mirror }, { kerf: 1 })));
    expect(left.length).toBe(right.length);
    expect(
      worst(left.flatMap(({ at }, i) => [0, 800].map((z) => distanceBetween(at(z), right[i].at(800 - z))))),
    ).toBeLessThan(0.002);
  });

  test("a short bend in a long, gently curved side is followed", () => {
    for (let place = 20; place < 100; place += 13) {
      const heightAt = (x) => 5 - (x - 50) ** 2 / 2e4 + 0.04 * Math.exp(-((x - place) ** 2));
      const top = Array.from({ length: 201 }, (_, i) => [100 - i / 2, heightAt(100 - i / 2)]);
      const section = parseAirfoil([...top, [0, 0], [100, 0]].map((row) => row.join(" ")).join("\n"));
      const path = lapOf(wire(section)).map(({ at }) => at(100));
      const i = path.findIndex(({ x }, k) => x < place && path[k - 1]?.x >= place);
      const [a, b] = [path[i - 1], path[i]];
      expect(Math.abs(a.y + ((place - a.x) / (b.x - a.x)) * (b.y - a.y) - heightAt(place))).toBeLessThan(0.01);
    }
  });

  test("holes that lie one over the other keep their partners", () => {
    const plate = (lean) => drawingOf(rectangle(-30, -30, 60, 60), disc(lean, 15, 4), disc(-lean, -15, 4));
    const lap = lapOf(wire(plate(1), {}, { tip: plate(-1) }));
    expect(worst(lap.map(({ at }) => distanceBetween(at(100), at(500))))).toBeLessThan(2.1);
  });

  test("sections that are sound on both faces, but which the wire would cut through between them, are refused", () => {
    const channel = (turn) =>
      drawingOf(
        polygon(
          ...[
            [0, -30],
            [60, -30],
            [60, -20],
            [10, -10],
            [10, 10],
            [70, 15],
            [50, 30],
            [0, 30],
          ].map(([x, y]) => [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)]),
        ),
      );
    expect(messagesOf(wire(channel(0), BESIDE, { tip: channel(0.1) }))).toEqual([]);
    expect(() => wire(channel(0), BESIDE, { tip: channel(2) })).toThrow(/cuts through the part \d+ mm into the block/);
  });

  test("a part that sticks out of its stock is warned of", () => {
    const messages = (box) => messagesOf(wire(drawingOf(disc(50, 20, 10)), {}, { stock: { box } }));
    expect([messages([40, 10, 60, 30]), messages([40, 10, 60, 29])]).toEqual([
      [],
      [expect.stringContaining("from X40 Y10 to X60 Y30, which is beyond the stock")],
    ]);
  });

  test("holes must be in both sections, and a router has no wire", () => {
    expect(() => wire(drawingOf(disc(0, 0, 9), disc(0, 0, 3)), {}, { tip: foil })).toThrow(
      /root has 1 hole and the tip has 0/,
    );
    expect(() => wire(foil, {}, { machine: grbl })).toThrow(/grbl is not a hot-wire cutter/);
  });
});

describe("airfoil files", () => {
  const rows = SELIG.trim().split("\n").slice(1);
  const lednicer = ["Title", "31. 31.", "", ...rows.slice(0, 31).reverse(), "", ...rows.slice(30)].join("\n");

  test("Selig's and Lednicer's layouts give the same outline, of 100 mm chord", () => {
    expect(parseAirfoil(lednicer)).toEqual(foil);
    const { minX, maxX, minY, maxY } = boxOfOutlines(foil.outlines);
    expect([maxX - minX, maxY - minY]).toEqual([expect.closeTo(100, 1), expect.closeTo(12.2, 1)]);
  });

  test.each([
    ["notes at the end", `${SELIG}\nDrawn for a glider\n20 Nov 2005\n`],
    ["the bounds of a grid", SELIG.replace("\n", "\n-2.0 3.0 -2.5 3.5\n")],
    ["decimal commas", SELIG.replaceAll(".", ",")],
    ["commas between", ["Title", ...rows.map((row) => row.trim().replace(/\s+/, ","))].join("\n")],
    ["NACA's dots and brackets", ["Title", "1.0 ......", rows[0].replace(/\S+$/, "($&)"), ...rows.slice(1)].join("\n")],
  ])("a file with %s reads the same", (_, text) => {
    expect(parseAirfoil(text)).toEqual(foil);
  });

  test("the spline does not swing wide at a corner", () => {
    const closedTail = parseAirfoil(["Title", "1 0", ...rows, "1 0"].join("\n"));
    expect(boxOfOutlines(closedTail.outlines).maxX).toBeCloseTo(boxOfOutlines(foil.outlines).maxX, 9);
    const side = (sense) => Array.from({ length: 9 }, (_, i) => `${i / 8} ${(sense * (4 - Math.abs(i - 4))) / 80}`);
    const diamond = parseAirfoil([...side(1).reverse(), ...side(-1)].join("\n"));
    expect(areaOf(toRegion(diamond).loops[0])).toBeCloseTo(500, 6);
  });

  test("lost points and too few points are warned of", () => {
    expect(messagesOf(parseAirfoil(rows.slice(0, -3).join("\n")))).toEqual([expect.stringContaining("cut short")]);
    expect(messagesOf(parseAirfoil("1 0\n0.3 0.1\n0 0\n0.3 -0.1\n1 0"))).toEqual([expect.stringContaining("a guess")]);
  });

  test.each([
    [SELIG.replace(rows.at(-1), "1.0 zero"), /line 62: expected two numbers/],
    [SELIG.replace(rows[5], "0.93 zero"), /line 7: expected two numbers, not "0.93 zero"/],
    [SELIG.split("\n").slice(0, 40).join("\n"), /line 40: .* may be cut short/],
    [lednicer.replace("31. 31.", "31. 35."), /line 2: 31 and 35 points are announced, but 62 follow/],
    ["", /needs at least 5 points/],
  ])("a malformed file is an error with its line", (text, message) => {
    expect(() => parseAirfoil(text)).toThrow(message);
  });
});

describe("surfaces", () => {
  const none = drawingOf();
  test.each([
    [
      { kind: "hyperboloid", radius: 40, tilt: 10 },
      ({ x, y }, z) => Math.hypot(x, y) - Math.hypot(40, z * Math.tan(Math.PI / 18)),
    ],
    [{ kind: "cone", radius: 60, tilt: 5 }, ({ x, y }, z) => Math.hypot(x, y) - 60 + z * Math.tan(Math.PI / 36)],
    [{ kind: "cylinder", radius: 30 }, ({ x, y }) => Math.hypot(x, y) - 30],
    [{ kind: "hyperbolic-paraboloid", k: 0.002, width: 100 }, ({ x, y }, z) => y - 0.002 * x * z],
    [
      {
        kind: "control-lines",
        lines: [
          [-40, 40],
          [0, -40],
          [40, 40],
        ].map(([x, y]) => ({ point: [x, y, 0], direction: [0, 0, 1] })),
      },
      ({ x, y }) => y - (x * x) / 40,
    ],
  ])("the printed wire lies on %j", (surface, equation) => {
    const lap = lapOf(wire(none, { surface }));
    expect(lap.length).toBeGreaterThan(60);
    expect(worst(lap.flatMap(({ at }) => [100, 300, 420].map((z) => equation(at(z), z - 300))))).toBeLessThan(0.002);
  });

  test("an open surface is entered and left clear of its edges, whichever way they slope", () => {
    const moves = movesOf(
      wire(none, { surface: { kind: "hyperbolic-paraboloid", k: 0.004, width: 100 } }, { kerf: 2 }),
    );
    for (const z of [-200, 200]) {
      const toEdge = distanceTo(toRegion(drawingOf(polyline([-50, -0.2 * z], [50, 0.2 * z]))).open);
      expect(Math.min(...moves.map(({ at }) => toEdge(at(300 + z))))).toBeCloseTo(1, 2);
    }
  });

  test("a ruling parallel to the towers is an error, and so is a cone with its apex in the block", () => {
    const lines = [
      [0, 0, 1],
      [0, 1, 0],
    ].map((direction) => ({ point: [0, 0, 0], direction }));
    expect(() => wire(none, { surface: { kind: "control-lines", lines } })).toThrow(
      /control line 2 is parallel to the towers/,
    );
    expect(() => wire(none, { surface: { kind: "hyperboloid", radius: 9, tilt: 90 } })).toThrow(
      /a ruling is parallel to the towers/,
    );
    expect(() => wire(none, { surface: { kind: "cone", radius: 9, tilt: 20 } })).toThrow(/apex lies inside the block/);
  });
});

describe("travel, clamps, slits and the approach", () => {
  const small = { ...cutter, travel: { x: 330, y: 200, z: 1 } };

  test("a cut beyond the towers' travel is refused, with a place for the block that works", () => {
    const operation = { chord: 250, tipChord: 100, rootAt: 400 };
    let advice = "";
    try {
      wire(foil, operation, { machine: small });
    } catch ({ message }) {
      advice = message;
    }
    const [rootAt, ...place] = /move the block with --root-at (\S+) and --place (\S+),(\S+)$/
      .exec(advice)
      .slice(1)
      .map(Number);
    expect(simulate(wire(foil, { ...operation, rootAt, place }, { machine: small }).gcode, small).problems).toEqual([]);
    expect(() => wire(foil, { chord: 400 }, { machine: small })).toThrow(/no place for the block fits/);
  });

  test("a cut that touches a clamp is refused, even beside the block", () => {
    const cut = (clamp) => wire(drawingOf(disc(0, 0, 20)), { clamps: [clamp] });
    expect(cut({ from: [0, -40, 700], to: [0, -23.1, 700], radius: 3 }).lines).toBeGreaterThan(50);
    expect(() => cut({ from: [0, -40, 700], to: [0, -22.9, 700], radius: 3 })).toThrow(/takes the wire into clamp 1/);
    expect(() => cut({ from: [-50, 5, 20], to: [0, 5, 20], radius: 0.001 })).toThrow(/clamp 1/);
    expect(() => cut({ from: [0, 22, 300], radius: 3 })).toThrow(/clamp 1/);
  });

  test("a clamp on the way from X0 Y0 is found", () => {
    expect(() => wire(drawingOf(disc(-100, 0, 20)), { clamps: [{ from: [-30, 0, 50], radius: 3 }] })).toThrow(
      /clamp 1/,
    );
  });

  test("a hole that lies behind another is reached from that one", () => {
    const ring = polygon(
      [-12, 30],
      [12, 30],
      [12, -30],
      [-12, -30],
      [-12, -1],
      [-10, -1],
      [-10, -28],
      [10, -28],
      [10, 28],
      [-10, 28],
      [-10, 1],
      [-12, 1],
    );
    const { moves } = wire(drawingOf(rectangle(-200, -40, 400, 80), ring, disc(0, 0, 3))).wire;
    const slits = moves.flatMap(({ kind, to }, i) => (kind === "slit" ? [[moves[i - 1].to[0], to[0]]] : []));
    const [toRing, toDisc, ...back] = slits;
    expect([toRing[0].y, toRing[1].y, toDisc[0].x, toDisc[1].x].map(Math.abs)).toEqual(
      [40, 30, 10, 3].map((value) => expect.closeTo(value, 0)),
    );
    expect(back).toEqual([toDisc.toReversed(), toRing.toReversed()]);
  });

  test("a hole is not reached through the long side of another", () => {
    const holes = [rectangle(-80, 20, 160, 4), disc(0, 10, 3)];
    const { moves } = wire(drawingOf(rectangle(-200, -200, 400, 230), ...holes)).wire;
    const heights = moves.filter(({ kind }) => kind === "slit").map(({ to }) => to[0].y);
    expect(heights).toEqual([24, 13, 20, 30].map((y) => expect.closeTo(y, 0)));
  });

  test("the cold wire goes round the block, or waits for it if X0 Y0 is in the way", () => {
    const [beside, across, within] = [
      [-150, 0],
      [30, 10],
      [0, 0],
    ].map((place) => wire(foil, { place }));
    expect([beside, across, within].map(({ gcode }) => [gcode.match(/^G0 /gm).length, gcode.includes("M0")])).toEqual([
      [1, false],
      [3, false],
      [1, true],
    ]);
    expect([beside, across, within].map(messagesOf)).toEqual([[], [], [expect.stringContaining("without the foam")]]);
    for (const { gcode } of [beside, across, within]) expect(simulate(gcode, grbl).problems).toEqual([]);
    const kinds = (gcode) => simulate(gcode, cutter).problems.map(({ kind }) => kind);
    expect([kinds(within.gcode.replace("M0\n", "")), kinds(beside.gcode.replace(/M3 .*\n/, ""))]).toEqual([
      ["rapid-in-stock"],
      ["spindle-off"],
    ]);
  });
});

describe("four axes", () => {
  test("the axis letters are a setting, and all four axes are timed", () => {
    const machine = { ...cutter, wire: { axes: "XYZA", towers: 600 } };
    expect(wire(foil, {}, { machine }).gcode).toMatch(/^G1 X\S+ Y\S+ Z\S+ A\S+ F/m);
    const { end, seconds } = simulate("G21 G91 G1 A100 F600\nG93 X1 Z2 F6", machine);
    expect([end, seconds]).toEqual([[1, 0, 2, 100], expect.closeTo(20.05, 1)]);
    expect(simulate("G1 X1 U1 F100", machine).problems).toMatchObject([{ kind: "refused" }]);
  });

  test("a wing is streamed to the virtual controller and drawn, and cannot be resumed", () => {
    const shop = workshop();
    const job = inProject("toolpaths/wing.job.json");
    const { end } = shop.json("simulate", job, "-o", "a.png", "-o", "a.svg", "-o", "a.html");
    const { position, sent, acknowledged } = shop.json("stream", job, "--port", "virtual", "--speed", "max", "--yes");
    expect([position, acknowledged]).toEqual([end.map((value) => expect.closeTo(value, 2)), sent]);
    expect([end.length, shop.read("a.svg").includes("second-tower"), shop.read("a.png", "latin1").slice(1, 4)]).toEqual(
      [4, true, "PNG"],
    );
    expect(shop.run("stream", job, "--port", "virtual", "--yes", "--from-line", "20").stderr).toMatch(/cannot resume/);
    expect(
      shop.json("jog", "u5", "v-2", "--port", "virtual", "--speed", "max", "--machine", "grbl-hotwire").position,
    ).toEqual([0, 0, 5, -2]);
  });
});
