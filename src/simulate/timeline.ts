/**
 * The tool's path through a program, as a list of timed vertices. It is stored in typed arrays, one for each field,
 * because there may be millions of vertices.
 */

import { checkLimit, MAX_SIMULATED_SEGMENTS } from "../core/limits.js";
import { addScaled, type Vec3, vec3From } from "../geometry/primitives/vec3.js";
import type { PlannerBlock } from "./planner.js";

export const RAPID = 1;
export const SPINDLE_ON = 2;
/** The move starts above the stock at a height that the program does not give, so only its end is known. */
export const FROM_UNKNOWN_Z = 4;
/** The move's end depends on the machine: it is a probing move, or it goes to a position in machine coordinates. */
export const MACHINE_DEPENDENT = 8;
/** The move removes no stock in the simulation: it is machine-dependent, ends at an unknown height, or is a wait. */
export const NO_CUT = 16;
/** The move ends above the stock, at a height that the program does not give. */
export const TO_UNKNOWN_Z = 32;
/**
 * The move is a laser's. The beam marks the surface whenever it is on, at any height, and no cutter meets the stock.
 */
export const LASER = 64;
/** The move is made under M4, with which a laser's power follows its speed. */
export const DYNAMIC_POWER = 128;

/** What is known about a move when its line is read, before the planner times it. */
export interface MoveInfo {
  readonly line: number;
  readonly flags: number;
  /** An index into the simulation's tools. */
  readonly tool: number;
  /** The S value as a share of a laser's full power, if a beam would be on. Otherwise it is zero. */
  readonly power: number;
  /** The machine position minus the position of the tool's tip. */
  readonly machineOffset: Vec3;
}

/**
 * Vertex 0 is the start. The position, `seconds` and `feed` describe a vertex itself; the other fields describe the
 * move that ends at that vertex.
 */
export interface Timeline {
  readonly x: Float32Array;
  readonly y: Float32Array;
  readonly z: Float32Array;
  /** A hot wire's second tower has the coordinates `z` and `fourth`. */
  readonly fourth: Float32Array;
  readonly seconds: Float64Array;
  /** The feed reached at the vertex, in millimetres per minute. */
  readonly feed: Float32Array;
  /** The programmed feed of the move, in millimetres per minute. */
  readonly asked: Float32Array;
  /** A laser's programmed power, from 0 to 1. It is zero where the beam is off, and for a router. */
  readonly power: Float32Array;
  readonly line: Uint32Array;
  readonly flags: Uint8Array;
  readonly tool: Uint16Array;
}

export const COLUMN_TYPES = {
  x: Float32Array,
  y: Float32Array,
  z: Float32Array,
  fourth: Float32Array,
  seconds: Float64Array,
  feed: Float32Array,
  asked: Float32Array,
  power: Float32Array,
  line: Uint32Array,
  flags: Uint8Array,
  tool: Uint16Array,
} as const;

export type Column = keyof Timeline;

/** Builds a timeline column by column. */
export function buildTimeline(make: (column: Column) => Timeline[Column]): Timeline {
  return Object.fromEntries(
    Object.keys(COLUMN_TYPES).map((column) => [column, make(column as Column)]),
  ) as unknown as Timeline;
}

export const positionAt = ({ x, y, z }: Timeline, i: number): Vec3 => [x[i], y[i], z[i]];

export function lengthAt({ x, y, z, fourth }: Timeline, i: number): number {
  return Math.sqrt(
    (x[i] - x[i - 1]) ** 2 + (y[i] - y[i - 1]) ** 2 + (z[i] - z[i - 1]) ** 2 + (fourth[i] - fourth[i - 1]) ** 2,
  );
}

/** Returns the mean feed that the move to vertex `i` reaches, as a fraction of its programmed feed. */
export function feedRatioAt(timeline: Timeline, i: number): number {
  const { seconds, asked } = timeline;
  return Math.min(1, (60 * lengthAt(timeline, i)) / (seconds[i] - seconds[i - 1]) / asked[i]) || 0;
}

/**
 * A move that lasts longer than this many seconds gets extra vertices where its acceleration ends and its deceleration
 * begins.
 */
