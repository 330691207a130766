/** One line of G-code as words, read the way Grbl 1.1 reads it. */

/** Why a controller refuses a line: Grbl's error number, and the reason in words. */
export class Refusal {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}
}

export interface Word {
  readonly letter: string;
  readonly value: number;
}

/** Grbl takes these bytes out of the stream and acts on them at once, even in a comment. */
const REAL_TIME = /[?!~\x80-\uffff]/g;

/** What is left for the parser: no comments, spaces, slashes or real-time bytes, and capitals. */
export function strip(line: string): string {
  return line
    .replace(/\([^)]*\)?|;.*/gs, "")
    .replace(REAL_TIME, "")
    .replace(/[^!-.0-\x7f]/g, "")
    .toUpperCase();
}

/** Digits after the first eight, leading zeros included, are dropped. */
const DIGITS_READ = 8;

/** Splits a stripped line. Throws a `Refusal`. */
export function* wordsOf(code: string): Generator<Word> {
  for (let i = 0; i < code.length; ) {
    const letter = code[i++];
    if (letter < "A" || letter > "Z") throw new Refusal(1, `"${letter}" stands where a letter should`);
    const sign = code[i] === "-" ? -1 : 1;
    if (code[i] === "-" || code[i] === "+") i++;
    let [mantissa, exponent, digits, isFraction] = [0, 0, 0, false];
    for (; i < code.length; i++) {
      const digit = code.charCodeAt(i) - 48;
      if (digit >= 0 && digit <= 9) {
        const isRead = ++digits <= DIGITS_READ;
        if (isRead) mantissa = mantissa * 10 + digit;
        exponent += isRead ? -Number(isFraction) : Number(!isFraction);
      } else if (code[i] === "." && !isFraction) isFraction = true;
      else break;
    }
    if (digits === 0) throw new Refusal(2, `${letter} has no number`);
    yield { letter, value: sign * (exponent < 0 ? mantissa / 10 ** -exponent : mantissa * 10 ** exponent) };
  }
}
