/** A laser's burn as a texture of tones, up to the time being shown. */

import { DataTexture, LinearFilter, RedFormat, Vector2 } from "three";
import type { BurnMap } from "../../simulate/burn-map.js";
import type { Timeline } from "../../simulate/timeline.js";

export class BurnTexture {
  readonly texture: DataTexture;
  /** The size of the area that it covers, in millimetres. */
  readonly size: Vector2;
  private readonly tones: Uint8ClampedArray;

  constructor(
    private readonly map: BurnMap,
    private readonly timeline: Timeline,
  ) {
    const { columns, rows, cell } = map;
    this.tones = new Uint8ClampedArray(columns * rows);
    this.texture = new DataTexture(new Uint8Array(this.tones.buffer), columns, rows, RedFormat);
    this.texture.minFilter = this.texture.magFilter = LinearFilter;
    this.size = new Vector2(columns * cell, rows * cell);
  }

  /** At `time`, the move to `vertex` is under way. */
  show(time: number, vertex: number): void {
    const { map, tones } = this;
    const { seconds } = this.timeline;
    const left = vertex > 0 ? (seconds[vertex] - time) / (seconds[vertex] - seconds[vertex - 1]) || 0 : 0;
    map.showUpTo(vertex - Math.max(0, Math.min(1, left)));
    const { doses, blackDose } = map;
    for (let i = 0; i < tones.length; i++) tones[i] = (255 * doses[i]) / blackDose;
    this.texture.needsUpdate = true;
  }
}
