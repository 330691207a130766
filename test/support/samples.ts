/** A small file of each kind that hodocam reads, each with as many of its format's features as will fit. */

import { readFileSync } from "node:fs";
import { binaryStl } from "../../scripts/stl.js";
import { binaryDxf } from "./dxf.js";
import { svgText } from "./shapes.js";

const fileAt = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const json = (value) => JSON.stringify(value, null, 1);

export const SVG_PATHS = svgText(`<path fill-rule="evenodd" d="M10 10h30v20H10z m5 5l10 0 0 10-10 0Z"/>
<path d="M50 10C60 0 70 20 80 10s10 20 0 20Q70 40 60 30t-10-5A8 5 30 0 1 50 10z"/>
<path fill="none" stroke="red" d="M10 50a10 10 0 1 0 20 0V70c5 5 10 5 15 0q5-5 10 0"/>`);

export const SVG_SHAPES = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE svg [<!ENTITY wide "20"><!ENTITY size "width='&wide;' height='10'"><!ENTITY dot "<circle r='3'/>">]>
${svgText(`<defs><symbol id="s" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice"><rect x="1" y="1" width="8" height="8"/></symbol></defs>
<g id="layer" transform="translate(5,5) rotate(10 2 3) scale(1.1)"><rect id="r" width="&wide;" height="10" rx="2" ry="3"/>&dot;</g>
<use href="#r" x="40" y="5" transform="matrix(1 0 0.2 1 0 0)"/><use xlink:href="#s" x="70" y="40" width="15" height="15"/>
<ellipse cx="20%" cy="5cm" rx="1em" ry="20pt" transform="skewX(10)"/><circle cx="50" cy="80" r="8"/>
<polygon points="60,60 70,62 65,70"/><polyline points="5 90 15 95 25 90" fill="none" stroke="#00f"/>
<svg x="80" y="80" width="10" height="10"><switch><line x2="5" y2="5" stroke="black"/></switch></svg><text>Hi</text>`)}`;

export const SVG_STYLES = svgText(`<style>
/* cuts */ .a, g > #b { fill: none; stroke: var(--ink, #f00) !important; stroke-width: 0.1 }
@media screen { circle:not(.a):nth-child(2n + 1) { --ink: rgb(0, 0, 255); transform: rotate(15deg); transform-origin: left 50% } }
@font-face { src: url("data:font/woff;base64,AAAA") } [id^="c"] ~ rect { display: none; font-size: 120% }
</style>
<g style="fill:currentColor;color:hsl(120,50%,50%);opacity:0.5"><rect id="b" width="20" height="10"/>
<circle class="a b" cx="40" cy="40" r="9"/><circle id="c" cx="70" cy="40" style="r:5px"/><rect x="5" y="70" width="9" height="9"/></g>`);

export const SVG_ARTWORK =
  svgText(`<defs><path id="p" d="M5 90Q30 70 60 90"/><g id="u"><circle cx="20" cy="20" r="12"/></g>
