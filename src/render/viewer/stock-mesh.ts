/**
 * Shows the stock in 3D, as a grid whose vertices a shader raises to the height map. The map is cut incrementally, up
 * to the time being shown. The underside is a second such grid if a first side has carved it, and is otherwise flat.
 */

import {
  BackSide,
  type BufferGeometry,
  DataTexture,
  FloatType,
  FrontSide,
  Mesh,
  PlaneGeometry,
  RedFormat,
  ShaderMaterial,
  Vector2,
  Vector3,
} from "three";
import { burnMapOf } from "../../simulate/burn-map.js";
import { HeightMap } from "../../simulate/height-map.js";
import { bedHeightOf, chooseCellSize, type Scene, sweepAll, sweepMove } from "../../simulate/stock-removal.js";
import { MIN_SKIN, undersideOf } from "../../simulate/two-sides.js";
import { BED, BURN, type Colour, FRESH_CUT, WOOD } from "../palette.js";
import { BurnTexture } from "./burn-texture.js";
import type { RunState } from "./run-state.js";

/** These limits on the height map are what a laptop's graphics and a single thread can keep up with. */
const MAX_CELLS = 7e5;
const MAX_VISITS = 1.5e8;
const MAX_BURN_CELLS = 2e6;
/** About this many copies of the map are kept. Seeking backwards cuts again from the nearest earlier copy. */
const MAX_SNAPSHOTS = 12;

const SHADER_COMMON = `
uniform sampler2D heights, undersides;
uniform vec2 corner;
uniform float cell, top, bed;
varying vec3 place;
// This is zero only in a triangle whose three corners are all in a hole.
varying float solidity;
// Returns the heights of a cell's underside and its top.
vec2 spanAt(ivec2 at) {
  ivec2 size = textureSize(heights, 0);
  if (at.x < 0 || at.y < 0 || at.x >= size.x || at.y >= size.y) return vec2(bed);
#ifdef TWO_SIDED
  float under = texelFetch(undersides, at, 0).r;
#else
  float under = bed;
#endif
  return vec2(under, max(under, texelFetch(heights, at, 0).r));
}
bool isSolid(vec2 span) { return span.y - span.x >= ${MIN_SKIN}; }
#ifdef UNDERSIDE
const float up = -1.0;
float heightAt(ivec2 at) { return spanAt(at).x; }
#else
const float up = 1.0;
float heightAt(ivec2 at) { return spanAt(at).y; }
#endif`;

const VERTEX_SHADER = `${SHADER_COMMON}
void main() {
  // A ring of vertices outside the map drops to the underside, which forms the stock's sides.
  vec2 size = vec2(textureSize(heights, 0));
  vec2 at = round(uv * (size + 1.0)) - 1.0;
  place = vec3(corner + (clamp(at, vec2(0.0), size - 1.0) + 0.5) * cell, heightAt(ivec2(at)));
#ifdef TWO_SIDED
  solidity = float(isSolid(spanAt(ivec2(at))));
  // At the rim of a hole the two grids meet, at a height that lies within the material beside it.
  if (solidity == 0.0) for (int i = -1; i <= 1; i++) for (int j = -1; j <= 1; j++) {
    vec2 beside = spanAt(ivec2(at) + ivec2(i, j));
    if (isSolid(beside)) place.z = clamp(place.z, beside.x, beside.y);
  }
#endif
  gl_Position = projectionMatrix * modelViewMatrix * vec4(place, 1.0);
}`;

