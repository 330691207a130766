/** A tiny OpenType font with CFF outlines, built byte by byte. It has 1000 units to the em. */

const short = (...values) => values.flatMap((value) => [(value >> 8) & 255, value & 255]);
const long = (...values) => values.flatMap((value) => short(value >> 16, value));
const ascii = (text) => [...Buffer.from(text, "ascii")];
const zeros = (count) => new Array(count).fill(0);

/**
 * Returns the offset at which each part starts, and then the offset at which the last one ends. The first starts at
 * `first`.
 */
const offsetsOf = (parts, first) =>
  Array.from({ length: parts.length + 1 }, (_, i) => first + parts.slice(0, i).flat().length);

const index = (items) =>
  items.length > 0 ? [...short(items.length), 2, ...short(...offsetsOf(items, 1)), ...items.flat()] : short(0);

/** Encodes operands in the three-byte form, so that a size never depends on a value. */
const operands = (values) => values.flatMap((value) => [28, ...short(value)]);

const [MOVE, LINE, CURVE, END_CHAR] = [21, 5, 8, 14];
const [CHAR_STRINGS, PRIVATE, DEFAULT_WIDTH] = [17, 18, 20];

/** A contour is its start followed by its steps, all relative. A line has two numbers, and a cubic has six. */
const charString = (contours) => [
  ...contours.flatMap(([start, ...steps]) => [
    ...operands(start),
    MOVE,
    ...steps.flatMap((step) => [...operands(step), step.length === 2 ? LINE : CURVE]),
  ]),
  END_CHAR,
];

function cff(glyphs) {
  const outlines = index([[], ...glyphs.map(({ contours }) => contours)].map(charString));
  const privateDict = [...operands([0]), DEFAULT_WIDTH];
  const front = (at) => [
    ...[1, 0, 4, 2],
    ...index([ascii("Tiny")]),
    ...index([[...operands([at]), CHAR_STRINGS, ...operands([privateDict.length, at + outlines.length]), PRIVATE]]),
    // No strings, and no subroutines.
    ...index([]),
    ...index([]),
  ];
  return [...front(front(0).length), ...outlines, ...privateDict];
}

/** Builds a character map in format 12, for Windows and full Unicode. */
function cmap(glyphs) {
  const groups = glyphs.flatMap(({ character }, i) => long(character.codePointAt(0), character.codePointAt(0), i + 1));
  return [
    ...short(0, 1, 3, 10),
    ...long(12),
    ...short(12, 0),
    ...long(16 + groups.length, 0, glyphs.length),
    ...groups,
  ];
}

/** Builds the `kern` feature of the default script, with one pair. */
function gpos(first, second, change) {
  const scripts = [...short(1), ...ascii("DFLT"), ...short(8), ...short(4, 0), ...short(0, 0xffff, 1, 0)];
  const features = [...short(1), ...ascii("kern"), ...short(8), ...short(0, 1, 0)];
  const pair = [...short(1, 18, 4, 0, 1, 12), ...short(1, second, change), ...short(1, 1, first)];
  const lookups = [...short(1, 4), ...short(2, 0, 1, 8), ...pair];
  return [...short(1, 0), ...short(...offsetsOf([scripts, features], 10)), ...scripts, ...features, ...lookups];
}

/** `glyphs` are `{ character, advance, contours }` in the order of their characters. One pair of them is kerned. */
export function cffFont(glyphs, [left, right, change]) {
  const idOf = (wanted) => 1 + glyphs.findIndex(({ character }) => character === wanted);
  const tables = Object.entries({
    "CFF ": cff(glyphs),
    GPOS: gpos(idOf(left), idOf(right), change),
    cmap: cmap(glyphs),
    head: [...long(0x10000, 0, 0, 0x5f0f3cf5), ...short(0, 1000), ...zeros(34)],
    hhea: [...long(0x10000), ...short(800, -200), ...zeros(26), ...short(glyphs.length + 1)],
    hmtx: [...short(0, 0), ...glyphs.flatMap(({ advance }) => short(advance, 0))],
    maxp: [...long(0x5000), ...short(glyphs.length + 1)],
    post: [...long(0x30000), ...zeros(28)],
  });
  const bodies = tables.map(([, bytes]) => [...bytes, ...zeros(-bytes.length & 3)]);
  const offsets = offsetsOf(bodies, 12 + 16 * tables.length);
  const directory = tables.flatMap(([tag, bytes], i) => [...ascii(tag), ...long(0, offsets[i], bytes.length)]);
  return Buffer.from([...ascii("OTTO"), ...short(tables.length, 64, 2, 48), ...directory, ...bodies.flat()]);
}
