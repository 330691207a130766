/** Checks the box tree against brute force. */

import { expect, test } from "vitest";
import { boxOf, expandBox, overlap } from "../../../src/geometry/primitives/box.js";
import { BoxTree } from "../../../src/geometry/spatial/box-tree.js";
import { random, seeds } from "../../support/shapes.js";

/**
 * Returns chains of boxes, isolated boxes and repeated boxes. Their coordinates are whole numbers, so that many only
 * just touch.
 */
function boxesFor(rng) {
  let at = { x: 0, y: 0 };
  const jumps = rng.pick([0, 0.1, 1]);
  return Array.from({ length: rng.pick([0, 1, 2, 3, 50, 300]) }, () => {
    const from = rng.next() < jumps ? { x: rng.whole(-30, 30), y: rng.whole(-30, 30) } : at;
    at = { x: from.x + rng.whole(-3, 3), y: from.y + rng.whole(-3, 3) };
    return boxOf([from, at]);
  });
}

const gap = (box, { x, y }) =>
  Math.max(box.minX - x, 0, x - box.maxX) ** 2 + Math.max(box.minY - y, 0, y - box.maxY) ** 2;

test("every query agrees with a brute-force search", () => {
  for (const seed of seeds(60)) {
    const rng = random(seed);
    const boxes = boxesFor(rng);
    const tree = new BoxTree(boxes);
    const all = [...boxes.keys()];
    const [p, reach] = [{ x: rng.whole(-20, 20), y: rng.whole(-20, 20) }, rng.whole(0, 15)];
    const isOdd = (i) => i % 2 === 1;
    const within = all.filter((i) => isOdd(i) && gap(boxes[i], p) <= reach * reach);
    const nearest = tree.nearest(p, reach, isOdd);
    expect(tree.around(p, reach).sort()).toEqual(
      all.filter((i) => overlap(boxes[i], expandBox(boxOf([p]), reach))).sort(),
    );
    expect(within.length > 0 ? within : [undefined]).toContain(tree.find(p, reach, isOdd));
    expect(nearest === undefined ? Infinity : gap(boxes[nearest], p)).toBe(
      Math.min(...within.map((i) => gap(boxes[i], p))),
    );

    const pairs = [];
    const ranges = Float64Array.from(all.flatMap((i) => [i, i + 1]));
    tree.pairs(1, { ranges, limit: 3 }, (i, j) => pairs.push(`${i} ${j}`));
    const near = (i) => all.filter((j) => j > i + 2 && overlap(expandBox(boxes[i], 1), boxes[j]));
    expect(pairs.sort(), `seed ${seed}`).toEqual(all.flatMap((i) => near(i).map((j) => `${i} ${j}`)).sort());
  }
});