const MIN_SPLIT_DURATION = 0.02;

export const checkSegmentCount = (count: number): void =>
  checkLimit(count, MAX_SIMULATED_SEGMENTS, "straight pieces of path to simulate");

export class TimelineRecorder {
  private columns = buildTimeline((column) => new COLUMN_TYPES[column](1024));
  /** The number of vertices recorded so far, including the start. */
  vertexCount = 1;

  addBlock(block: PlannerBlock<MoveInfo>): void {
    const { tag, length, acceleration, requested, nominal, start, duration, entry, peak, exit } = block;
    const to = addScaled(block.to, tag.machineOffset, -1);
    const requestedFeed = 60 * (requested < Infinity ? requested : nominal);
    if (duration > MIN_SPLIT_DURATION) {
      const from = [...positionAt(this.columns, this.vertexCount - 1), this.columns.fourth[this.vertexCount - 1]];
      const splitAt = (covered: number, seconds: number): void => {
        if (
          seconds < MIN_SPLIT_DURATION / 4 ||
          seconds > duration - MIN_SPLIT_DURATION / 4 ||
          start + seconds <= this.columns.seconds[this.vertexCount - 1] + MIN_SPLIT_DURATION / 4
        )
          return;
        const between = (axis: number): number => from[axis] + ((to[axis] - from[axis]) * covered) / length;
        this.addVertex(vec3From(between, to.length), start + seconds, 60 * peak, requestedFeed, tag);
      };
      // In a descent from an unknown height only the end is a real position, so the move is not split.
      if ((tag.flags & (FROM_UNKNOWN_Z | TO_UNKNOWN_Z)) !== FROM_UNKNOWN_Z) {
        splitAt((peak * peak - entry * entry) / (2 * acceleration), (peak - entry) / acceleration);
        splitAt(length - (peak * peak - exit * exit) / (2 * acceleration), duration - (peak - exit) / acceleration);
      }
    }
    this.addVertex(to, start + duration, 60 * exit, requestedFeed, tag);
  }

  /** Records that the tool stands still until the given time. */
  addWait(until: number, tag: MoveInfo): void {
    const { x, y, z, fourth, seconds } = this.columns;
    const i = this.vertexCount - 1;
    if (until > seconds[i]) this.addVertex([x[i], y[i], z[i], fourth[i]], until, 0, 0, tag);
  }

  /** Records a change in the tip's position that comes from a new offset, while the machine stands still. */
  addJump(position: Vec3, tag: MoveInfo): void {
    this.addVertex(addScaled(position, tag.machineOffset, -1), this.columns.seconds[this.vertexCount - 1], 0, 0, tag);
  }

  /** Returns the timeline, translated so that `origin` becomes its zero. */
  finish(origin: Vec3): Timeline {
    const timeline = buildTimeline((column) => this.columns[column].subarray(0, this.vertexCount));
    for (const [axis, values] of [timeline.x, timeline.y, timeline.z, timeline.fourth].entries()) {
      if (origin[axis]) for (let i = 0; i < values.length; i++) values[i] -= origin[axis];
    }
    return timeline;
  }

  private addVertex(to: Vec3, seconds: number, feed: number, asked: number, tag: MoveInfo): void {
    if (this.vertexCount === this.columns.x.length) {
      checkSegmentCount(this.vertexCount + 1);
      this.columns = buildTimeline((column) => {
        const larger = new COLUMN_TYPES[column](Math.min(2 * this.vertexCount, MAX_SIMULATED_SEGMENTS));
        larger.set(this.columns[column]);
        return larger;
      });
    }
    const { columns } = this;
    const i = this.vertexCount++;
    columns.x[i] = to[0];
    columns.y[i] = to[1];
    columns.z[i] = to[2];
    columns.fourth[i] = to.length > 3 ? to[3] : 0;
    columns.seconds[i] = seconds;
    columns.feed[i] = feed;
    columns.asked[i] = asked;
    columns.power[i] = tag.power;
    columns.line[i] = tag.line;
    columns.flags[i] = tag.flags;
    columns.tool[i] = tag.tool;
  }
}
