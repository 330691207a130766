/** The position and motion of a curve at one value of its parameter. */

/**
 * A curve's position, tangent and rates at one parameter. Inner loops reuse one of these, so that they allocate
 * nothing.
 */
export interface Pose {
  x: number;
  y: number;
  /** The unit tangent. */
  tangentX: number;
  tangentY: number;
  /** `speed` is the length and `turnRate` the angle, each per unit of the parameter. */
  speed: number;
  turnRate: number;
}

export function blankPose(): Pose {
  return { x: NaN, y: NaN, tangentX: NaN, tangentY: NaN, speed: NaN, turnRate: NaN };
}
