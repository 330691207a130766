/**
 * A fast reader for plain moves, which make up nearly every line of a long program. A plain move has only X, Y, Z, F and S
 * words, and an optional G0 or G1.
 */

import { NumberReader } from "./words.js";

const [F, G, S, X, Y, Z] = [..."FGSXYZ"].map((letter) => letter.charCodeAt(0));

/** The fields hold the words of the last line read. A word that was absent is NaN. */
export class PlainMove {
  g = NaN;
  x = NaN;
  y = NaN;
  z = NaN;
  f = NaN;
  s = NaN;
  private readonly number = new NumberReader();

  /** Reads a stripped line. Returns false if it is not a plain move, is malformed, or has no axis word. */
  read(code: string): boolean {
    const { number } = this;
    this.g = this.x = this.y = this.z = this.f = this.s = NaN;
    let hasAxes = false;
    for (let i = 0; i < code.length; i = number.end) {
      const letter = code.charCodeAt(i);
      if (!number.read(code, i + 1)) return false;
      const { value } = number;
      if (letter === X && Number.isNaN(this.x)) this.x = value;
      else if (letter === Y && Number.isNaN(this.y)) this.y = value;
      else if (letter === Z && Number.isNaN(this.z)) this.z = value;
      else if (letter === G && Number.isNaN(this.g) && (value === 0 || value === 1)) this.g = value;
      else if (letter === F && Number.isNaN(this.f) && value > 0) this.f = value;
      else if (letter === S && Number.isNaN(this.s) && value >= 0) this.s = value;
      else return false;
      hasAxes ||= letter >= X;
    }
    return hasAxes;
  }
}
