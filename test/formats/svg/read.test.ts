/** Tests the SVG reader. */

import { describe, expect, test } from "vitest";
import { boxOfOutlines } from "../../../src/drawing/drawing.js";
import { areaOf, InputError, parseDrawing, toRegion } from "../../../src/index.js";
import { distanceTo } from "../../support/oracle.js";
import { messagesOf } from "../../support/programs.js";
import { svg, svgText } from "../../support/shapes.js";

const { PI } = Math;
const near = (...values) => values.map((value) => expect.closeTo(value, 3));
const SQUARE = '<rect width="10" height="10"/>';

/** Returns the left, top, width and height on the 100 mm page, with Y down as in the file. */
function frame(...outlines) {
  const { minX, minY, maxX, maxY } = boxOfOutlines(outlines);
  return [minX, 100 - maxY, maxX - minX, maxY - minY];
}
const frames = async (body) => (await svg(body)).outlines.map((outline) => frame(outline));
const area = async (body) => toRegion(await svg(body)).loops.reduce((sum, loop) => sum + areaOf(loop), 0);
const size = (drawing) => frame(...drawing.outlines).slice(2);

describe("shapes and paths", () => {
  test.each([
    ['<rect x="5" y="6" width="20" height="10"/>', 200, [5, 6, 20, 10]],
    ['<rect width="20" height="10" ry="2"/>', 184 + 4 * PI, [0, 0, 20, 10]],
    ['<rect width="20" height="10" rx="50"/>', 50 * PI, [0, 0, 20, 10]],
    ['<circle cx="10" cy="20" r="5"/>', 25 * PI, [5, 15, 10, 10]],
    ['<ellipse rx="8" ry="2"/>', 16 * PI, [-8, -2, 16, 4]],
    ['<polygon points="0,0 10,0 10-5"/>', 25, [0, -5, 10, 5]],
    ['<path d="m1 1h4v4H1V3z"/>', 16, [1, 1, 4, 4]],
    ['<path d="M0 0Q3 6 6 0T12 0V9H0Z"/>', 108, [0, -3, 12, 12]],
    ['<path d="M0 0c0 4 6 4 6 0s6-4 6 0v9H0z"/>', 108, [0, -3, 12, 12]],
    ['<path d="M0 0a5 5 0 0110 0z"/>', 12.5 * PI, [0, -5, 10, 5]],
    ['<path d="M0 0A1-1 0 0 0 10 0z"/>', 12.5 * PI, [0, 0, 10, 5]],
    ['<path d="M5 0A5 5 0 1 0 10 5H5z"/>', 18.75 * PI, [0, 0, 10, 10]],
    ['<path d="M0 0A8 2 90 0 1 0 16z"/>', 8 * PI, [0, 0, 2, 16]],
    ['<path d="M0 0h4A0 5 0 0 1 4 4z"/>', 8, [0, 0, 4, 4]],
    ['<rect width="20" height="10" ry="-1.2e-6"/>', 200, [0, 0, 20, 10]],
    ['<rect width="20" height="10" rx="2" ry="-1"/>', 184 + 4 * PI, [0, 0, 20, 10]],
    [`<path d="M0 0h4v4z" style="d:path('M0 0h8v8z')"/>`, 32, [0, 0, 8, 8]],
    ['<path d="M0 0h4v4z" style="d:M0 0h8v8z"/>', 8, [0, 0, 4, 4]],
    ['<rect width="50%" height="1em" font-size="4"/>', 200, [0, 0, 50, 4]],
  ])("%s", async (body, expected, box) => {
    expect(await area(body)).toBeCloseTo(expected, 1);
    expect(await frames(body)).toEqual([near(...box)]);
  });

  test("a subpath after Z starts where the last one did", async () => {
    expect(await frames('<path d="M10 10h5v5zh-5v-5zm20 0h1v1z"/>')).toEqual([
      near(10, 10, 5, 5),
      near(5, 5, 5, 5),
      near(30, 10, 1, 1),
    ]);
  });

  test("a path with no style is filled, and so closed; a stroked one stays open", async () => {
    const [filled, stroked] = (await svg('<path d="M0 0h9v9"/><path d="M0 0h9v9" stroke="red"/>')).outlines;
    expect([filled.closed, filled.source.fill, stroked.closed]).toEqual([true, { rule: "nonzero" }, false]);
  });

  test("fill rules are inherited and applied", async () => {
    const nested = '<path d="M0 0h10v10H0zM2 2h5v5H2z"/>';
    expect([await area(nested), await area(`<g style="fill-rule:evenodd">${nested}</g>`)]).toEqual(
      [100, 75].map((a) => expect.closeTo(a, 9)),
    );
  });

  test("a circle stays arcs when turned or mirrored, and becomes an exact ellipse when squeezed", async () => {
    const [turned, squeezed] = (
      await svg('<circle r="5" transform="rotate(33) scale(2 -2)"/><circle r="5" transform="scale(2 1)"/>')
    ).outlines;
    expect(turned.curves.map(({ radius }) => radius)).toEqual(near(10, 10, 10, 10));
    expect(distanceTo([squeezed])({ x: 6, y: 104 })).toBeLessThan(1e-7);
  });
});

