import { stockAfter } from "./stock.js";

/** The worst difference between the simulated stock and a height, at the centres of its cells. */
export function worstError(program, [left, front, right, back], wanted, cell = 0.1) {
  const heightAt = stockAfter(program, cell);
  let worst = 0;
  for (let x = left + cell / 2; x < right; x += cell) {
    for (let y = front + cell / 2; y < back; y += cell)
      worst = Math.max(worst, Math.abs(heightAt(x, y) - (wanted(x, y) ?? heightAt(x, y))));
  }
  return worst;
}
