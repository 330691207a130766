/** All that is known of a curve at one place. Inner loops fill in one of these again and again, and so make no garbage. */
export interface Pose {
  x: number;
  y: number;
  /** The unit tangent. */
  tangentX: number;
  tangentY: number;
  /** Length and angle per unit of the parameter. */
  speed: number;
  turnRate: number;
}

export function blankPose(): Pose {
  return { x: NaN, y: NaN, tangentX: NaN, tangentY: NaN, speed: NaN, turnRate: NaN };
}
