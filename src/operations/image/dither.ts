/** Error diffusion (Floyd and Steinberg, 1976). Every other row is taken backwards, which keeps the dots from forming diagonal chains. */

/** The shares of a cell's error that go to the next cell, and to those behind, beside and ahead of it in the next row. */
const [TO_NEXT, TO_BEHIND, TO_BESIDE, TO_AHEAD] = [7 / 16, 3 / 16, 5 / 16, 1 / 16];

/**
 * Returns a function that replaces the tones of each row in turn with 0 or 1. No error exceeds a half, so a white cell
 * never gets a dot, and a black one always does.
 */
export function ditherer(columns: number): (tones: Float32Array) => void {
  // Each has a spare cell at both ends, for the error that leaves the picture.
  let [errors, below] = [new Float64Array(columns + 2), new Float64Array(columns + 2)];
  let step = 1;
  return (tones) => {
    for (let i = step > 0 ? 0 : columns - 1; i >= 0 && i < columns; i += step) {
      const wanted = tones[i] + errors[i + 1];
      tones[i] = tones[i] === 1 || (tones[i] > 0 && wanted > 0.5) ? 1 : 0;
      const error = wanted - tones[i];
      errors[i + 1 + step] += TO_NEXT * error;
      below[i + 1 - step] += TO_BEHIND * error;
      below[i + 1] += TO_BESIDE * error;
      below[i + 1 + step] += TO_AHEAD * error;
    }
    [errors, below, step] = [below, errors.fill(0), -step];
  };
}
