/**
 * Shows the stock in 3D, as a grid whose vertices a shader raises to the height map. The map is cut incrementally, up
 * to the time being shown.
 */

import { DataTexture, FloatType, Mesh, PlaneGeometry, RedFormat, ShaderMaterial, Vector2, Vector3 } from "three";
import { HeightMap } from "../../simulate/height-map.js";
import { bedHeightOf, chooseCellSize, type Scene, sweepMove } from "../../simulate/stock-removal.js";
import { BED, BURN, type Colour, FRESH_CUT, WOOD } from "../palette.js";
import type { RunState } from "./run-state.js";

/** These limits on the height map are what a laptop's graphics and a single thread can keep up with. */
const MAX_CELLS = 7e5;
const MAX_VISITS = 1.5e8;
/** About this many copies of the map are kept. Seeking backwards cuts again from the nearest earlier copy. */
const MAX_SNAPSHOTS = 12;

const SHADER_COMMON = `
uniform sampler2D heights;
uniform vec2 corner;
uniform float cell, top, bed;
varying vec3 place;
float heightAt(ivec2 at) {
  ivec2 size = textureSize(heights, 0);
  bool isBeyond = at.x < 0 || at.y < 0 || at.x >= size.x || at.y >= size.y;
  return isBeyond ? bed : max(bed, texelFetch(heights, at, 0).r);
}`;

const VERTEX_SHADER = `${SHADER_COMMON}
void main() {
  // A ring of vertices outside the map drops to the bed, which forms the stock's sides.
  vec2 size = vec2(textureSize(heights, 0));
  vec2 at = round(uv * (size + 1.0)) - 1.0;
  place = vec3(corner + (clamp(at, vec2(0.0), size - 1.0) + 0.5) * cell, heightAt(ivec2(at)));
  gl_Position = projectionMatrix * modelViewMatrix * vec4(place, 1.0);
}`;

const FRAGMENT_SHADER = `${SHADER_COMMON}
uniform vec3 wood, fresh, bedColour;
void main() {
  ivec2 at = ivec2(floor((place.xy - corner) / cell));
  vec3 facet = normalize(cross(dFdx(place), dFdy(place)));
  vec3 normal = facet;
  if (facet.z < 0.98) {
    // A wall is a staircase of cells, so its direction is estimated from several cells around this one.
    vec2 slope = vec2(0.0);
    for (int i = -2; i <= 2; i++) for (int j = -2; j <= 2; j++) slope += vec2(i, j) * heightAt(at + ivec2(i, j));
    normal = normalize(vec3(-slope / (50.0 * cell), facet.z < 0.3 ? 0.05 : 1.0));
  }
  float light = 0.45 + 0.36 * max(0.0, dot(normal, normalize(vec3(-0.6, 0.1, 0.8)))) + 0.26 * normal.z;
  float depth = (top - place.z) / (top - bed);
  vec3 colour = depth > 0.9999 ? bedColour : depth > 0.0001 ? fresh * (1.0 - 0.22 * depth) : wood;
  // Wood is redder in the shade, where grey would look like dirt.
  gl_FragColor = vec4(colour * pow(vec3(light), depth > 0.9999 ? vec3(1.0) : vec3(0.8, 1.1, 1.5)), 1.0);
}`;

const colourUniform = (colour: Colour) => ({ value: new Vector3(...colour).divideScalar(255) });

export class StockMesh {
  readonly mesh: Mesh;
  /** The height of the stock's underside. */
  readonly bed: number;
  private readonly map: HeightMap;
  private readonly texture: DataTexture;
  private readonly snapshots: { vertex: number; heights: Float32Array }[];
  /** Every move up to this vertex has been cut, and possibly part of the next move. */
  private lastCutVertex = 0;
  private time = 0;

  /** `detail` scales the number of cells; 1 is full detail. */
  constructor(
    private readonly scene: Scene,
    detail: number,
  ) {
    const { stock } = scene;
    const map = new HeightMap(stock, chooseCellSize(scene, detail * MAX_CELLS, detail * MAX_VISITS));
    this.map = map;
    this.snapshots = [{ vertex: 0, heights: map.heights.slice() }];
    this.bed = bedHeightOf(scene);
    this.texture = new DataTexture(map.heights, map.columns, map.rows, RedFormat, FloatType);
    const uniforms = {
      heights: { value: this.texture },
      corner: { value: new Vector2(stock.box.minX, stock.box.minY) },
      cell: { value: map.cell },
      top: { value: stock.top },
      bed: { value: this.bed },
      wood: colourUniform(WOOD),
      fresh: colourUniform(scene.isLaser ? BURN : FRESH_CUT),
      bedColour: colourUniform(BED),
    };
    const grid = new PlaneGeometry(1, 1, map.columns + 1, map.rows + 1).deleteAttribute("normal");
    this.mesh = new Mesh(
      grid,
      new ShaderMaterial({ uniforms, vertexShader: VERTEX_SHADER, fragmentShader: FRAGMENT_SHADER }),
    );
    this.mesh.frustumCulled = false;
  }

  show(time: number, { vertex, position }: RunState): void {
    const { scene, map, snapshots } = this;
    const nearest = snapshots.findLast((snapshot) => snapshot.vertex < vertex) ?? snapshots[0];
    if (time < this.time || nearest.vertex > this.lastCutVertex) {
      map.heights.set(nearest.heights);
      this.lastCutVertex = nearest.vertex;
    }
    const spacing = scene.timeline.x.length / MAX_SNAPSHOTS;
    while (this.lastCutVertex < vertex - 1) {
      sweepMove(scene, map, ++this.lastCutVertex);
      if (this.lastCutVertex >= spacing * snapshots.length)
        snapshots.push({ vertex: this.lastCutVertex, heights: map.heights.slice() });
    }
    if (vertex > 0) sweepMove(scene, map, vertex, position);
    this.time = time;
    this.texture.needsUpdate = true;
  }

  dispose(): void {
    this.texture.dispose();
  }
}