<clipPath id="c" clip-rule="evenodd" transform="rotate(3)"><use href="#u"/><rect x="20" y="5" width="25" height="12"/></clipPath>
<clipPath id="b" clipPathUnits="objectBoundingBox"><path d="M0 0H1V1z"/></clipPath>
<filter id="f"><feColorMatrix values="-1 0 0 0 1 0 -1 0 0 1 0 0 -1 0 1 0 0 0 1 0"/></filter>
<mask id="m" x="0" y="0" width="1" height="0.9"><g filter="url(#f)"><rect x="50" width="50" height="40"/><circle cx="70" cy="20" r="6" fill="#fff"/></g></mask>
<marker id="k" viewBox="0 0 4 4" refX="2" refY="2" markerWidth="3" markerHeight="3" orient="auto"><path d="M0 0L4 2 0 4z" fill="context-stroke"/></marker>
<pattern id="t" width="14" height="14" patternUnits="userSpaceOnUse" patternTransform="skewX(10)"><rect width="9" height="9" fill="red"/></pattern>
<linearGradient id="g"><stop stop-color="#00f"/><stop offset="0.8" stop-color="#080"/></linearGradient></defs>
<rect x="5" y="5" width="35" height="30" rx="4" fill="url(#g)" clip-path="url(#c)"/>
<g mask="url(#m)"><rect x="55" y="5" width="35" height="30" stroke="#f80" stroke-width="3" stroke-linejoin="round"/></g>
<path d="M5 45h20c10 0 10 15 25 10" fill="none" stroke="#000" stroke-width="3" stroke-dasharray="12 6" stroke-dashoffset="2" marker-end="url(#k)" transform="scale(1 1.1)"/>
<use href="#u" x="55" y="35" fill="url(#t)" clip-path="url(#b)"/>
<text font-size="14" letter-spacing="1"><textPath href="#p" startOffset="10%">Il<tspan dy="-2" rotate="9">T</tspan></textPath></text>
<text x="70" y="95" font-size="20" textLength="20" text-anchor="middle">LV</text>`);

const DXF_GROUPS = `0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1252 9 $INSUNITS 70 4 0 ENDSEC
0 SECTION 2 TABLES 0 LAYER 2 Cut 70 0 62 30 6 CONTINUOUS 0 ENDSEC
0 SECTION 2 BLOCKS 0 BLOCK 2 hole 10 1 20 1 0 CIRCLE 62 0 10 1 20 1 40 2 0 ENDBLK
0 BLOCK 2 pair 10 0 20 0 0 INSERT 2 hole 10 0 20 0 70 2 71 2 44 6 45 7 0 ENDBLK 0 ENDSEC
0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 Cut 70 1 38 0 10 0 20 0 42 0.3 10 60 20 0 10 60 20 40 10 0 20 40
0 INSERT 2 pair 10 10 20 10 41 1.5 42 -1 50 90
0 LINE 10 70 20 0 11 80 21 0 0 ARC 10 75 20 0 40 5 50 0 51 180 210 0 220 0 230 1
0 ELLIPSE 10 45 20 20 11 8 21 2 40 0.5 41 0 42 6.283185307
0 POLYLINE 70 1 0 VERTEX 10 70 20 20 42 -0.5 0 VERTEX 10 80 20 20 0 VERTEX 10 75 20 30 0 SEQEND
0 SPLINE 70 4 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 10 0 20 50 41 1 10 10 20 60 41 2 10 20 20 50 41 1 10 30 20 60 41 1
0 SPLINE 70 1 12 1 22 0 11 50 21 50 11 60 21 55 11 55 21 65 0 TEXT 1 Hi 0 ENDSEC 0 EOF`.split(/\s/);

export const DXF_TEXT = DXF_GROUPS.join("\n");
export const DXF_BINARY = [1, 2].map((codeBytes) => binaryDxf(DXF_GROUPS, codeBytes));

export const PH_PROFILE = json({
  version: 1,
  contours: [
    {
      start: [0, 0],
      closed: true,
      segments: [
        { type: "ph", u: [10, -1], v: [1, 10] },
        { type: "line", to: [-20, 30] },
        { type: "arc", to: [-20, 10], bulge: 1 },
      ],
    },
    { start: [50, 0], segments: [{ type: "ph", u: [4, 5, 3], v: [0, 2, -1] }] },
  ],
});

/** The jobs are run on whatever drawing the test gives them. */
export const JOBS = [
  {
    version: 1,
    drawing: "part.svg",
    tolerance: 0.05,
    safeZ: 4,
    join: 0.1,
    stock: { thickness: 2, box: [-9, -9, 50, 40] },
    tools: { drill: { diameter: 4, number: 7 }, mill: { diameter: "1/8in", fluteLength: 12 } },
    operations: [
      { op: "drill", tool: "drill", holes: [4], depth: 2, peck: 1, rpm: 9000 },
      { op: "pocket", tool: "mill", depth: 1, stepDown: 1, stepover: "80%", corners: "dogbone", rampAngle: 10 },
      { op: "outside", tool: "mill", depth: 2, tabs: 2, tabWidth: 3, stockToLeave: 0.3, finish: true, lead: 1.5 },
      { op: "bore", tool: "mill", depth: 1, feed: "30in", plunge: 200, motion: "arcs", feedAt: "edge" },
    ],
  },
  {
    drawing: "part.svg",
    tolerance: 0.05,
    outputUnits: "in",
    tool: { shape: "v", diameter: 12, angle: 60, tipWidth: 0.2 },
    operations: [
      { op: "vcarve", depth: 2, stepDown: 2, floorTool: 6, stepover: 1 },
      { op: "chamfer", depth: 1, tipBelow: 0.5, side: "inside", select: { at: [[0, 5]] } },
      { op: "on", depth: 0.5, tabAt: [[10, 0]], tabHeight: 0.2 },
    ],
  },
  {
    drawing: "part.svg",
    machine: "grbl-hotwire",
    tool: { diameter: 1 },
    operations: [
      { op: "hotwire", chord: 60, tipChord: 40, span: 200, towers: 500, sweep: 6, washout: 2, place: [9, 9] },
    ],
  },
].map(json);

export const MACHINE = json({
  ...JSON.parse(fileAt("machines/shapeoko-3.json")),
  controller: "grblhal",
  plannerMoves: 15,
  lineRate: 500,
  baud: 115200,
  maxRpm: 24000,
  decimals: 3,
  spinUp: 2,
  toolChange: "m6",
  startCode: ["G54", "M8"],
  endCode: ["G53 G0 Z-5", "M9"],
});

export const SETTINGS = `>>> $$
$1=25 (step idle delay, msec)
$11=0.010
$12=0.002
$30=24000
$32=0
$100=80.000
$101=80.000
$102=400.000
$110=4000.000
$111=4500.000
$112=900.000
$120=300.000
$121=350.000
$122=150.000
$130=500.000
$131=400.000
$132=80.000
ok
`;

export const HEIGHT_MAP = json({
  version: 1,
  area: [-10, -10, 50, 40],
  heights: [
    [0, 0.1, 0.25],
    [-0.1, 0, 0.2],
  ],
});

export const AIRFOILS = [
  "Selig\n1.0 0.001\n0.7 0.04\n0.4 0.07\n0.1 0.05\n0.02 0.02\n0.0 0.0\n0.02 -0.015\n0.1 -0.03\n0.5 -0.03\n1.0 -0.001\n",
  "Lednicer\n5. 4.\n\n0.0 0.0\n0.02 0.02\n0.1 0.05\n0.5 0.06\n1.0 0.0\n\n0.0 0.0\n0.05 -0.02\n0.4 -0.03\n1.0 0.0\n",
];

const BASE = [
  [0, 0, 0],
  [20, 0, 0],
  [20, 15, 0],
  [0, 15, 0],
];
const PYRAMID = BASE.map((corner, i) => [corner, BASE[(i + 1) % 4], [9, 7, 4]]);
const facetOf = (corners) =>
  `facet normal 0 0 1\nouter loop\n${corners.map((p) => `vertex ${p.join(" ")}\n`).join("")}endloop\nendfacet\n`;

export const STL_TEXT = `solid pyramid\n${PYRAMID.map(facetOf).join("")}endsolid pyramid\n`;
export const STL_BINARY = binaryStl(PYRAMID);

const vaultAt = (y) => [
  [5, y, 0],
  [5, y, 5, 0.7],
  [0, y, 5],
];
export const NURBS = JSON.stringify({
  version: 1,
  units: "mm",
  surfaces: [{ name: "vault", degreeU: 1, degreeV: 2, knotsU: [0, 0, 2, 2], points: [vaultAt(0), vaultAt(9)] }],
});

export const STROKE_FONT = svgText(`<defs><font horiz-adv-x="500"><font-face units-per-em="1000"/>
<glyph unicode="H" horiz-adv-x="700" d="M100 0V700M600 0V700M100 350H600"/>
<glyph unicode="o" d="M250 0C50 0 50 400 250 400S450 0 250 0"/>
<glyph unicode=" " horiz-adv-x="300"/>
<hkern u1="H" u2="o" k="40"/></font></defs>`);

export const GCODE = `%
(Tool 6 mm v 60 degrees, tip 0.5 mm, flutes 12 mm)
(Stock X-10 Y-10 to X50 Y40, 6 mm thick)
N10 G17 G21 G90 G94 G54
M3 S12000
G4 P1.5
G0 X0 Y0 Z5 ; start
G1 Z-1 F250
X20.5 Y1 F800
G2 X30.5 Y11 I10 J0
G3 X20.5 Y21 R10 Z-2
G91 G1 X-5 Y2
G90 G18 G2 X11.5 Z-2 I-2 K0
G17 G20 G1 X0.25 Y0.5 F30
G21 G0 Z5
M5
M30
`;

export const GCODE_WITH_OFFSETS = `(T2 D=6. CR=3. TAPER=45deg)
$32=0
T2 M6
G10 L20 P2 X1 Y2
G55 G38.2 Z-10 F100
G92 Z1.5
G43.1 Z2
M4 S500
G0 X5 Y5 Z3
G93 G1 X10 Z-1 F20
G94 G0 X12
G28.1
G53 G0 Z-1
G28 G91 Z0
M0
`;

export const REPLIES = `Grbl 1.1h ['$' for help]
[MSG:'$H'|'$X' to unlock]
<Idle|MPos:1.000,-2.500,3.000|FS:500,12000|WCO:0.000,1.000,-5.000>
<Hold:0|WPos:1.000,2.000,3.000,4.000|Bf:15,128|F:250.5|Pn:PZ|Ov:100,50,120>
<Run,MPos:5.529,0.560,7.000,WPos:1.529,-5.440,-0.000>
[PRB:0.000,0.000,-1.492:1]
$110=5000.000
>G54:ok
error:22
error: Bad number format
ALARM:1
ok
`;
