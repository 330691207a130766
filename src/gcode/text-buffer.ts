/**
 * A buffer for text that grows a few characters at a time. It stores bytes, because a string built from many small
 * pieces is slow to garbage-collect.
 */

const INITIAL_SIZE = 2 ** 16;
/** UTF-8 needs at most this many bytes for one UTF-16 code unit. */
const MAX_BYTES_PER_UNIT = 3;
/** This many bytes hold any safe integer with its sign, a decimal point and leading zeros. */
const MAX_NUMBER_LENGTH = 32;

const ZERO = "0".charCodeAt(0);
const POINT = ".".charCodeAt(0);
const MINUS = "-".charCodeAt(0);

export class TextBuffer {
  private bytes = new Uint8Array(INITIAL_SIZE);
  private length = 0;

  get text(): string {
    return new TextDecoder().decode(this.bytes.subarray(0, this.length));
  }

  add(text: string): void {
    this.reserve(MAX_BYTES_PER_UNIT * text.length);
    this.length += new TextEncoder().encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  /** A faster form of `add`, for text that is known to be ASCII. */
  addAscii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.length++] = text.charCodeAt(i);
  }

  /** Adds `digits`/10^`decimals`, where `digits` is a whole number, with no trailing zeros and no exponent. */
  addDecimal(digits: number, decimals: number): void {
    if (!Number.isSafeInteger(digits)) throw new RangeError(`${digits} cannot be printed`);
    this.reserve(MAX_NUMBER_LENGTH);
    const { bytes } = this;
    if (digits < 0) bytes[this.length++] = MINUS;
    let rest = Math.abs(digits);
    let places = decimals;
    for (; places > 0 && rest === 10 * Math.floor(rest / 10); places--) rest /= 10;
    let count = 1;
    for (let power = 10; power <= rest || count <= places; power *= 10) count++;
    this.length += places > 0 ? count + 1 : count;
    for (let at = this.length, written = 1; written <= count; written++) {
      const higher = Math.floor(rest / 10);
      bytes[--at] = ZERO + (rest - 10 * higher);
      if (written === places) bytes[--at] = POINT;
      rest = higher;
    }
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(2 * (this.length + count));
  }

  private grow(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.bytes);
    this.bytes = bytes;
  }
}
