/** Tests where each colour of an SVG shows, against closed forms and against a painter's algorithm at points. */

import { describe, expect, test } from "vitest";
import { boxOfOutlines, mapDrawing } from "../../../src/drawing/drawing.js";
import { pointToPick } from "../../../src/drawing/pick.js";
import { fitOutlines } from "../../../src/drawing/region.js";
import { areaOf, lengthOf, select, toRegion } from "../../../src/index.js";
import { codesOf } from "../../support/jobs.js";
import { areaIn, coverageOf, loopsOf, painted } from "../../support/painted.js";
import { random, seeds } from "../../support/shapes.js";

const { PI } = Math;
const SQUARE = '<rect x="10" y="10" width="40" height="40"/>';
const near = (value) => expect.closeTo(value, 1);

describe("later shapes cover earlier ones", () => {
  test("a white circle takes a bite, whose edge is a true arc", async () => {
    const drawing = await painted(`${SQUARE}<circle cx="50" cy="30" r="12" fill="#fff"/>`);
    const [{ segments }] = loopsOf(drawing);
    expect(areaIn(drawing)).toBeCloseTo(1600 - 72 * PI, 6);
    expect(segments.map(({ kind, radius }) => radius ?? kind).sort()).toEqual([
      ...Array(2).fill(expect.closeTo(12, 9)),
      ...Array(5).fill("line"),
    ]);
    expect([drawing.warnings, areaIn(drawing, { colour: ["white"] })]).toEqual([[], near(144 * PI)]);
  });

  test("each colour has its visible area, and together they make one part with no seam", async () => {
    const drawing = await painted(
      `${SQUARE}<circle cx="50" cy="30" r="10" fill="red"/><circle cx="25" cy="30" r="5" fill="blue"/>`,
    );
    const areas = ["black", "red", "blue"].map((colour) => areaIn(drawing, { colour: [colour] }));
    expect(areas).toEqual([1600 - 75 * PI, 100 * PI, 25 * PI].map(near));
    for (const map of [
      [1, 0, 0, 1, 0, 0],
      [-0.6, 0.8, 0.8, 0.6, 3, 4],
    ]) {
      const { loops, warnings } = toRegion(mapDrawing(drawing, map));
      expect([loops.map(areaOf), warnings]).toEqual([[near(1600 + 50 * PI)], []]);
    }
  });

  test("a line between two colours is followed once, and none within one colour", async () => {
    const drawing = await painted(
      `<rect id="a" width="10" height="10"/><rect id="b" x="10" width="10" height="10"/><rect x="20" width="10" height="10" fill="red"/>`,
    );
    expect(fitOutlines(drawing).fitted.reduce((sum, { path }) => sum + lengthOf(path), 0)).toBeCloseTo(90, 9);
    expect(areaIn(drawing, { id: ["b"] })).toBeCloseTo(100, 9);
  });

  test("a fill and a stroke are selected apart", async () => {
    const drawing = await painted(
      '<rect x="10" y="10" width="20" height="20" fill="red" stroke="red" stroke-width="2"/>',
    );
    expect([{ fill: ["red"] }, { stroke: ["red"] }, { colour: ["red"] }].map((each) => areaIn(drawing, each))).toEqual(
      [324, 160, 484].map(near),
    );
  });

  test("a hole that touches the edge at one point keeps its own wall", async () => {
    const { loops, walls } = toRegion(
      await painted(
        `${SQUARE}<path d="M30 50L20 30H40z" fill="#fff"/><rect x="10" y="10" width="40" height="5" fill="red"/>`,
      ),
    );
    expect(walls.map(({ curves }) => areaOf({ closed: true, segments: curves }))).toEqual(
      loops.map((loop) => near(areaOf(loop))),
    );
  });

  test.each(seeds(25))("random shapes show as a painter would paint them, seed %i", async (seed) => {
    const { whole, pick, between } = random(seed);
    // Whole coordinates make many tangencies and shared edges.
    const shapes = Array.from({ length: 9 }, () => {
      const [x, y, r, half] = [5 * whole(2, 18), 5 * whole(2, 18), 5 * whole(1, 6), 2.5 * whole(1, 3)];
      const colour = pick(["red", "blue", "white"]);
      const fromCentre = (u, v) => Math.hypot(u - x, v - y);
      return pick([
        {
          colour,
          text: `<circle cx="${x}" cy="${y}" r="${r}" fill="${colour}"/>`,
          depth: (u, v) => r - fromCentre(u, v),
        },
        {
          colour,
          text: `<rect x="${x - r}" y="${y - r}" width="${2 * r}" height="${2 * r}" fill="${colour}"/>`,
          depth: (u, v) => r - Math.max(Math.abs(u - x), Math.abs(v - y)),
        },
        {
          colour,
          text: `<circle cx="${x}" cy="${y}" r="${r}" fill="none" stroke="${colour}" stroke-width="${2 * half}"/>`,
          depth: (u, v) => half - Math.abs(fromCentre(u, v) - r),
        },
      ]);
    });
    const drawing = await painted(
      `<rect width="100" height="2" fill="red"/>${shapes.map(({ text }) => text).join("")}<rect y="98" width="100" height="2" fill="blue"/><rect width="100" height="2" fill="red"/>`,
    );
    const covers = [{ colour: ["red"] }, { colour: ["blue"] }, {}].map((each) => coverageOf(drawing, each));
    for (let i = 0; i < 300; i++) {
      const [x, y] = [between(0.1, 99.9), between(2.1, 97.9)];
      if (shapes.some(({ depth }) => Math.abs(depth(x, y)) < 0.05)) continue;
      const colour = shapes.findLast(({ depth }) => depth(x, y) > 0)?.colour ?? "white";
      expect(
        covers.map((each) => each(x, y)),
        `at ${x}, ${y}`,
      ).toEqual([colour === "red", colour === "blue", colour !== "white"]);
    }
  });
});

