/** Pythagorean-hodograph (PH) curves of any degree, whose arc lengths and offsets are exact. */

import {
  combine,
  derivative,
  elevate,
  evaluate,
  integral,
  type Polynomial,
  product,
  restrict,
  roots,
} from "../primitives/bernstein.js";
import { clamp, type Point, point, type Vector } from "../primitives/point.js";
import { blankPose, type Pose } from "../primitives/pose.js";
import { findRisingRoot } from "../primitives/solve.js";
import {
  curvatureRange,
  quinticCurvatures,
  quinticCuspPolynomial,
  quinticLengthAt,
  quinticPose,
  type Range,
} from "./quintic.js";

export type Side = "left" | "right";

/** Polynomials that follow from the preimage. Each is computed when it is first needed. */
interface Derived {
  x: Polynomial | undefined;
  y: Polynomial | undefined;
  speed: Polynomial | undefined;
  arcLength: Polynomial | undefined;
  bending: Polynomial | undefined;
  /** These are r·r′, x′ and y′, all in one degree. */
  recession: readonly Polynomial[] | undefined;
}

const scratch = blankPose();

/**
 * A planar Pythagorean-hodograph curve: r′(t) = w(t)², where the preimage w = u + iv is a polynomial
 * of degree μ. The curve has degree 2μ + 1. Its speed σ = u² + v² and its arc length are polynomials,
 * and its unit normal is rational (Farouki and Sakkalis, 1990).
 */
export class PhCurve {
  private known: Derived | undefined;

  /** `u` and `v` are Bernstein coefficients, and must be equal in number. */
  constructor(
    readonly start: Point,
    readonly u: Polynomial,
    readonly v: Polynomial,
  ) {}

  /** Nearly all curves are quintics, and those are evaluated straight from their preimage. */
  get isQuintic(): boolean {
    return this.u.length === 3;
  }

  private get derived(): Derived {
    this.known ??= {
      x: undefined,
      y: undefined,
      speed: undefined,
      arcLength: undefined,
      bending: undefined,
      recession: undefined,
    };
    return this.known;
  }

  /** `x` and `y` are relative to `start`, which keeps them accurate far from the origin. */
  get x(): Polynomial {
    const { u, v, derived } = this;
    derived.x ??= integral(combine(1, product(u, u), -1, product(v, v)));
    return derived.x;
  }

  get y(): Polynomial {
    const { u, v, derived } = this;
    derived.y ??= integral(product(u, v).map((value) => 2 * value));
    return derived.y;
  }

  get speed(): Polynomial {
    const { u, v, derived } = this;
    derived.speed ??= combine(1, product(u, u), 1, product(v, v));
    return derived.speed;
  }

  get arcLength(): Polynomial {
    const { derived } = this;
    derived.arcLength ??= integral(this.speed);
    return derived.arcLength;
  }

  /** The polynomial 2(uv′ − u′v), which is the curvature times σ². */
  get bending(): Polynomial {
    const { u, v, derived } = this;
    derived.bending ??= combine(2, product(u, derivative(v)), -2, product(derivative(u), v));
    return derived.bending;
  }

  get length(): number {
    return this.lengthAt(1);
  }

  get controlPoints(): Point[] {
    return this.x.map((x, i) => point(this.start.x + x, this.start.y + this.y[i]));
  }

  /**
   * Fills in `pose` for the point at `t`, or `distance` to the left of it. This closed form equals the γ-map's section.
   */
  poseAt(t: number, distance: number, pose: Pose): void {
    if (this.isQuintic) quinticPose(this.u, this.v, t, pose);
    else this.generalPose(t, pose);
    pose.x = this.start.x + (distance === 0 ? pose.x : pose.x - distance * pose.tangentY);
    pose.y = this.start.y + (distance === 0 ? pose.y : pose.y + distance * pose.tangentX);
    if (distance !== 0) pose.speed -= distance * pose.turnRate;
  }

  private generalPose(t: number, pose: Pose): void {
    const tangent = this.tangentAt(t);
    pose.x = evaluate(this.x, t);
    pose.y = evaluate(this.y, t);
    pose.tangentX = tangent.x;
    pose.tangentY = tangent.y;
    pose.speed = evaluate(this.speed, t);
    pose.turnRate = evaluate(this.bending, t) / pose.speed;
  }

