/** Tests how an SVG's fills and strokes decide what is cut and what is reported. */

import { describe, expect, test } from "vitest";
import { describeWarning } from "../../../src/core/diagnostics.js";
import { areaOf, toRegion } from "../../../src/index.js";
import { messagesOf } from "../../support/programs.js";
import { svg } from "../../support/shapes.js";

const plate = (more = "") => `<rect x="10" y="10" width="30" height="20" ${more}/>`;
const dot = (more = "", radius = 4) => `<circle cx="20" cy="20" r="${radius}" ${more}/>`;

describe("paints", () => {
  const GRADIENTS = `<linearGradient id="grey"><stop/></linearGradient><radialGradient id="same" href="#grey"/>
    <linearGradient id="clear"><stop style="stop-opacity:0"/></linearGradient><linearGradient id="empty"/>`;

  /** Each case gives the colours of a shape in a green group, or undefined if the shape is not cut. */
  test.each([
    ['fill="undefined"', ["#008000"]],
    ['stroke="null"', ["#008000"]],
    ['fill="red" style="fill:#12"', ["#ff0000"]],
    ['fill="red" style="fill:var(--unset)"', ["#008000"]],
    ['fill="var(--unset, rgb(0, 0, 255))"', ["#0000ff"]],
    ['style="--b:red;fill:var(--a, var(--b, blue))"', ["#ff0000"]],
    ['fill="currentColor" color="null"', ["#000000"]],
    ['fill="none" stroke="null"', undefined],
    ['fill="url(#gone)"', undefined],
    ['fill="url(#gone) none"', undefined],
    ['fill="url(#gone) red"', ["#ff0000"]],
    [`fill="url('#grey') red"`, []],
    ['fill="url(#same)"', []],
    ['fill="url(#clear)"', undefined],
    ['fill="url(#empty)"', undefined],
    ['fill="url(other.svg#a)"', []],
    ['style="fill:light-dark(rgb(255, 0, 0), rgb(255, 255, 255))"', ["#ff0000"]],
    ['style="fill:var(--page, light-dark(#00f, var(--dark, #121212)))"', ["#0000ff"]],
    ['fill="#00F" style="fill:color(display-p3 0 0 1)"', ["#0000ff"]],
    ['fill="none" style="fill:oklch(0.5 0.1 20)"', []],
    ['fill="WindowText"', []],
  ])("%s", async (attributes, colours) => {
    const { outlines } = await svg(`${GRADIENTS}<g fill="green">${plate(attributes)}</g>`);
    expect(outlines[0]?.source.colours).toEqual(colours);
  });

  test("an invalid stroke does not keep a filled subpath open", async () => {
    const { loops } = toRegion(await svg('<path stroke="null" d="M10 10H90V90H10z M30 30V70H70V30"/>'));
    expect(loops.map(areaOf)).toEqual([6400, -1600]);
  });
});

describe("a background", () => {
  const warning = [expect.stringMatching(/covers the page.*\(line 2\)/)];

  test.each([
    ['<rect width="100" height="100" fill="#f5f5f5"/>', warning],
    ['<rect width="100%" height="100%" fill="white" stroke="white"/>', warning],
    ['<rect x="0.5" y="0.5" width="99" height="99" rx="8"/>', warning],
    ['<path d="M-5-5H105V105H-5z"/>', warning],
    ['<rect width="100" height="100" fill="none" stroke="red"/>', []],
    ['<rect width="100" height="80"/>', []],
    ['<circle cx="50" cy="50" r="50"/>', []],
  ])("%s", async (background, expected) => {
    expect(messagesOf(await svg(background + dot('fill="red"')))).toEqual(expected);
  });

  test("may fill only the viewBox of a wider page", async () => {
    const page = 'width="200mm" height="100mm" viewBox="0 0 100 100"';
    expect(messagesOf(await svg(`<rect width="100" height="100"/>${dot()}`, page))).toEqual(warning);
  });

  test("with no art on it is just a part", async () => {
    expect(messagesOf(await svg('<rect width="100" height="100"/>'))).toEqual([]);
  });
});

describe("a nested shape", () => {
  const RING = '<path fill-rule="evenodd" d="M0 0h50v50H0zM5 5h40v40H5z"/>';

  test.each([
    ["on its own colour", plate() + dot()],
    ["with a stroke of that colour too", plate() + dot('stroke="#000"')],
    ["under an opaque one", dot('fill="red"') + plate()],
    ["unfilled, under an opaque one", dot('fill="none" stroke="red"') + plate()],
    ["in the same faded group", `<g opacity="0.5">${plate()}${dot()}</g>`],
  ])("is warned of, and still a hole: %s", async (_, body) => {
    const region = toRegion(await svg(body));
    expect(region.warnings.map((warning) => describeWarning(warning))).toEqual([
      expect.stringMatching(/cannot be seen.*\(at X24 Y80\)$/),
    ]);
    expect(region.loops.map(areaOf)).toContainEqual(expect.closeTo(-16 * Math.PI, 9));
  });

  test.each([
    ["on another colour", plate() + dot('fill="white"')],
    ["with a stroke that shows", plate() + dot('stroke="red"')],
    ["on a patch of another colour", plate() + dot('fill="white"', 6) + dot()],
    ["in a hole of the other", RING + dot()],
    ["seen through a hole of the other", dot() + RING],
    ["under a translucent one", dot('fill="red"') + plate('fill-opacity="50%"')],
    ["under a faded group", `${dot('fill="red"')}<g opacity="0.5">${plate()}</g>`],
    ["under an unfilled one", dot() + plate('fill="none" stroke="#000"')],
  ])("is not warned of: %s", async (_, body) => {
    const region = toRegion(await svg(body));
    expect([region.loops.length > 1, region.warnings]).toEqual([true, []]);
  });
});