describe("strokes", () => {
  const stroke = (attributes, d = "M20 20H60V50") =>
    `<path d="${d}" fill="none" stroke="#000" stroke-width="4" ${attributes}/>`;
  test.each([
    [stroke(""), 280],
    [stroke('stroke-linejoin="bevel"'), 278],
    [stroke('stroke-miterlimit="1.4"'), 278],
    [stroke('stroke-linejoin="round"'), 276 + PI],
    [stroke('stroke-linecap="square"'), 296],
    [stroke('stroke-linecap="round"'), 280 + 4 * PI],
    [stroke('stroke-linecap="round"', "M20 20z"), 4 * PI],
    [stroke('stroke-linecap="square"', "M20 20h0"), 16],
    [stroke('stroke-linejoin="round"', "M20 20h20h-10"), 80 + 2 * PI],
    [stroke("", "M20 20a1 1 0 0 1 2 0"), (9 * PI + PI) / 2],
    [stroke('stroke-dasharray="6 4"', "M20 20h43"), 4 * 27],
    [stroke('stroke-dasharray="6 4" stroke-dashoffset="-7"', "M20 20h40"), 4 * 24],
    [stroke('stroke-dasharray="1" pathLength="3"', "M20 20h30"), 4 * 20],
    [stroke('stroke-dasharray="0 10" stroke-linecap="round"', "M20 20h35"), 16 * PI],
    [stroke('stroke-dasharray="-1 2"', "M20 20h30"), 120],
    [stroke('transform="scale(1.5 0.5)" stroke-linecap="round"', "M20 20h30"), 0.75 * (120 + 4 * PI)],
    [stroke('transform="scale(2 1)" vector-effect="non-scaling-stroke"', "M20 20v30"), (120 * 25.4) / 96],
    ['<circle cx="50" cy="50" r="20" fill="none" stroke="#000" stroke-width="4"/>', 160 * PI],
    ['<circle cx="50" cy="50" r="1" fill="none" stroke="#000" stroke-width="6"/>', 16 * PI],
    [
      '<circle r="10" transform="translate(50 50) skewX(20) scale(3 1)" fill="none" stroke="#000" stroke-width="2"/>',
      120 * PI,
    ],
    [
      '<rect x="10" y="10" width="20" height="20" fill="#fff" stroke="#000" stroke-width="4" paint-order="stroke"/>',
      176,
    ],
  ])("%s covers its true area", async (body, area) => {
    expect(areaIn(await painted(body))).toBeCloseTo(area, 1);
  });

  test("a dash that runs through the start of a loop is joined there", async () => {
    const drawing = await painted(stroke('stroke-dasharray="10 30" stroke-dashoffset="5"', "M20 20h10v10h-10z"));
    expect(loopsOf(drawing).map(areaOf)).toEqual([near(40)]);
  });

  test.each(seeds(20))("a round pen covers what is within its radius of a random curve, seed %i", async (seed) => {
    const { between } = random(seed);
    const points = Array.from({ length: 7 }, () => [between(25, 75), between(25, 75)]);
    const radius = between(1, 15);
    const covers = coverageOf(
      await painted(
        `<path d="M${points[0]}C${points.slice(1).join(" ")}" fill="none" stroke="#000" stroke-width="${2 * radius}" stroke-linecap="round" stroke-linejoin="round"/>`,
      ),
    );
    const along = [0, 3].flatMap((k) =>
      Array.from({ length: 501 }, (_, i) => {
        const [t, s] = [i / 500, 1 - i / 500];
        return [0, 1].map((axis) =>
          [s ** 3, 3 * s * s * t, 3 * s * t * t, t ** 3].reduce((sum, w, j) => sum + w * points[k + j][axis], 0),
        );
      }),
    );
    for (let i = 0; i < 300; i++) {
      const [x, y] = [between(10, 90), between(10, 90)];
      const gap = Math.min(...along.map(([u, v]) => Math.hypot(u - x, v - y))) - radius;
      if (Math.abs(gap) > 0.05) expect(covers(x, y), `at ${x}, ${y}`).toBe(gap < 0);
    }
  });

  test("a cusp within a curve is round, whatever the join", async () => {
    const covers = coverageOf(await painted(stroke('stroke-linejoin="bevel"', "M20 60C60 20 20 20 60 60")));
    expect([covers(40, 28.1), covers(40, 27.9)]).toEqual([true, false]);
  });

  test("strokes that meet at a tangent, with rounded coordinates, are welded", async () => {
    const drawing = await painted(
      '<g transform="scale(4.1666667)" fill="none" stroke="#000" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"><path d="M3 10a6 6 0 0 1 6-6.001"/><path d="M9.0002 4h9"/><path d="M3 9.9997v9"/></g>',
    );
    expect(loopsOf(drawing).map(areaOf)).toEqual([expect.closeTo((2 * (18 + 3 * PI) + PI) * 4.1666667 ** 2, 0)]);
  });
});

