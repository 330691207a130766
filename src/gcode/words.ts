/** One line of G-code as words, read the way Grbl 1.1 reads it. */

/** Why a controller refuses a line: Grbl's error number, and the reason in words. */
export class Refusal {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}
}

/** Grbl takes these bytes out of the stream and acts on them at once, even in a comment. */
const REAL_TIME = /[?!~\x80-\uffff]/g;

/** What is left for the parser: no comments, spaces, slashes or real-time bytes, and capitals. */
export function strip(line: string): string {
  if (!/[^A-Z0-9 .-]/.test(line)) return line.replaceAll(" ", "");
  return line
    .replace(/\([^)]*\)?|;.*/gs, "")
    .replace(REAL_TIME, "")
    .replace(/[^!-.0-\x7f]/g, "")
    .toUpperCase();
}

/** Digits after the first eight, leading zeros included, are dropped. */
const DIGITS_READ = 8;

const POWERS_OF_TEN = Array.from({ length: DIGITS_READ + 1 }, (_, i) => 10 ** i);

/** Passes each word of a stripped line to `take`. Throws a `Refusal` on reaching one that is malformed. */
export function readWords(code: string, take: (letter: string, value: number) => void): void {
  for (let i = 0; i < code.length; ) {
    const letter = code[i++];
    if (letter < "A" || letter > "Z") throw new Refusal(1, `"${letter}" stands where a letter should`);
    const first = code.charAt(i);
    if (first === "-" || first === "+") i++;
    let mantissa = 0;
    let exponent = 0;
    let digits = 0;
    let isFraction = false;
    for (; i < code.length; i++) {
      const digit = code.charCodeAt(i) - 48;
      if (digit >= 0 && digit <= 9) {
        const isRead = ++digits <= DIGITS_READ;
        if (isRead) mantissa = mantissa * 10 + digit;
        if (isRead === isFraction) exponent += isRead ? -1 : 1;
      } else if (code[i] === "." && !isFraction) isFraction = true;
      else break;
    }
    if (digits === 0) throw new Refusal(2, `${letter} has no number`);
    const size = exponent > 0 ? mantissa * 10 ** exponent : mantissa / POWERS_OF_TEN[-exponent];
    take(letter, first === "-" ? -size : size);
  }
}