  /** Returns the point at `t`, or `distance` to the left of it. */
  pointAt(t: number, distance = 0): Point {
    this.poseAt(t, distance, scratch);
    return point(scratch.x, scratch.y);
  }

  /** Returns the unit tangent w²/|w|². */
  tangentAt(t: number): Vector {
    const u = evaluate(this.u, t);
    const v = evaluate(this.v, t);
    const speed = u * u + v * v;
    return point((u * u - v * v) / speed, (2 * u * v) / speed);
  }

  /**
   * Returns the angle turned between two parameters, which must be less than a whole turn. It is twice the angle that
   * the preimage turns.
   */
  turnBetween(t0: number, t1: number): number {
    const u0 = evaluate(this.u, t0);
    const v0 = evaluate(this.v, t0);
    const u1 = evaluate(this.u, t1);
    const v1 = evaluate(this.v, t1);
    return 2 * Math.atan2(u0 * v1 - v0 * u1, u0 * u1 + v0 * v1);
  }

  /** Returns the speed σ(1 − κd) of the offset at `distance`. It is negative where the offset runs backwards. */
  speedAt(t: number, distance = 0): number {
    this.poseAt(t, distance, scratch);
    return scratch.speed;
  }

  /** Returns the curvature, which is positive in a left turn. */
  curvatureAt(t: number): number {
    this.poseAt(t, 0, scratch);
    return scratch.turnRate / scratch.speed;
  }

  /** Returns bounds on the curvature between two parameters. They are infinite if the speed may be zero there. */
  curvatures(t0: number, t1: number): Range {
    if (this.isQuintic) return quinticCurvatures(this, t0, t1);
    const [bending, speed] = [this.bending, this.speed].map((p) => restrict(p, t0, t1));
    return curvatureRange(Math.min(...bending), Math.max(...bending), Math.min(...speed), Math.max(...speed));
  }

  lengthAt(t: number): number {
    return this.isQuintic ? quinticLengthAt(this.u, this.v, t) : evaluate(this.arcLength, t);
  }

  /**
   * Returns the polynomial (r − p)·r′, which measures how fast the curve moves away from `p`. It is 0 where a normal
   * passes through `p`.
   */
  recessionFrom(p: Point): Polynomial {
    const { derived } = this;
    if (!derived.recession) {
      const [dx, dy] = [derivative(this.x), derivative(this.y)];
      const own = combine(1, product(this.x, dx), 1, product(this.y, dy));
      derived.recession = [own, elevate(dx, own.length - 1), elevate(dy, own.length - 1)];
    }
    const [own, dx, dy] = derived.recession;
    const result = own.slice();
    for (let i = 0; i < own.length; i++) result[i] += (this.start.x - p.x) * dx[i] + (this.start.y - p.y) * dy[i];
    return result;
  }

  /** Returns the parameter at which the curve has the given length. It is the inverse of `lengthAt`. */
  parameterAt(length: number): number {
    return findRisingRoot(
      (t) => this.lengthAt(t) - length,
      (t) => this.speedAt(t),
      0,
      1,
      clamp(length / this.length, 0, 1),
    );
  }

  /**
   * Returns the minimum radius of curvature on one side, and its parameter. The radius is infinite if the curve never
   * turns that way.
   */
  leastRadius(side: Side): { radius: number; t: number } {
    const { bending, speed } = this;
    const extremes = roots(combine(1, product(derivative(bending), speed), -2, product(bending, derivative(speed))));
    let smallest = { radius: Infinity, t: 0 };
    for (const t of [0, ...extremes, 1]) {
      const radius = (side === "left" ? 1 : -1) / this.curvatureAt(t);
      if (radius > 0 && radius < smallest.radius) smallest = { radius, t };
    }
    return smallest;
  }

  /**
   * Returns the parameters at which the offset at `distance` has cusps. There κd = 1, so they are the roots of σ² −
   * 2d(uv′ − u′v).
   */
  cusps(distance: number): number[] {
    if (this.isQuintic) return roots(quinticCuspPolynomial(this.u, this.v, distance));
    return roots(combine(1, product(this.speed, this.speed), -distance, this.bending));
  }

  /** Returns the parameter of minimum speed. Where the speed is 0 the curve has no normal, and so no offset. */
  slowestParameter(): number {
    return [0, ...roots(derivative(this.speed)), 1].reduce((a, b) => (this.speedAt(b) < this.speedAt(a) ? b : a));
  }
}