describe("clips, masks, markers, patterns and the page", () => {
  const DISC = '<circle cx="10" cy="10" r="20"/>';
  test.each([
    [`<clipPath id="c">${DISC}</clipPath><g clip-path="url(#c)">${SQUARE}</g>`, 100 * PI],
    [`<clipPath id="c" transform="translate(40)">${DISC}</clipPath><g clip-path="url(#c)">${SQUARE}</g>`, 100 * PI],
    [
      `<clipPath id="c" clipPathUnits="objectBoundingBox"><path d="M0 0H1V1z"/></clipPath><g clip-path="url(#c)">${SQUARE}</g>`,
      800,
    ],
    [
      `<clipPath id="c" clip-rule="evenodd"><path d="M0 0H99V99H0zM20 20h10v10h-10z"/></clipPath><g clip-path="url(#c)">${SQUARE}</g>`,
      1500,
    ],
    [
      `<clipPath id="d"><rect width="20" height="99"/></clipPath><clipPath id="c" clip-path="url(#d)"><rect width="99" height="30"/></clipPath><g clip-path="url(#c)">${SQUARE}</g>`,
      200,
    ],
    [
      `<clipPath id="c" clip-path="url(#c)"><rect width="20" height="99" clip-path="url(#c)"/></clipPath><g clip-path="url(#c)">${SQUARE}</g>`,
      400,
    ],
    [`<g clip-path="url(#missing)">${SQUARE}</g>`, 1600],
    [
      `<defs><g id="s">${SQUARE}</g></defs><clipPath id="c">${DISC}</clipPath><use href="#s" x="30" clip-path="url(#c)"/>`,
      100 * PI,
    ],
    [
      `<mask id="m"><rect width="99" height="99" fill="#fff"/>${DISC}</mask><g mask="url(#m)">${SQUARE}</g>`,
      1600 - 100 * PI,
    ],
    [
      `<mask id="m" x="0" y="0" width="0.5" height="1"><rect width="99" height="99" fill="#fff"/></mask><g mask="url(#m)">${SQUARE}</g>`,
      800,
    ],
    [`<svg x="20" width="30" height="20">${SQUARE}</svg>`, 200],
    [
      '<marker id="m" markerWidth="4" markerHeight="4" refY="2" orient="auto"><path d="M0 0L4 2L0 4z"/></marker><path d="M20 20v30" stroke="#000" stroke-width="2" marker-end="url(#m)"/>',
      60 + 32,
    ],
    [
      '<marker id="m" markerUnits="userSpaceOnUse"><rect width="9" height="9"/></marker><path d="M20 50a10 10 0 1 1 20 0h9" fill="none" style="marker:url(#m)"/>',
      27,
    ],
    [
      '<pattern id="p" width="10" height="10" patternUnits="userSpaceOnUse"><rect width="5" height="20"/></pattern><rect x="10" y="10" width="37" height="40" fill="url(#p)"/>',
      800,
    ],
  ])("%s shows its true area, without a warning", async (body, area) => {
    const drawing = await painted(body);
    expect([areaIn(drawing), drawing.warnings]).toEqual([near(area), []]);
  });

  test("a marker points along its path, and may take its colour", async () => {
    const drawing = await painted(
      '<marker id="m" overflow="visible" orient="auto-start-reverse"><path d="M0-2L5 0L0 2z" fill="context-stroke"/></marker><path d="M20 20v30" stroke="red" marker-start="url(#m)" marker-end="url(#m)"/>',
    );
    expect(boxOfOutlines(select(drawing, { colour: ["red"] }).outlines)).toMatchObject({
      minY: near(45),
      maxY: near(85),
      minX: near(18),
    });
  });

  test.each([
    ['<circle cy="50" r="10"/>', 50 * PI, "art-past-page"],
    [`${SQUARE}<circle cx="-20" r="10"/>`, 1600, "art-off-page"],
    [`${SQUARE}<circle cx="50" cy="30" r="10" fill="#fff" opacity="0.4"/>`, 1600, "faint-paint"],
    [
      `${SQUARE}<g opacity="0.8"><circle cx="50" cy="30" r="10" fill="#fff" fill-opacity="0.8"/></g>`,
      1600 - 50 * PI,
      "translucent-paint",
    ],
    [
      `<mask id="m"><rect width="30" height="99" fill="#ccc"/></mask><g mask="url(#m)">${SQUARE}</g>`,
      800,
      "mask-rounded",
    ],
    [`${SQUARE}<path d="M20 20h20v.005h-20z" fill="#fff"/>`, 1600, "slivers-merged"],
    [
      '<rect width="100" height="50"/><rect y="50.01" width="100" height="49.99" fill="red"/>',
      10_000,
      "slivers-merged",
    ],
  ])("%s is read by a stated rule", async (body, area, code) => {
    const drawing = await painted(body);
    expect([loopsOf(drawing).map(areaOf), codesOf(drawing)]).toEqual([[near(area)], [code]]);
  });

  test("slivers that together make a wide band are kept, and a thin rim stays with its own colour", async () => {
    const stripes = seeds(100).map(
      (_, i) => `<rect x="${10 + i / 100}" y="10" width=".01" height="50" fill="rgb(${i},0,0)"/>`,
    );
    const band = await painted(stripes.join(""));
    const rimmed = await painted('<rect x="10" y="10" width="50" height="50" stroke="#000" stroke-width=".01"/>');
    expect([areaIn(band), areaIn(rimmed)]).toEqual([near(50), near(50.01 ** 2)]);
    expect([codesOf(band), codesOf(rimmed, "warning")]).toEqual([[], []]);
  });

  const filter = (id, values) => `<filter id="${id}"><feColorMatrix values="${values}"/></filter>`;
  const FILTERS = [
    filter("white", "0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0"),
    filter("alpha", "0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 .2126 .7152 .0722 0 0"),
    '<filter id="paper"><feFlood flood-color="white" result="back"/><feBlend in="SourceGraphic" in2="back"/></filter>',
    filter("invert", "-1 0 0 0 1 0 -1 0 0 1 0 0 -1 0 1 0 0 0 1 0"),
  ].join("");
  const left = (width, fill) => `<rect width="${width}" height="99" fill="${fill}"/>`;

  test.each([
    [`><g filter="url(#white)">${left(30, "#000")}</g>`, 800, []],
    [`><g filter="url(#invert)">${left(30, "#000")}${left(15, "#fff")}</g>`, 600, []],
    [`><g filter="url(#white)"><g filter="url(#alpha)">${left(30, "#fff")}${left(15, "#000")}</g></g>`, 600, []],
    [`><g filter="url(#paper)">${left(15, "#000")}</g>`, 1400, []],
    [` style="mask-type:alpha">${left(30, "#d9d9d9")}`, 800, []],
    ['><use href="#image"/>', 1600, ["mask-ignored"]],
    [`>${left(30, "url(#tile)")}`, 1600, ["mask-ignored"]],
  ])("a mask is read as editors write it: <mask%s", async (mask, area, codes) => {
    const image = '<pattern id="tile" width="1" height="1"><image id="image" width="99" height="99"/></pattern>';
    const drawing = await painted(`${FILTERS}${image}<mask id="m"${mask}</mask><g mask="url(#m)">${SQUARE}</g>`);
    expect([areaIn(drawing), codesOf(drawing)]).toEqual([near(area), codes]);
  });

  test("a clone lends its paints to its original", async () => {
    const drawing = await painted(
      `<defs><g id="s" fill="context-stroke" stroke="none">${SQUARE}</g></defs><use href="#s" stroke="red"/>`,
    );
    expect(areaIn(drawing, { colour: ["red"] })).toEqual(near(1600));
  });

  test("a masked clone of itself in a mask is refused", async () => {
    const body = `<defs><mask id="n"/><mask id="m"><g id="g" mask="url(#n)"><use href="#g"/></g></mask></defs><g mask="url(#m)">${SQUARE}</g>`;
    await expect(painted(body)).rejects.toThrow(/over the limit/);
  });

  test("a gradient counts as the mean of its colours", async () => {
    const drawing = await painted(
      '<linearGradient id="g"><stop stop-color="#f00"/><stop offset="100%" stop-color="#00f"/></linearGradient><rect width="10" height="10" fill="url(#g)"/>',
    );
    expect([areaIn(drawing, { colour: ["#800080"] }), codesOf(drawing)]).toEqual([near(100), ["gradient-flattened"]]);
  });

  test("a hairline is left out with a warning, unless the drawing is to be enlarged", async () => {
    const body = `${SQUARE}<path d="M10 60h40" stroke="#000" stroke-width="0.015"/>`;
    expect(codesOf(await painted(body), "warning")).toEqual(["hairline-dropped"]);
    expect(areaIn(await painted(body, { finalSize: { width: 1000 } }))).toBeCloseTo(1600.6, 3);
  });

  test("markers that hold themselves, or each other many times over, end", async () => {
    const marker = (id, next) =>
      `<marker id="${id}"><path d="M0 0${"h.1".repeat(30)}" marker-mid="url(#${next})" fill="none"/></marker>`;
    const user = `${SQUARE}<path d="M0 0h1h1" marker-mid="url(#m0)" fill="none"/>`;
    expect(areaIn(await painted(marker("m0", "m0") + user))).toBeCloseTo(1600, 9);
    const chain = Array.from({ length: 12 }, (_, i) => marker(`m${i}`, `m${i + 1}`)).join("");
    await expect(painted(chain + user)).rejects.toThrow(/over the limit/);
  });
});

