import { combine, derivative, elevate, evaluate, integral, type Polynomial, product, roots } from "./bernstein.js";
import { clamp, type Point, type Vector } from "./point.js";
import { solveRising } from "./solve.js";

export type Side = "left" | "right";

/**
 * A planar Pythagorean-hodograph curve: r′(t) = w(t)², where the preimage w = u + iv is a polynomial
 * of degree μ. The curve has degree 2μ + 1. Its speed σ = u² + v² and its arc length are polynomials,
 * and its unit normal is rational (Farouki and Sakkalis, 1990).
 */
export class PhCurve {
  /** Coordinates relative to `start`, which keeps them accurate far from the origin. */
  readonly x: Polynomial;
  readonly y: Polynomial;
  readonly speed: Polynomial;
  private knownArcLength: Polynomial | undefined;
  private knownBending: Polynomial | undefined;
  /** r·r′, x′ and y′, all in one degree. */
  private knownRecession: readonly Polynomial[] | undefined;

  /** `u` and `v` are Bernstein coefficients, equal in number. */
  constructor(
    readonly start: Point,
    readonly u: Polynomial,
    readonly v: Polynomial,
  ) {
    const dx = product(u, u);
    const dy = product(u, v);
    const speed = product(v, v);
    for (let i = 0; i < speed.length; i++) {
      const vv = speed[i];
      speed[i] = dx[i] + vv;
      dx[i] -= vv;
      dy[i] *= 2;
    }
    this.x = integral(dx);
    this.y = integral(dy);
    this.speed = speed;
  }

  get arcLength(): Polynomial {
    this.knownArcLength ??= integral(this.speed);
    return this.knownArcLength;
  }

  /** 2(uv′ − u′v), which is the curvature times σ². */
  get bending(): Polynomial {
    this.knownBending ??= combine(2, product(this.u, derivative(this.v)), -2, product(derivative(this.u), this.v));
    return this.knownBending;
  }

  get length(): number {
    return this.arcLength[this.arcLength.length - 1];
  }

  get controlPoints(): Point[] {
    return this.x.map((x, i) => ({ x: this.start.x + x, y: this.start.y + this.y[i] }));
  }

  preimageAt(t: number): Vector {
    return { x: evaluate(this.u, t), y: evaluate(this.v, t) };
  }

  /** The point at `t`, or `distance` to the left of it. This closed form equals the γ-map's section. */
  pointAt(t: number, distance = 0): Point {
    let x = evaluate(this.x, t);
    let y = evaluate(this.y, t);
    if (distance !== 0) {
      const tangent = this.tangentAt(t);
      x -= distance * tangent.y;
      y += distance * tangent.x;
    }
    return { x: this.start.x + x, y: this.start.y + y };
  }

  /** The unit tangent w²/|w|². */
  tangentAt(t: number): Vector {
    const u = evaluate(this.u, t);
    const v = evaluate(this.v, t);
    const speed = u * u + v * v;
    return { x: (u * u - v * v) / speed, y: (2 * u * v) / speed };
  }

  /** The speed σ(1 − κd) of the offset at `distance`: negative where that runs backwards. */
  speedAt(t: number, distance = 0): number {
    const speed = evaluate(this.speed, t);
    return distance === 0 ? speed : speed - (distance * evaluate(this.bending, t)) / speed;
  }

  /** Positive in a left turn. */
  curvatureAt(t: number): number {
    return evaluate(this.bending, t) / evaluate(this.speed, t) ** 2;
  }

  lengthAt(t: number): number {
    return evaluate(this.arcLength, t);
  }

  /** (r − p)·r′: how fast the curve draws away from `p`. It is 0 where a normal passes through `p`. */
  recessionFrom(p: Point): Polynomial {
    if (!this.knownRecession) {
      const [dx, dy] = [derivative(this.x), derivative(this.y)];
      const own = combine(1, product(this.x, dx), 1, product(this.y, dy));
      this.knownRecession = [own, elevate(dx, own.length - 1), elevate(dy, own.length - 1)];
    }
    const [own, dx, dy] = this.knownRecession;
    const result = own.slice();
    for (let i = 0; i < own.length; i++) result[i] += (this.start.x - p.x) * dx[i] + (this.start.y - p.y) * dy[i];
    return result;
  }

  /** The inverse of `lengthAt`. */
  parameterAt(length: number): number {
    return solveRising(
      (t) => this.lengthAt(t) - length,
      (t) => this.speedAt(t),
      0,
      1,
      clamp(length / this.length, 0, 1),
    );
  }

  /** The least radius of curvature on one side, infinite if the curve never turns that way, and where it is. */
  leastRadius(side: Side): { radius: number; t: number } {
    const { bending, speed } = this;
    const extremes = roots(combine(1, product(derivative(bending), speed), -2, product(bending, derivative(speed))));
    let least = { radius: Infinity, t: 0 };
    for (const t of [0, ...extremes, 1]) {
      const radius = (side === "left" ? 1 : -1) / this.curvatureAt(t);
      if (radius > 0 && radius < least.radius) least = { radius, t };
    }
    return least;
  }

  /** Where the offset at `distance` has cusps: κd = 1, the roots of σ² − 2d(uv′ − u′v). */
  cusps(distance: number): number[] {
    const slowest = Math.min(...this.speed);
    if (slowest > 0 && this.bending.every((value) => distance * value < slowest * slowest)) return [];
    return roots(combine(1, product(this.speed, this.speed), -distance, this.bending));
  }

  /** Where the curve moves slowest. At speed 0 it has no normal, and so no offset. */
  slowestParameter(): number {
    return [0, ...roots(derivative(this.speed)), 1].reduce((a, b) => (this.speedAt(b) < this.speedAt(a) ? b : a));
  }
}