describe("transforms", () => {
  test.each([
    ["translate(10-5)", [10, -5, 10, 10]],
    ["translate(10px,5px) scale(2)", [10, 5, 20, 20]],
    ["rotate(90deg)", [-10, 0, 10, 10]],
    ["rotate(180,10,0)", [10, -10, 10, 10]],
    ["skewX(45),skewY(0)", [0, 0, 20, 10]],
    ["matrix(0 1 -2 0 3e1 .5)", [10, 0.5, 20, 10]],
  ])("%s", async (transform, box) => {
    expect(await frames(`<g transform="${transform}">${SQUARE}</g>`)).toEqual([near(...box)]);
  });

  test("a group's transform does not move its siblings", async () => {
    expect(await frames(`<g transform="translate(0,60)">${SQUARE}</g>${SQUARE}`)).toEqual([
      near(0, 60, 10, 10),
      near(0, 0, 10, 10),
    ]);
  });

  test("CSS can transform too, about an origin", async () => {
    expect(await frames(`<g style="transform:rotate(0.5turn);transform-origin:center">${SQUARE}</g>`)).toEqual([
      near(90, 90, 10, 10),
    ]);
  });

  const RECT = 'x="10" y="10" width="30" height="20"';
  const OWN = "transform-box:fill-box";
  const DOUBLED = `style="${OWN};transform-origin:center;scale:2"`;

  // The boxes are those that Chromium gives.
  test.each([
    [`<rect ${RECT} style="scale:2;translate:10%"/>`, [30, 20, 60, 40]],
    [`<rect ${RECT} scale="2" rotate="30" translate="4"/>`, [10, 10, 30, 20]],
    [`<rect ${RECT} transform="translate(5,5);"/>`, [10, 10, 30, 20]],
    [`<rect ${RECT} transform="translate(5,5)" style="transform:null"/>`, [15, 15, 30, 20]],
    [`<rect ${RECT} style="${OWN};transform:scale(2)"/>`, [10, 10, 60, 40]],
    [
      `<rect ${RECT} style="${OWN};transform-origin:center;transform:rotate(90deg) translate(50%,10%)"/>`,
      [13, 20, 20, 30],
    ],
    [
      `<rect ${RECT} style="${OWN};transform-origin:5px bottom;scale:2 50%;rotate:z 90deg;translate:10% 3px" transform="translate(1,2)"/>`,
      [17, 25, 10, 60],
    ],
    [`<defs><rect id="a" ${RECT}/></defs><use href="#a" x="20" y="7" ${DOUBLED}/>`, [35, 14, 60, 40]],
    [`<defs><rect id="a" ${RECT}/></defs><g ${DOUBLED}><use href="#a" x="20" y="7"/></g>`, [15, 7, 60, 40]],
    [
      `<symbol id="a" viewBox="0 0 50 50"><rect ${RECT}/></symbol><use href="#a" x="20" y="7" width="25" height="25" ${DOUBLED}/>`,
      [37.5, 14, 30, 20],
    ],
    [
      `<g style="${OWN};scale:2"><image x="2" y="3" width="5" height="5"/><rect ${RECT}/><circle r="50" display="none"/></g>`,
      [18, 17, 60, 40],
    ],
  ])("%s", async (body, box) => {
    expect(await frames(body)).toEqual([near(...box)]);
  });

  test('"null" moves nothing, and needs no warning', async () => {
    const drawing = await svg(`<g transform="null">${SQUARE}</g>`);
    expect([frame(...drawing.outlines), drawing.warnings]).toEqual([near(0, 0, 10, 10), []]);
  });

  test("a box that depends on text is warned of", async () => {
    expect(messagesOf(await svg(`<g ${DOUBLED}>${SQUARE}<text>a</text></g>`))).toContainEqual(
      expect.stringContaining("may be out of place"),
    );
  });
});

