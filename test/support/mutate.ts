/**
 * Damages a file at random from a seed, as editors, broken exporters and bad copies do, and puts in extreme numbers.
 */

const NUMBERS = [
  ..."0 -0 1 -1 2 3 .5 -.5 90 180 360 255 256 32767 65536 4294967296 1e-3 1e-9 1e-300 5e-324 1e6 1e9 1e21".split(" "),
  ..."1e300 -1e300 1e999 NaN Infinity -Infinity 0x10 1,5 1.2.3 1e - null".split(" "),
  "9".repeat(40),
  `0.${"0".repeat(40)}1`,
];

/** These words include names that every JavaScript object inherits. */
const WORDS = ["constructor", "__proto__", "toString", "", "none", "true", "null", "[]", "{}", '""', "é", "\0", "%"];

const NUMBER = /-?\d+(?:\.\d+)?/g;
const WORD = /[A-Za-z_$][\w-]*/g;
const LINE = /^.*\n/gm;

/** Returns the possible edits. Each takes the file as Latin-1 text, in which one character is one byte. */
function editsOf(rng) {
  const splice = (text, at, length, put) => text.slice(0, at) + put + text.slice(at + length);
  const anywhere = (text) => rng.whole(0, text.length);
  const oneOf = (text, pattern) => rng.pick([...text.matchAll(pattern)]) ?? Object.assign([""], { index: 0 });
  const replacing = (pattern, make) => (text) => {
    const found = oneOf(text, pattern);
    return splice(text, found.index, found[0].length, make(found[0], text));
  };
  const bytesOf = (numbers) => Buffer.from(numbers.buffer).toString("latin1");
  const extreme = replacing(NUMBER, () => rng.pick(NUMBERS));
  const repeated = replacing(NUMBER, (_, text) => oneOf(text, NUMBER)[0]);
  return [
    extreme,
    extreme,
    extreme,
    repeated,
    repeated,
    replacing(NUMBER, (old) => String(old * rng.pick([-1, 10, 0.1, 1 + 1e-7, rng.next()]))),
    replacing(WORD, () => rng.pick(WORDS)),
    replacing(WORD, (_, text) => oneOf(text, WORD)[0]),
    replacing(/"[^"\n]*"/g, (_, text) => rng.pick([`"${rng.pick(WORDS)}"`, oneOf(text, /"[^"\n]*"|\[[^[\]]*\]/g)[0]])),
    replacing(LINE, (old, text) => rng.pick(["", old + old, oneOf(text, LINE)[0]])),
    replacing(/^.*\n.*\n/gm, (old) => rng.pick(["", old + old])),
    (text) => text.slice(0, anywhere(text)),
    (text) => splice(text, anywhere(text), rng.whole(1, 20), ""),
    (text) => splice(text, anywhere(text), rng.whole(0, 1), String.fromCharCode(rng.whole(0, 255))),
    (text) => splice(text, anywhere(text), 0, text.substr(anywhere(text), rng.whole(1, 60))),
    (text) => {
      const at = anywhere(text);
      return splice(text, at, 0, text.substr(at, rng.whole(1, 4)).repeat(rng.pick([3, 300, 30_000])));
    },
    (text) => {
      const put = bytesOf(rng.pick([Float32Array, Float64Array, Int32Array]).of(Number(rng.pick(NUMBERS))));
      return splice(text, anywhere(text), put.length, put);
    },
  ];
}

export function mutated(bytes, rng) {
  const edits = editsOf(rng);
  let text = bytes.toString("latin1");
  for (let left = rng.pick([1, 1, 1, 2, 2, 4]); left > 0; left--) text = rng.pick(edits)(text);
  return Buffer.from(text, "latin1");
}