describe("points on edges that areas share", () => {
  const circle = (r, fill) => `<circle cx="30" cy="30" r="${r}" fill="${fill}"/>`;

  test("each area is picked by its own point, and by its colour", async () => {
    const drawing = await painted(
      ["red", "blue", "lime"]
        .map((fill, i) => `<rect x="${10 + 5 * i}" width="5" height="50" fill="${fill}"/>`)
        .join(""),
    );
    for (const outline of drawing.outlines) {
      const { x, y } = pointToPick(outline);
      expect(select(drawing, { at: [[x, y]] }).outlines).toEqual([outline]);
    }
    for (const colour of ["red", "blue"])
      expect(areaIn(drawing, { at: [[15, 70]], colour: [colour] })).toEqual(near(250));
  });

  test("picked loops nest, whichever areas they belong to", async () => {
    const drawing = await painted(SQUARE + circle(15, "red") + circle(5, "blue"));
    expect(
      areaIn(drawing, {
        at: [
          [45, 70],
          [35, 70],
        ],
      }),
    ).toEqual(near(200 * PI));
  });

  test("a white shape that is named says how to select it", async () => {
    const drawing = await painted(`${SQUARE}<g id="eye">${circle(5, "#fff")}</g>`);
    expect(() => select(drawing, { id: ["eye"] })).toThrow(/"eye" is all white, .* --colour white/);
    expect(areaIn(drawing, { id: ["eye"], colour: ["white"] })).toEqual(near(25 * PI));
  });
});