const FRAGMENT_SHADER = `${SHADER_COMMON}
uniform vec3 wood, fresh, bedColour, burnt;
uniform sampler2D tones;
uniform vec2 burnSize;
void main() {
  ivec2 at = ivec2(floor((place.xy - corner) / cell));
  // The underside is lit as if it were on top.
  vec3 facet = normalize(cross(dFdx(place), dFdy(place))) * vec3(1.0, 1.0, up);
  float depth = (up > 0.0 ? top - place.z : place.z - bed) / (top - bed);
#ifdef TWO_SIDED
  if (solidity <= 0.0) discard;
  bool isBed = false;
#else
  #ifdef UNDERSIDE
  if (!isSolid(spanAt(at))) discard;
  #endif
  bool isBed = depth > 0.9999;
#endif
  vec3 normal = facet;
  if (facet.z < 0.98) {
    // A wall is a staircase of cells, so its direction is estimated from several cells around this one.
    vec2 slope = vec2(0.0);
    for (int i = -2; i <= 2; i++) for (int j = -2; j <= 2; j++) slope += vec2(i, j) * heightAt(at + ivec2(i, j));
    normal = normalize(vec3(-up * slope / (50.0 * cell), facet.z < 0.3 ? 0.05 : 1.0));
  }
  float light = 0.45 + 0.36 * max(0.0, dot(normal, normalize(vec3(-0.6, 0.1, 0.8)))) + 0.26 * normal.z;
  vec3 colour = isBed ? bedColour : depth > 0.0001 ? fresh * (1.0 - 0.22 * depth) : wood;
#if defined(BURNT) && !defined(UNDERSIDE)
  if (!isBed) colour = mix(colour, burnt, texture(tones, (place.xy - corner) / burnSize).r);
#endif
  // Wood is redder in the shade, where grey would look like dirt.
  gl_FragColor = vec4(colour * pow(vec3(light), isBed ? vec3(1.0) : vec3(0.8, 1.1, 1.5)), 1.0);
}`;

/** Cuts the first side, if there is one, and returns the underside that it leaves for each cell of `map`. */
function carveUnderside({ firstSide, stock: { flip } }: Scene, map: HeightMap): DataTexture | undefined {
  if (!firstSide || !flip) return undefined;
  const cell = Math.max(map.cell, chooseCellSize(firstSide, MAX_CELLS, MAX_VISITS));
  const underside = undersideOf(map, sweepAll(firstSide, new HeightMap(firstSide.stock, cell)), flip.axis);
  const texture = new DataTexture(underside, map.columns, map.rows, RedFormat, FloatType);
  texture.needsUpdate = true;
  return texture;
}

const colourUniform = (colour: Colour) => ({ value: new Vector3(...colour).divideScalar(255) });

export class StockMesh {
  readonly mesh: Mesh;
  /** The height of the stock's underside. */
  readonly bed: number;
  private readonly map: HeightMap;
  private readonly texture: DataTexture;
  private readonly underside: DataTexture | undefined;
  private readonly burn: BurnTexture | undefined;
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
    this.texture.needsUpdate = true;
    this.underside = carveUnderside(scene, map);
    const burnMap = burnMapOf(scene, detail * MAX_BURN_CELLS);
    this.burn = burnMap && new BurnTexture(burnMap, scene.timeline);
    const uniforms = {
      undersides: { value: this.underside },
      heights: { value: this.texture },
      corner: { value: new Vector2(stock.box.minX, stock.box.minY) },
      cell: { value: map.cell },
      top: { value: stock.top },
      bed: { value: this.bed },
      wood: colourUniform(WOOD),
      fresh: colourUniform(scene.isLaser ? BURN : FRESH_CUT),
      bedColour: colourUniform(BED),
      burnt: colourUniform(BURN),
      tones: { value: this.burn?.texture },
      burnSize: { value: this.burn?.size ?? new Vector2() },
    };
    const surface = (geometry: BufferGeometry, isUnderside: boolean): Mesh => {
      const material = new ShaderMaterial({
        uniforms,
        vertexShader: VERTEX_SHADER,
        fragmentShader: FRAGMENT_SHADER,
        defines: { TWO_SIDED: this.underside !== undefined, UNDERSIDE: isUnderside, BURNT: this.burn !== undefined },
        side: isUnderside ? BackSide : FrontSide,
      });
      return Object.assign(new Mesh(geometry, material), { frustumCulled: false });
    };
    const grid = new PlaneGeometry(1, 1, map.columns + 1, map.rows + 1).deleteAttribute("normal");
    this.mesh = surface(grid, false).add(surface(this.underside ? grid : new PlaneGeometry(), true));
  }

  show(time: number, { vertex, position }: RunState): void {
    const { scene, map, snapshots } = this;
    this.burn?.show(time, vertex);
    // A laser's burn is shown by its tone alone, on a flat surface.
    if (scene.isLaser) return;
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
    this.underside?.dispose();
    this.burn?.texture.dispose();
  }
}
