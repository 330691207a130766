import { expect, test } from "vitest";
import { cut, messagesOf } from "../support/programs.js";
import { svg } from "../support/shapes.js";

const drawing = await svg(`
  <rect id="a" width="40" height="40"/><circle id="a-well" cx="20" cy="20" r="10"/><circle id="a-hole" cx="5" cy="5" r="1.5"/>
  <rect id="b" x="55" width="40" height="40"/><circle id="b-well" cx="75" cy="20" r="10"/><circle id="b-hole" cx="60" cy="5" r="1.5"/>`);
const tools = { mill: { diameter: 6 }, drill: { diameter: 3 } };
const operations = ["a", "b"].flatMap((id) => [
  { op: "outside", select: { id }, tool: "mill" },
  { op: "pocket", select: { id: `${id}-well` }, tool: "mill" },
  { op: "drill", select: { id: `${id}-hole` }, tool: "drill" },
]);
const orderOf = (job) => cut(drawing, {}, { tools, operations, ...job }).operations.map(({ select }) => select.id[0]);

test("each part is finished before it is freed, with one tool change", () => {
  expect(orderOf({})).toEqual(["a-hole", "b-hole", "a-well", "a", "b-well", "b"]);
});

test("the listed order is kept if asked", () => {
  expect(orderOf({ order: "listed" })).toEqual(["a", "a-well", "a-hole", "b", "b-well", "b-hole"]);
});

test("an unknown tool is named with the likely one, and two tools cannot share a number", () => {
  expect(() => orderOf({ operations: [{ tool: "mil" }] })).toThrow(/operations.0.tool.*"mil".*mill/);
  expect(() => orderOf({ tools: { ...tools, drill: { diameter: 3, number: 1 } } })).toThrow(
    /two different tools have the number 1/,
  );
});

test("a lead keeps off a part that another operation cuts out, and a kerf that cannot is warned of", async () => {
  const pair = (gap) =>
    svg(
      `<rect id="a" y="20" width="60" height="20"/><rect id="b" y="${40 + gap}" width="60" height="20"/><rect id="b" y="${-gap}" width="60" height="20"/>`,
    );
  const job = { operations: ["a", "b"].map((id) => ({ select: { id }, lead: 4 })) };
  const harm = async (gap) => messagesOf(cut(await pair(gap), {}, job)).filter((text) => /cuts into/.test(text));
  expect(await harm(7)).toEqual([]);
  expect(await harm(5)).toContain(
    "operation 1 cuts into the part that operation 2 cuts out; move the parts apart, or use a smaller --tool",
  );
});