describe("size", () => {
  const square = (side) => `<rect width="${side}" height="${side}"/>`;

  test.each(['inkscape:version="0.48.4"', 'inkscape:version="1.3"', ""])(
    "a physical size and a viewBox fix the scale: %s",
    async (editor) => {
      const drawing = await svg(square(177.165), `width="50mm" height="50mm" viewBox="0 0 177.165 177.165" ${editor}`, {
        dpi: 300,
      });
      expect([size(drawing), drawing.warnings]).toEqual([near(50, 50), []]);
    },
  );

  test.each(["144pt", "2in", "12pc", "5.08cm", "50.8mm", "203.2Q", "192px", "192"])(
    "a page of %s is 50.8 mm",
    async (side) => {
      expect(size(await svg(square(72), `width="${side}" height="${side}" viewBox="0 0 144 144"`))).toEqual(
        near(25.4, 25.4),
      );
    },
  );

  test("with no size, a px is 1/96 inch unless asked otherwise, and the choice is given", async () => {
    const [assumed, asked] = [await svg(square(72), ""), await svg(square(72), "", { dpi: 72 })];
    expect([size(assumed), size(asked)]).toEqual([near(19.05, 19.05), near(25.4, 25.4)]);
    expect([assumed.units.reason, asked.units.reason]).toEqual([
      expect.stringContaining("96 dpi"),
      expect.stringContaining("72 dpi, as asked"),
    ]);
    expect(asked.warnings).toEqual([]);
  });

  test("old Inkscape means 90 dpi, and Illustrator 72", async () => {
    expect(size(await svg(square(90), 'width="900" height="900" inkscape:version="0.91 r13725"'))).toEqual(
      near(25.4, 25.4),
    );
    expect(size(await svg(square(96), 'width="900" height="900" inkscape:version="0.92.1"'))).toEqual(near(25.4, 25.4));
    expect(size(await svg(`<!-- Generator: Adobe Illustrator 21.1.0 -->${square(72)}`, 'viewBox="0 0 99 99"'))).toEqual(
      near(25.4, 25.4),
    );
  });

  test("a page of 100% is read in px, with a warning", async () => {
    const drawing = await svg('<rect width="960" height="480"/>', 'width="100%" height="100%" viewBox="0 0 960 480"');
    expect([size(drawing), messagesOf(drawing)]).toEqual([
      near(254, 127),
      [expect.stringContaining("size was assumed")],
    ]);
  });

  test("a physical size in the style counts, and a layout size does not", async () => {
    expect(size(await svg(square(50), 'style="width:200mm" viewBox="0 0 100 100"'))).toEqual(near(100, 100));
    expect(size(await svg(square(50), 'style="width:640px" width="100mm" viewBox="0 0 100 100"'))).toEqual(
      near(50, 50),
    );
  });

  test("units override the page, and one side is enough to give its scale", async () => {
    expect(size(await svg(square(2), undefined, { units: "in" }))).toEqual(near(50.8, 50.8));
    expect(size(await svg(square(2), 'height="30mm" viewBox="0 0 20 10"'))).toEqual(near(6, 6));
  });

  test.each([
    ["xMidYMid", [0, 25, 50, 50]],
    ["xMinYMax meet", [0, 50, 50, 50]],
    ["xMaxYMin slice", [-50, 0, 100, 100]],
    ["none", [0, 0, 50, 100]],
  ])("preserveAspectRatio %s", async (aspect, box) => {
    const drawing = await svg(
      '<rect x="5" y="5" width="10" height="10"/>',
      `width="50mm" height="100mm" viewBox="5 5 10 10" preserveAspectRatio="${aspect}"`,
    );
    expect(frame(...drawing.outlines)).toEqual(near(...box));
  });
});

