/** Splits one line of G-code into words, exactly as Grbl 1.1 does. */

/** A controller's refusal of a line, with Grbl's error number and a description. */
export class Refusal {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}
}

/** Grbl takes these bytes out of the stream and acts on them at once, even in a comment. */
const REAL_TIME = /[?!~\x80-\uffff]/g;

/** Returns the line as Grbl's parser sees it: in upper case, without comments, spaces, slashes or real-time bytes. */
export function stripLine(line: string): string {
  if (!/[^A-Z0-9 .-]/.test(line)) return line.replaceAll(" ", "");
  return line
    .replace(/\([^)]*\)?|;.*/gs, "")
    .replace(REAL_TIME, "")
    .replace(/[^!-.0-\x7f]/g, "")
    .toUpperCase();
}

/** Grbl reads this many digits of a number, counting leading zeros, and drops the rest. */
export const MAX_DIGITS = 8;

const POWERS_OF_TEN = Array.from({ length: MAX_DIGITS + 1 }, (_, i) => 10 ** i);

const [PLUS, MINUS, POINT, ZERO] = [..."+-.0"].map((character) => character.charCodeAt(0));

/** Reads numbers without allocating. `value` is the last number read, and `end` is the index just after it. */
export class NumberReader {
  value = NaN;
  end = 0;

  /** Reads the number at `start`. Returns false if there is none. */
  read(code: string, start: number): boolean {
    const first = start < code.length ? code.charCodeAt(start) : 0;
    let i = first === MINUS || first === PLUS ? start + 1 : start;
    let mantissa = 0;
    let exponent = 0;
    let digits = 0;
    let isFraction = false;
    for (; i < code.length; i++) {
      const digit = code.charCodeAt(i) - ZERO;
      if (digit >= 0 && digit <= 9) {
        const isRead = ++digits <= MAX_DIGITS;
        if (isRead) mantissa = mantissa * 10 + digit;
        if (isRead === isFraction) exponent += isRead ? -1 : 1;
      } else if (digit === POINT - ZERO && !isFraction) isFraction = true;
      else break;
    }
    const size = exponent > 0 ? mantissa * 10 ** exponent : mantissa / POWERS_OF_TEN[0 - exponent];
    this.value = first === MINUS ? -size : size;
    this.end = i;
    return digits > 0;
  }
}

/** Calls `onWord` for each word of a stripped line. Throws a `Refusal` when it reaches a malformed word. */
export function readWords(code: string, onWord: (letter: string, value: number) => void): void {
  const number = new NumberReader();
  for (let i = 0; i < code.length; i = number.end) {
    const letter = code[i];
    if (letter < "A" || letter > "Z") throw new Refusal(1, `expected a letter, but found "${letter}"`);
    if (!number.read(code, i + 1)) throw new Refusal(2, `${letter} has no number`);
    onWord(letter, number.value);
  }
}
