/**
 * Bends a line of text round a circle. Each letter moves rigidly with its marks, and its baseline touches the circle
 * under its middle. Letters fan out from the centre, so their spacing can be true at only one height. It is kept at
 * their inner edge: the baseline over the top of a circle, and the top of the capitals along the bottom. They are then
 * nowhere closer than in straight text, and no further apart than that requires. Lengths are in the font's units.
 */

import { last } from "../core/collections.js";
import type { Contour } from "../geometry/curves/curve.js";
import { type Affine, compose, rotation, translation } from "../geometry/primitives/affine.js";
import { boxFromSides, centreOf, unionOf } from "../geometry/primitives/box.js";
import { boxOfOutlines } from "./drawing.js";
import type { PlacedGlyph } from "./font.js";

/** A glyph's contours as the font has them, and the map that puts them in place. */
export interface MappedGlyph {
  readonly contours: readonly Contour[];
  readonly map: Affine;
}

/** A letter with its marks. */
interface Cluster {
  readonly glyphs: readonly PlacedGlyph[];
  /** The x of the letter's middle in straight text. */
  readonly middle: number;
  /** How far it reaches from the baseline towards the centre. */
  readonly inward: number;
}

export class TextArc {
  private readonly clusters: readonly Cluster[];
  /** The angle from the start of the line to the middle of each cluster, and lastly to the end of the line. */
  private readonly angles: number[] = [];
  /** How far the letters reach from the baseline towards the centre. The angles mean nothing if they reach it. */
  readonly inward: number;

  /** `side` is 1 if the centre lies below the text and -1 if it lies above. `radius` is that of the baseline. */
  constructor(
    { glyphs, advance }: { readonly glyphs: readonly PlacedGlyph[]; readonly advance: number },
    isRightToLeft: boolean,
    capHeight: number,
    private readonly side: number,
    private readonly radius: number,
  ) {
    const clusters = clustersOf(isRightToLeft ? glyphs.toReversed() : glyphs, side);
    this.clusters = isRightToLeft ? clusters.reverse() : clusters;
    this.inward = Math.max(0, ...clusters.map(({ inward }) => inward));
    const edge = side > 0 ? 0 : Math.min(capHeight, this.inward);
    let [angle, previous] = [0, { middle: 0, inward: 0 }];
    for (const next of [...this.clusters, { middle: advance, inward: 0 }]) {
      // Neighbours that both reach past the edge, such as two descenders, keep their spacing further in.
      angle += (next.middle - previous.middle) / (radius - Math.max(edge, Math.min(previous.inward, next.inward)));
      this.angles.push(angle);
      previous = next;
    }
  }

  /** The angle that the whole line takes up. */
  get sweep(): number {
    return last(this.angles);
  }

  /** Maps each glyph onto the circle round the origin. The given share of the line lies left of the Y axis. */
  place(share: number): MappedGlyph[] {
    return this.clusters.flatMap(({ glyphs, middle }, i) => {
      const turn = rotation(this.side * (share * this.sweep - this.angles[i]));
      return glyphs.map(({ contours, at }) => ({
        contours,
        map: compose(turn, translation(at.x - middle, at.y + this.side * this.radius)),
      }));
    });
  }
}

/** Groups glyphs that are in reading order. Spaces are left out. */
function clustersOf(glyphs: readonly PlacedGlyph[], side: number): Cluster[] {
  const groups: PlacedGlyph[][] = [];
  for (const glyph of glyphs) {
    if (!glyph.isMark || groups.length === 0) groups.push([]);
    if (glyph.contours.length > 0) last(groups).push(glyph);
  }
  return groups
    .filter(({ length }) => length > 0)
    .map((group) => {
      const boxes = group.map(({ contours, at }) => {
        const { minX, minY, maxX, maxY } = boxOfOutlines(contours);
        return boxFromSides([at.x + minX, at.y + minY, at.x + maxX, at.y + maxY]);
      });
      const { minY, maxY } = unionOf(boxes);
      return { glyphs: group, middle: centreOf(boxes[0]).x, inward: side > 0 ? -minY : maxY };
    });
}