describe("structure", () => {
  test("clones are cut, and text is named in a warning", async () => {
    const drawing = await svg(
      '<circle id="c" r="5"/>\n<use xlink:href="#c" x="20"/>\n<text>Hello <tspan>you</tspan></text>',
    );
    expect(drawing.outlines.map((outline) => frame(outline))).toEqual([near(-5, -5, 10, 10), near(15, -5, 10, 10)]);
    expect(messagesOf(drawing)).toEqual([expect.stringMatching(/^text is not cut.*"Hello you" \(line 4\)/)]);
  });

  test("symbols and nested pages scale their view boxes", async () => {
    expect(
      await frames(
        `<symbol id="s" viewBox="0 0 10 10">${SQUARE}</symbol><use href="#s" x="1" width="30" height="30"/>`,
      ),
    ).toEqual([near(1, 0, 30, 30)]);
    expect(await frames(`<svg x="10" y="20" width="40" height="20" viewBox="0 0 20 10">${SQUARE}</svg>`)).toEqual([
      near(10, 20, 20, 20),
    ]);
  });

  test("definitions, markers and patterns are left out with no warning", async () => {
    const drawing = await svg(
      ["defs", "marker", "pattern", "clipPath", "mask", "symbol", "metadata"]
        .map((name) => `<${name}>${SQUARE}</${name}>`)
        .join(""),
    );
    expect([drawing.outlines, drawing.warnings]).toEqual([[], []]);
  });

  test.each([
    `<g style="display:none">${SQUARE}</g>`,
    `<g visibility="hidden">${SQUARE}</g>`,
    `<g opacity="0">${SQUARE}</g>`,
    `<style>.h { display: none }</style><rect class="a h" width="9" height="9"/>`,
    `<style>g > rect { display: none !important }</style><g><rect style="display:inline" width="9" height="9"/></g>`,
    `<g fill="none">${SQUARE}</g>`,
    '<rect width="9" height="9" fill="transparent" stroke="red" stroke-opacity="0"/>',
  ])("what cannot be seen is not cut, and is named: %s", async (hidden) => {
    const drawing = await svg(`${hidden}<circle r="3"/>`);
    expect(drawing.outlines.map((outline) => frame(outline))).toEqual([near(-3, -3, 6, 6)]);
    expect(messagesOf(drawing)).toEqual([expect.stringMatching(/not cut: <\w+> \(line 2\)/)]);
  });

  test("a child can be visible in a hidden group", async () => {
    expect(await frames('<g visibility="hidden"><circle r="3" visibility="visible"/></g>')).toHaveLength(1);
  });

  test("style rules combine, by specificity and then order", async () => {
    const css =
      "<style><![CDATA[ #z{stroke:var(--ink,teal)} .a,.b{fill:none} .a{stroke:#F00} .b{stroke:rgb(0,0,255)} rect{stroke:green} ]]></style>";
    const shapes = ['class="a" stroke="black"', 'class="b"', 'class="b" id="z"'].map(
      (names) => `<rect ${names} width="9" height="9"/>`,
    );
    const sources = (await svg(css + shapes.join(""))).outlines.map(({ source }) => [source.fill, ...source.colours]);
    expect(sources).toEqual([
      [undefined, "#ff0000"],
      [undefined, "#0000ff"],
      [undefined, "#008080"],
    ]);
  });

  test.each([
    [`<clipPath id="c">${SQUARE}</clipPath><rect width="40" height="40" clip-path="url(#c)"/>`, "clip path is ignored"],
    ['<rect width="40" height="40" style="clip-path:circle(40%)"/>', "clip that is not a clipPath"],
    [`<mask id="m"><circle r="5" fill="#fff"/></mask><g mask="url(#m)">${SQUARE}</g>`, "mask is ignored"],
    ['<image href="http://example.invalid/a.png"/>', "images are not cut"],
    ['<use href="other.svg#a"/>', "not in the file"],
    ['<style>@import url("a.css");</style>', "these style rules were not applied"],
    ['<path d="M0 0h9" stroke="red" marker-end="url(#m)"/>', "markers"],
    ['<path d="M0 0h9" stroke="red" stroke-dasharray="1"/>', "dashed"],
    [`<svg width="5" height="5">${SQUARE}</svg>`, "past the edge of its viewport"],
    ["<switch><foreignObject/></switch>", "not cut: <foreignObject>"],
    [`<g filter="url(#f)">${SQUARE}</g>`, "filter is ignored"],
    [`<g transform="translate(5) spin(3)">${SQUARE}</g>`, "transform that is not well formed"],
    ['<rect x="NaN" width="9" height="9"/>', "length that is not a number"],
    ['<rect width="9" height="9" rx="2" ry="-1"/>', "negative radius"],
    ['<circle r="-1"/>', "zero size"],
    ['<rect x="200" width="9" height="9"/>', "off the page"],
    ['<circle r="9" fill="none" stroke="red" stroke-width="0"/>', "zero width"],
    ['<pattern id="p"/><circle r="9" fill="url(#p)"/>', "pattern"],
    ['<text font-size="2vw" transform="?">a</text>', "text is not cut"],
  ])("%s is warned of", async (body, message) => {
    expect(messagesOf(await svg(body))).toEqual([expect.stringContaining(message)]);
  });

  test("Illustrator's entities and switch, and prefixed elements, are understood", async () => {
    const text = `<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY side "9"><!ENTITY art "<s:rect width='&side;' height='3'/>">]>
      <s:svg xmlns:s="&ns;" width="9mm" viewBox="0 0 9 9"><s:switch><s:foreignObject requiredExtensions="x"/><s:g>&art;</s:g><s:circle r="50"/></s:switch></s:svg>`;
    const drawing = await parseDrawing(Buffer.from(text), "a.svg");
    expect([size(drawing), drawing.warnings]).toEqual([near(9, 3), []]);
  });

  test("Illustrator's layers are found inside its switch", async () => {
    const layers = `<g id="Cut"><g id="part">${SQUARE}</g></g><g id="Score">${SQUARE}</g>`;
    const { outlines } = await svg(`<switch><foreignObject requiredExtensions="x"/><g>${layers}</g></switch>`);
    expect(outlines.map(({ source }) => source.layers)).toEqual([["Cut"], ["Score"]]);
  });
});

