/**
 * Closed forms for the PH quintic, straight from the three Bernstein coefficients of its preimage u + iv. They equal
 * the general ones in `PhCurve`, and build no polynomials. Positions are relative to the curve's start.
 */

import type { Polynomial } from "../primitives/bernstein.js";
import type { Pose } from "../primitives/pose.js";

export interface Range {
  readonly least: number;
  readonly most: number;
}

interface Quintic {
  readonly u: Polynomial;
  readonly v: Polynomial;
}

/**
 * The three control points of part of a quintic's preimage. Callers reuse one instance, so that they allocate nothing.
 */
export class Preimage {
  u0 = NaN;
  v0 = NaN;
  u1 = NaN;
  v1 = NaN;
  u2 = NaN;
  v2 = NaN;

  /** Takes the part from `a` to `b`. Its control points are the blossoms at (a, a), (a, b) and (b, b). */
  set({ u, v }: Quintic, a: number, b: number): this {
    const lowU = (1 - a) * u[0] + a * u[1];
    const lowV = (1 - a) * v[0] + a * v[1];
    const highU = (1 - a) * u[1] + a * u[2];
    const highV = (1 - a) * v[1] + a * v[2];
    this.u0 = (1 - a) * lowU + a * highU;
    this.v0 = (1 - a) * lowV + a * highV;
    this.u1 = (1 - b) * lowU + b * highU;
    this.v1 = (1 - b) * lowV + b * highV;
    this.u2 = (1 - b) * ((1 - b) * u[0] + b * u[1]) + b * ((1 - b) * u[1] + b * u[2]);
    this.v2 = (1 - b) * ((1 - b) * v[0] + b * v[1]) + b * ((1 - b) * v[1] + b * v[2]);
    return this;
  }
}

const part = new Preimage();

/** If the preimage from 0 to t has the control points a, b and c, then r(t) = t(a² + ab + (2b² + ac)/3 + bc + c²)/5. */
export function quinticPose(u: Polynomial, v: Polynomial, t: number, pose: Pose): void {
  const s = 1 - t;
  const au = u[0];
  const av = v[0];
  const bu = s * au + t * u[1];
  const bv = s * av + t * v[1];
  const nextU = s * u[1] + t * u[2];
  const nextV = s * v[1] + t * v[2];
  const cu = s * bu + t * nextU;
  const cv = s * bv + t * nextV;
  const dx = cu * cu - cv * cv;
  const dy = 2 * cu * cv;
  const withAu = au + bu + cu * THIRD;
  const withAv = av + bv + cv * THIRD;
  const withBu = 2 * THIRD * bu + cu;
  const withBv = 2 * THIRD * bv + cv;
  pose.x = 0.2 * t * (au * withAu - av * withAv + bu * withBu - bv * withBv + dx);
  pose.y = 0.2 * t * (au * withAv + av * withAu + bu * withBv + bv * withBu + dy);
  pose.speed = cu * cu + cv * cv;
  const inverseSpeed = 1 / pose.speed;
  pose.tangentX = dx * inverseSpeed;
  pose.tangentY = dy * inverseSpeed;
  pose.turnRate = 4 * (bu * nextV - bv * nextU) * inverseSpeed;
}

const THIRD = 1 / 3;

/** Returns the integral of a quadratic's square from 0 to t. */
function integralOfSquare(p: Polynomial, t: number): number {
  const a = p[0];
  const b = (1 - t) * a + t * p[1];
  const c = (1 - t) * b + t * ((1 - t) * p[1] + t * p[2]);
  return 0.2 * t * (a * (a + b + c * THIRD) + b * (2 * THIRD * b + c) + c * c);
}

export function quinticLengthAt(u: Polynomial, v: Polynomial, t: number): number {
  return integralOfSquare(u, t) + integralOfSquare(v, t);
}

