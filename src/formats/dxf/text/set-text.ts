/** Sets a text entity of any kind: the one line of a TEXT or an attribute here, and an MTEXT by its own layout. */

import { boxOfOutlines } from "../../../drawing/drawing.js";
import { mapContour } from "../../../geometry/curves/curve.js";
import { compose, rotation, scaling, translation, turning } from "../../../geometry/primitives/affine.js";
import { centreOf } from "../../../geometry/primitives/box.js";
import { clamp, distance, heading, lerp, radians, subtract } from "../../../geometry/primitives/point.js";
import { cross3, length3, toXY, unit3, ZERO } from "../../../geometry/primitives/vec3.js";
import type { InheritedColours } from "../colours.js";
import { ownPlaneOf, type Plane, planeIn } from "../entities.js";
import { composeFrames, extrusionFrame, type Frame, rotatedFrame, Z_AXIS } from "../frames.js";
import type { DxfRecord } from "../records.js";
import { parseParagraphs } from "./inline-codes.js";
import { layOut } from "./paragraphs.js";
import { decodeSpecials } from "./special-characters.js";
import {
  descentOf,
  type Letter,
  mapLetters,
  type Rule,
  type Run,
  type TextFormat,
  type Typesetter,
} from "./typesetter.js";

interface TextContext {
  readonly frame: Frame;
  readonly colour: string;
  readonly inherited: InheritedColours;
}

export interface SetText {
  /** The letters, in the coordinates of the plane. */
  readonly letters: readonly Letter[];
  readonly plane: Plane;
}

/** This group starts an object within an entity: the MTEXT of an attribute of several lines, or the columns of an MTEXT. */
export const EMBEDDED_OBJECT = 101;

export function setText(record: DxfRecord, context: TextContext, typesetter: Typesetter): SetText {
  const [own, embedded] = record.splitAt(EMBEDDED_OBJECT);
  if (record.type !== "MTEXT")
    return embedded ? setParagraphs(embedded, context, typesetter) : setLine(own, context, typesetter);
  // Groups 42 and 44 hold the width of all the columns, and of one.
  if (
    embedded?.number(71, 0) &&
    (embedded.number(72, 1) > 1 || embedded.number(42, 0) >= 2 * embedded.number(44, Infinity))
  )
    typesetter.ignore("columns");
  return setParagraphs(own, context, typesetter);
}

/** The values of a TEXT's horizontal alignment, of its vertical one, and of its mirror flags. */
const [LEFT, CENTRE, RIGHT, ALIGNED, MIDDLE, FIT] = [0, 1, 2, 3, 4, 5];
const [BASELINE, BOTTOM, HALF_HEIGHT, TOP] = [0, 1, 2, 3];
const [BACKWARD, UPSIDE_DOWN] = [2, 4];

const RULE_SWITCHES: Readonly<Record<string, Rule>> = { u: "under", o: "over", k: "through" };

