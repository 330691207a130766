import { expect, test } from "vitest";
import { groupDiagnostics, note, risk, warning } from "../../src/core/diagnostics.js";
import { mention } from "../../src/core/mentions.js";
import { generate, InputError, parseJob, wordMessage } from "../../src/index.js";
import { grbl } from "../support/programs.js";
import { drawingOf, polyline, rectangle } from "../support/shapes.js";

const at = (x) => ({ x, y: 0 });

test("repeats become one entry with all their places, and the gravest come first", () => {
  const gap = (x) => warning("gap", `a gap of ${x} mm`, { at: at(x), groupMessage: "some gaps", operation: x });
  const grouped = groupDiagnostics([
    note("plain", "ordinary"),
    gap(1),
    gap(2),
    gap(1),
    risk("grave", "bad"),
    warning("gap", "another kind"),
  ]);
  expect(grouped.map(({ message }) => message)).toEqual(["bad", "some gaps", "another kind", "ordinary"]);
  expect(grouped[1]).toEqual({
    code: "gap",
    severity: "warning",
    message: "some gaps",
    groupMessage: "some gaps",
    at: at(1),
    places: [at(1), at(2)],
  });
  expect(groupDiagnostics(grouped)).toEqual(grouped);
});

test("each front names a setting in its own way, and users' text is left alone", () => {
  const error = new InputError(`--odd.svg has a gap; set ${mention("stepDown", 2)}`);
  expect([error.message, error.setting]).toEqual(["--odd.svg has a gap; set --step-down 2", "stepDown"]);
  expect(wordMessage(error, (key, value) => `${key}=${value}`)).toBe("--odd.svg has a gap; set stepDown=2");
});

test("a plain warning on a drawing built by hand is passed on, with a code and a severity", () => {
  const drawing = { ...drawingOf(rectangle(5, 5, 20, 20)), warnings: [{ message: "mine", at: { x: 6, y: 7 } }] };
  expect(generate(parseJob({}), drawing, grbl).warnings).toEqual([
    { code: "other", severity: "warning", message: "mine", at: { x: 1, y: 2 } },
  ]);
});

test("an error carries the warnings that explain it", () => {
  const open = drawingOf(polyline([0, 0], [20, 0], [20, 20], [0, 20], [0, 1]));
  const warnings = [
    expect.objectContaining({ setting: "join" }),
    expect.objectContaining({ code: "open-path-skipped" }),
  ];
  expect(() => generate(parseJob({}), open, grbl)).toThrow(
    expect.objectContaining({ message: expect.stringMatching(/nothing to cut/), warnings }),
  );
});
