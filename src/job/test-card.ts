/**
 * A laser's test card: a grid of squares, each at one power and one feed, with those burnt beside them. It is an ordinary
 * job, so it is verified, simulated and streamed like any other.
 */

import * as z from "zod";
import { formatNumber } from "../core/format.js";
import { length } from "../core/quantities.js";
import { validate } from "../core/validate.js";
import { beam, toolAndFeed } from "../operations/common-params.js";
import { scanning } from "../operations/scan/params.js";
import { BUNDLED_LASER, type Job, parseJob } from "./job.js";

/** A card has at most this many rows, and as many columns. */
const MAX_STEPS = 15;

const listOf = <Schema extends z.ZodType>(item: Schema) => z.array(item).min(1).max(MAX_STEPS);

export const testCardSchema = z.strictObject({
  /** In percent, one for each column. */
  powers: listOf(beam.power.schema).default([20, 40, 60, 80, 100]),
  /** One for each row. Default: 1000 to 5000 mm/min for fills, and 100 to 800 for cuts. */
  feeds: listOf(toolAndFeed.feed.schema).optional(),
  /** Cut round each square, in place of filling it. */
  cut: z.boolean().default(false),
  passes: beam.passes.schema.optional(),
  stepover: scanning.stepover.schema.optional(),
  /** The side of a square. */
  square: length(z.number().min(2), 100).default(10),
  labelPower: beam.power.schema.default(30),
  labelFeed: toolAndFeed.feed.schema.default(1000),
  machine: z.string().min(1).default(BUNDLED_LASER),
});

/** What a test card shows. Lengths are millimetres, and feeds millimetres a minute, unless they have a suffix. */
export type TestCardOptions = z.input<typeof testCardSchema>;

const DEFAULT_FEEDS = { fill: [1000, 2000, 3000, 4000, 5000], cut: [100, 200, 300, 500, 800] };

/** As shares of a square's side: the gap between squares, the height of the labels, and the most that one of their characters takes. */
const [GAP_SHARE, TEXT_SHARE, CHARACTER_SHARE] = [0.3, 0.25, 0.25];

/** Returns the job for a test card. The power rises to the right, and the feeds are listed from the front. */
export function testCard(options: TestCardOptions = {}): Job {
  const card = validate(testCardSchema, options, (path) => path.join(".") || "test card");
  const { powers, cut, passes, stepover, square, labelPower, labelFeed, machine } = card;
  const { feeds = DEFAULT_FEEDS[cut ? "cut" : "fill"] } = card;
  const [gap, height] = [GAP_SHARE * square, TEXT_SHARE * square];
  const pitch = square + gap;
  const feedLabels = [...feeds.map((feed) => formatNumber(feed, 0)), "mm/min"];
  // The overscan runs over the labels, so the card needs no room to the left of X0.
  const left = Math.max(...feedLabels.map((text) => text.length)) * CHARACTER_SHARE * square + gap;
  const label = (text: string, x: number, y: number, align: "center" | "right") => ({
    text,
    at: [x, y] as [number, number],
    align,
    height,
    font: "stroke",
    layer: "labels",
  });
  const cells = feeds.flatMap((feed, row) =>
    powers.map((power, column) => ({ feed, power, row, column, name: `row ${row + 1} column ${column + 1}` })),
  );
  const top = feeds.length * pitch;
  return parseJob({
    machine,
    origin: "drawing",
    // Nothing is cut on a piece that has come loose, so the order can stay as it is listed.
    order: "listed",
    stock: { hold: "tape" },
    lettering: [
      ...feedLabels.map((text, row) =>
        label(text, left - gap, Math.min(top, row * pitch + (square - height) / 2), "right"),
      ),
      ...powers.map((power, column) =>
        label(`${formatNumber(power, 1)}%`, left + column * pitch + square / 2, top, "center"),
      ),
    ],
    parts: cells.map(({ name, row, column }) => ({
      name,
      shape: { kind: "rectangle", size: [square, square] },
      at: [left + column * pitch, row * pitch],
    })),
    operations: [
      { op: "on", select: { layer: "labels" }, power: labelPower, feed: labelFeed },
      ...cells.map(({ name, power, feed }) => ({
        op: cut ? ("on" as const) : ("fill" as const),
        select: { part: name },
        power,
        feed,
        passes,
        stepover,
      })),
    ],
  });
}
