import { expect, test } from "vitest";
import { generate, readArtwork, testCard } from "../../src/index.js";
import { workshop } from "../support/command.js";
import { laser } from "../support/jobs.js";
import { burnsIn, laserMoves } from "../support/scans.js";

async function cardOf(options) {
  const job = testCard(options);
  return generate(job, await readArtwork(job), laser);
}

test("each square has the power of its column and the feed of its row, and the labels lie beside them", async () => {
  const { gcode, warnings } = await cardOf({ powers: [10, 55], feeds: [500, "100ipm", 5000], stepover: 1 });
  const [labels, squares] = [true, false].map((isLabel) =>
    burnsIn(gcode).filter(({ power }) => (power === 300) === isLabel),
  );
  const left = Math.min(...squares.map(({ to }) => to.x));
  const cellOf = ({ from, to }) => [Math.floor(((from.x + to.x) / 2 - left) / 13), Math.floor(to.y / 13)];
  expect(new Set(squares.map((each) => String([...cellOf(each), each.power, each.feed])))).toEqual(
    new Set(["0,0,100,500", "1,0,550,500", "0,1,100,2540", "1,1,550,2540", "0,2,100,5000", "1,2,550,5000"]),
  );
  expect([squares.length, labels.length > 100, labels.every(({ to }) => to.x < left || to.y > 38)]).toEqual([
    60,
    true,
    true,
  ]);
  expect([warnings, laserMoves(gcode).every(({ to }) => to.x >= 0 && to.y >= 0)]).toEqual([[], true]);
});

test("a card for cutting goes round each square, after the labels", async () => {
  const { operations, warnings } = await cardOf({ cut: true, powers: [100], feeds: [200, 400], passes: 3 });
  expect([operations.slice(1).map(({ length, feed }) => [length, feed]), warnings]).toEqual([
    [
      [120, 200],
      [120, 400],
    ],
    [],
  ]);
});

test("the command writes G-code, or a job that makes the same, and names a bad flag", () => {
  const shop = workshop();
  for (const file of ["card.nc", "card.job.json"])
    shop.run("test-card", "--powers", "30,60", "--feeds", "2000", "-o", file);
  expect(shop.json("generate", "card.job.json").gcode).toBe(shop.read("card.nc"));
  const { status, stderr } = shop.run("test-card", "--powers", "30,160");
  expect([status, stderr]).toEqual([2, expect.stringContaining("--powers")]);
});
