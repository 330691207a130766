/** Polynomials on [0, 1], held as their Bernstein coefficients. */

import { findRisingRoot } from "./solve.js";

export type Polynomial = readonly number[];

const pascal = [Float64Array.of(1)];

function binomials(degree: number): Float64Array {
  return degree < pascal.length ? pascal[degree] : growPascal(degree);
}

function growPascal(degree: number): Float64Array {
  const above = binomials(degree - 1);
  pascal.push(Float64Array.from({ length: degree + 1 }, (_, k) => (above[k] ?? 0) + (above[k - 1] ?? 0)));
  return pascal[degree];
}

export function evaluate(p: Polynomial, t: number): number {
  const s = 1 - t;
  if (p.length === 3) return s * s * p[0] + 2 * s * t * p[1] + t * t * p[2];
  const row = binomials(p.length - 1);
  let sum = p[0];
  let power = 1;
  for (let i = 1; i < p.length; i++) {
    power *= t;
    sum = sum * s + power * row[i] * p[i];
  }
  return sum;
}

export function derivative(p: Polynomial): number[] {
  const degree = p.length - 1;
  if (degree === 0) return [0];
  const slopes = p.slice(1);
  for (let i = 0; i < degree; i++) slopes[i] = degree * (slopes[i] - p[i]);
  return slopes;
}

/** Returns the polynomial that is the integral of `p` from 0 to t. */
export function integral(p: Polynomial): number[] {
  const sums = [0];
  for (let i = 0; i < p.length; i++) sums.push(sums[i] + p[i] / p.length);
  return sums;
}

export function product(p: Polynomial, q: Polynomial): number[] {
  const rowP = binomials(p.length - 1);
  const rowQ = binomials(q.length - 1);
  const row = binomials(p.length + q.length - 2);
  const result = new Array<number>(row.length);
  for (let k = 0; k < row.length; k++) {
    let sum = 0;
    for (let i = Math.max(0, k - q.length + 1); i <= k && i < p.length; i++) {
      sum += rowP[i] * rowQ[k - i] * p[i] * q[k - i];
    }
    result[k] = sum / row[k];
  }
  return result;
}

/** Returns the same polynomial in another degree, which must be no lower than its own. */
export function elevate(p: Polynomial, degree: number): Polynomial {
  return degree === p.length - 1 ? p : product(p, new Array<number>(degree - p.length + 2).fill(1));
}

/** Returns a·p + b·q, in the higher of the two degrees. */
export function combine(a: number, p: Polynomial, b: number, q: Polynomial): number[] {
  const degree = Math.max(p.length, q.length) - 1;
  const other = elevate(q, degree);
  return elevate(p, degree).map((value, i) => a * value + b * other[i]);
}

/** Returns the parts before and after `t`, each reparameterized to [0, 1] (de Casteljau). */
export function split(p: Polynomial, t: number): [number[], number[]] {
  return [keepBefore(p.slice(), t), keepAfter(p.slice(), t)];
}

/** `keepBefore` and `keepAfter` overwrite `p`. */
function keepBefore(p: number[], t: number): number[] {
  for (let done = 1; done < p.length; done++) {
    for (let i = p.length - 1; i >= done; i--) p[i] = (1 - t) * p[i - 1] + t * p[i];
  }
  return p;
}

function keepAfter(p: number[], t: number): number[] {
  for (let size = p.length - 1; size > 0; size--) {
    for (let i = 0; i < size; i++) p[i] = (1 - t) * p[i] + t * p[i + 1];
  }
  return p;
}

/** Returns the part from `from` to `to`, reparameterized to [0, 1]. It runs backwards if `from` is the larger. */
export function restrict(p: Polynomial, from: number, to: number): Polynomial {
  if (from > to) return restrict(p, to, from).toReversed();
  if (from === 0 && to === 1) return p;
  return to > 1 - from
    ? keepAfter(keepBefore(p.slice(), to), from / to)
    : keepBefore(keepAfter(p.slice(), from), (to - from) / (1 - from));
}

/** Roots closer together than this are not told apart. */
const ROOT_RESOLUTION = 1e-13;

/**
 * Returns the roots strictly between 0 and 1, in order. A root with no change of sign may be missed or listed twice.
 */
export function roots(p: Polynomial): number[] {
  const found: number[] = [];
  isolate(p, 0, 1, found);
  return found;
}

/**
 * A polynomial has no more roots than its coefficients have changes of sign, so the interval is halved until there is
 * one change or none.
 */
function isolate(p: Polynomial, from: number, to: number, found: number[]): void {
  let changes = 0;
  let sign = 0;
  for (let i = 0; i < p.length; i++) {
    const value = p[i];
    if (value * sign < 0) changes++;
    if (value !== 0) sign = Math.sign(value);
  }
  if (changes === 0) return;
  if (changes === 1) {
    const slope = derivative(p);
    const t = findRisingRoot(
      (s) => sign * evaluate(p, s),
      (s) => sign * evaluate(slope, s),
      0,
      1,
    );
    found.push(from + t * (to - from));
    return;
  }
  const middle = (from + to) / 2;
  if (to - from < ROOT_RESOLUTION) {
    if (changes % 2 === 1) found.push(middle);
    return;
  }
  const [before, after] = split(p, 0.5);
  isolate(before, from, middle, found);
  if (after[0] === 0) found.push(middle);
  isolate(after, middle, to, found);
}