function setLine(record: DxfRecord, { frame, colour }: TextContext, typesetter: Typesetter): SetText {
  const format = {
    ...typesetter.formatOf(record, colour),
    widthFactor: record.number(41, 1) || 1,
    oblique: record.number(51, 0),
  };
  // Every other part is the letter that switches a rule.
  const parts = record
    .rawText(1)
    .split(/(?<!%)%%([uok])/i)
    .map(decodeSpecials);
  const font = typesetter.fontFor(parts.filter((_, i) => i % 2 === 0).join(""), format.font);
  const set = (shaped: TextFormat): Run => {
    const rules = new Set<Rule>();
    let width = 0;
    const letters = parts.flatMap((part, i) => {
      if (i % 2 === 1) {
        const rule = RULE_SWITCHES[part.toLowerCase()];
        if (!rules.delete(rule)) rules.add(rule);
        return [];
      }
      const run = typesetter.set(part, font, { ...shaped, rules: [...rules] });
      width += run.width;
      return mapLetters(run.letters, translation(width - run.width, 0));
    });
    return { letters, width };
  };

  const [across, up] = [record.number(72, LEFT), record.number(record.type === "TEXT" ? 73 : 74, BASELINE)];
  const first = record.point(10, ZERO);
  const [start, end] = [first, record.point(11, first)].map(toXY);
  const plane = ownPlaneOf(record, frame, first[2]);
  const flags = record.number(71, 0);
  const mirror = scaling(flags & BACKWARD ? -1 : 1, flags & UPSIDE_DOWN ? -1 : 1);
  const { letters, width } = set(format);
  if (letters.length === 0) return { letters, plane };
  const spansPoints = across === ALIGNED || across === FIT;
  if (spansPoints && distance(start, end) > 0 && width > 0) {
    const factor = distance(start, end) / width;
    const fitted = across === FIT ? { widthFactor: factor * format.widthFactor } : { height: factor * format.height };
    const { x, y } = lerp(start, end, 0.5);
    const map = compose(
      translation(x, y),
      rotation(heading(subtract(end, start))),
      mirror,
      translation((-factor * width) / 2, 0),
    );
    return { letters: mapLetters(set({ ...format, ...fitted }).letters, map), plane };
  }
  const anchor = (across === LEFT && up === BASELINE) || spansPoints ? start : end;
  const x = across === RIGHT ? width : across === CENTRE || across === MIDDLE ? width / 2 : 0;
  const share = up === TOP ? 1 : up === HALF_HEIGHT ? 0.5 : up === BOTTOM ? -descentOf(font) : 0;
  const y = across === MIDDLE && up === BASELINE ? middleOf(letters) : share * format.height;
  const map = compose(translation(anchor.x, anchor.y), turning(record.number(50, 0)), mirror, translation(-x, -y));
  return { letters: mapLetters(letters, map), plane };
}

/** Returns the height halfway between the letters' lowest and highest points. */
const middleOf = (letters: readonly Letter[]): number =>
  centreOf(boxOfOutlines(letters.flatMap(({ contours, map }) => contours.map((each) => mapContour(each, map))))).y;

/** Values of an MTEXT's direction and of its kind of line spacing, and the flags of its background. */
const TOP_TO_BOTTOM = 3;
const EXACT_SPACING = 2;
const [BACKGROUND_MASK, TEXT_FRAME] = [3, 16];

function setParagraphs(record: DxfRecord, { frame, colour, inherited }: TextContext, typesetter: Typesetter): SetText {
  if (record.number(72, 0) === TOP_TO_BOTTOM) typesetter.ignore("vertical direction");
  if (record.number(90, 0) & BACKGROUND_MASK) typesetter.ignore("background mask");
  if (record.number(90, 0) & TEXT_FRAME) typesetter.ignore("frame");
  const format = typesetter.formatOf(record, colour);
  const paragraphs = parseParagraphs(record.rawText(3, 1), format, inherited, typesetter);
  // The nine points of attachment are numbered in rows, from the top left.
  const attachment = clamp(Math.round(record.number(71, 1)), 1, 9) - 1;
  const letters = layOut(paragraphs, typesetter, {
    width: Math.max(0, record.number(41, 0)),
    height: format.height,
    across: (attachment % 3) / 2,
    down: Math.floor(attachment / 3) / 2,
    spacing: record.number(44, 1) || 1,
    isSpacingExact: record.number(73, 1) === EXACT_SPACING,
  });
  return { letters, plane: planeIn(composeFrames(frame, frameOfParagraphs(record)), 0) };
}

/** Unlike those of a TEXT, the place and the direction of an MTEXT are in the coordinates of its block. */
function frameOfParagraphs(record: DxfRecord): Frame {
  const turned = composeFrames(
    extrusionFrame(record.point(210, Z_AXIS)),
    rotatedFrame(radians(record.number(50, 0)), ZERO),
  );
  const normal = turned[2];
  const up = cross3(normal, record.point(11, ZERO));
  const y = length3(up) > 0 ? unit3(up) : turned[1];
  return [cross3(y, normal), y, normal, record.point(10, ZERO)];
}