describe("files", () => {
  const text = svgText(`<g id="Tür €">\n${SQUARE}</g>`);
  const wide = Buffer.from(`\ufeff${text}`, "utf16le");

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", wide],
    ["big-endian UTF-16 with no mark", Buffer.from(wide.subarray(2)).swap16()],
    ["Windows-1252", Buffer.from(text.replace("€", "\x80"), "latin1")],
    [
      "a declared code page",
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-15"?>${text.replace("€", "\xa4")}`, "latin1"),
    ],
    ["old Mac line ends and a blank first line", Buffer.from(`\r<?xml version="1.0"?>${text.replaceAll("\n", "\r")}`)],
  ])("%s and an upper-case name change nothing", async (_, bytes) => {
    expect(await parseDrawing(bytes, "PART.SVG")).toEqual(await parseDrawing(Buffer.from(text), "part.svg"));
  });

  const bomb = Array.from({ length: 12 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join("");

  test.each([
    ["", /is empty/],
    ["%PDF-1.4", /line 1: this is not an SVG/],
    ["<html>\n</html>", /line 1: this is not an SVG file: it starts with <html>/],
    ["PK\x03\x04\x14\0\0\0\x08\0\x9a", /binary data/],
    [svgText(`<g>\n${SQUARE}`).slice(0, -12), /line 3: the file is cut short, inside the <g> of line 2/],
    [svgText("<g>\n</a>"), /line 3: not valid XML/],
    [svgText('<g style="transform:rotateX(3deg)"/>'), /line 2: <g>: cannot read the transform "rotateX\(3deg\)"/],
    [svgText('<g style="rotate:x 3deg"/>'), /line 2: <g>: cannot read the transform/],
    [svgText('<g style="translate:calc(1px + 2%)"/>'), /line 2: <g>: cannot read the transform/],
    [svgText('<rect width="5 furlongs" height="1"/>'), /line 2: <rect>: "furlongs" is not a unit/],
    [svgText('<path d="M0 0L1e300 0 5 5z"/>'), /line 2: <path>: a coordinate/],
    [svgText('<g id="a"><use href="#a"/></g>'), /line 2: <g>: it contains a clone of itself/],
    [`<!DOCTYPE svg [<!ENTITY x SYSTEM "secret.txt">]>${svgText("&x;")}`, /line 2: not valid XML: undefined entity/],
    [`<!DOCTYPE svg [<!ENTITY e0 "ha">${bomb}]>${svgText("&e12;")}`, /characters that entities expand to/],
  ])("a broken file is refused with its cause and place: %#", async (content, message) => {
    const reading = parseDrawing(Buffer.from(content, "latin1"), "a.svg");
    await expect(reading).rejects.toThrow(InputError);
    await expect(reading).rejects.toThrow(message);
  });
});