/** Returns half the integral of r × r′ from 0 to t, from the control points h₀ to h₄ of that part's hodograph. */
export function quinticSweptTo(curve: Quintic, t: number): number {
  if (t === 0) return 0;
  const { u0: au, v0: av, u1: bu, v1: bv, u2: cu, v2: cv } = part.set(curve, 0, t);
  const x0 = au * au - av * av;
  const y0 = 2 * au * av;
  const x1 = au * bu - av * bv;
  const y1 = au * bv + av * bu;
  const x2 = (2 * (bu * bu - bv * bv) + au * cu - av * cv) * THIRD;
  const y2 = (4 * bu * bv + au * cv + av * cu) * THIRD;
  const x3 = bu * cu - bv * cv;
  const y3 = bu * cv + bv * cu;
  const x4 = cu * cu - cv * cv;
  const y4 = 2 * cu * cv;
  const sum =
    70 * (x0 * y1 - y0 * x1 + x3 * y4 - y3 * x4) +
    105 * (x0 * y2 - y0 * x2 + x2 * y4 - y2 * x4) +
    120 * (x0 * y3 - y0 * x3 + x1 * y4 - y1 * x4) +
    125 * (x0 * y4 - y0 * x4) +
    60 * (x1 * y2 - y1 * x2 + x2 * y3 - y2 * x3) +
    100 * (x1 * y3 - y1 * x3);
  return (t * t * sum) / 6300;
}

/**
 * Returns bounds on the curvature from bounds on the bending and the speed. The curvature is the bending over the speed
 * squared.
 */
export function curvatureRange(minBending: number, maxBending: number, minSpeed: number, maxSpeed: number): Range {
  if (!(minSpeed > 0)) return { least: -Infinity, most: Infinity };
  const divisorOfMin = minBending < 0 ? minSpeed : maxSpeed;
  const divisorOfMax = maxBending > 0 ? minSpeed : maxSpeed;
  return {
    least: minBending / (divisorOfMin * divisorOfMin),
    most: maxBending / (divisorOfMax * divisorOfMax),
  };
}

/**
 * Returns bounds on the curvature between `a` and `b`. A quintic's bending 2(uv′ − u′v) is only a quadratic, and its
 * speed a quartic.
 */
export function quinticCurvatures(curve: Quintic, a: number, b: number): Range {
  const { u, v } = curve;
  const b0 = 4 * (u[0] * v[1] - u[1] * v[0]);
  const b1 = 2 * (u[0] * v[2] - u[2] * v[0]);
  const b2 = 4 * (u[1] * v[2] - u[2] * v[1]);
  const low = (1 - a) * b0 + a * b1;
  const high = (1 - a) * b1 + a * b2;
  const first = (1 - a) * low + a * high;
  const middle = (1 - b) * low + b * high;
  const last = (1 - b) * ((1 - b) * b0 + b * b1) + b * ((1 - b) * b1 + b * b2);
  const { u0, v0, u1, v1, u2, v2 } = part.set(curve, a, b);
  const s0 = u0 * u0 + v0 * v0;
  const s1 = u0 * u1 + v0 * v1;
  const s2 = (2 * (u1 * u1 + v1 * v1) + u0 * u2 + v0 * v2) * THIRD;
  const s3 = u1 * u2 + v1 * v2;
  const s4 = u2 * u2 + v2 * v2;
  return curvatureRange(
    Math.min(first, middle, last),
    Math.max(first, middle, last),
    Math.min(s0, s1, s2, s3, s4),
    Math.max(s0, s1, s2, s3, s4),
  );
}

/** Returns σ² − distance·bending, a polynomial of degree 8 whose roots are the offset's cusps. */
export function quinticCuspPolynomial(u: Polynomial, v: Polynomial, distance: number): Polynomial {
  const s0 = u[0] * u[0] + v[0] * v[0];
  const s1 = u[0] * u[1] + v[0] * v[1];
  const s2 = (2 * (u[1] * u[1] + v[1] * v[1]) + u[0] * u[2] + v[0] * v[2]) * THIRD;
  const s3 = u[1] * u[2] + v[1] * v[2];
  const s4 = u[2] * u[2] + v[2] * v[2];
  const b0 = 4 * (u[0] * v[1] - u[1] * v[0]);
  const b1 = 2 * (u[0] * v[2] - u[2] * v[0]);
  const b2 = 4 * (u[1] * v[2] - u[2] * v[1]);
  const p = [
    s0 * s0,
    s0 * s1,
    (3 * s0 * s2 + 4 * s1 * s1) / 7,
    (s0 * s3 + 6 * s1 * s2) / 7,
    (s0 * s4 + 16 * s1 * s3 + 18 * s2 * s2) / 35,
    (s1 * s4 + 6 * s2 * s3) / 7,
    (3 * s2 * s4 + 4 * s3 * s3) / 7,
    s3 * s4,
    s4 * s4,
  ];
  for (let k = 0; k <= 8; k++) {
    const elevated = (8 - k) * (7 - k) * b0 + 2 * k * (8 - k) * b1 + k * (k - 1) * b2;
    p[k] -= (distance / 56) * elevated;
  }
  return p;
}
