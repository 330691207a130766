/** Under the design: the verdict on the job, and its warnings, numbered as they are marked in the drawing. */
import { computed } from "@preact/signals";
import { groupDiagnostics } from "../../core/diagnostics.js";
import { formatCount, formatDuration, formatNumber } from "../../core/format.js";
import { lookAt } from "./camera.js";
import { lastWarnings, outcome, sheet } from "./design.js";
import { amend, checked } from "./draft.js";
import { labelOf, reword } from "./labels.js";

const MAX_NOTES = 100;

const warnings = computed(() => groupDiagnostics([...lastWarnings.value, ...(sheet.value?.warnings ?? [])]));

export const marks = computed(() =>
  warnings.value.flatMap(({ at, message }) => (at ? [{ at, message }] : [])).slice(0, MAX_NOTES),
);

function Verdict() {
  const now = outcome.value;
  switch (now.stage) {
    case "verified": {
      const { seconds, lines, deviation, feed } = now.verdict;
      return (
        <>
          <b class="good">✓ Verified</b>
          <span title={`Worst deviation ${formatNumber(deviation, 4)} mm; feed ${feed}`}>
            {formatDuration(seconds)} · {formatCount(lines, "line")} · within {formatNumber(deviation, 3)} mm
          </span>
          <button type="button" class="next" onClick={() => amend({ view: "preview", program: undefined })}>
            Preview →
          </button>
        </>
      );
    }
    case "failed":
      return <b class="bad">{reword(now.message)}</b>;
    case "invalid": {
      const [{ path, message }] = checked.value.faults;
      return (
        <b class="bad">{`${labelOf(String(path.findLast((key) => typeof key === "string") ?? "job"))[0]}: ${message}`}</b>
      );
    }
    default:
      return (
        <span class="working">
          {now.progress ?? (now.stage === "verifying" ? "Verifying…" : "Working out the toolpaths…")}
        </span>
      );
  }
}

export function Notes() {
  const unplaced = warnings.value.filter(({ at }) => !at);
  const more = warnings.value.length - unplaced.length - marks.value.length;
  return (
    <footer class="notes">
      <div class="line verdict" role="status">
        <Verdict />
      </div>
      <ul aria-label="Warnings" hidden={warnings.value.length === 0}>
        {unplaced.map(({ message }) => (
          <li key={message}>
            <i>!</i>
            {reword(message)}
          </li>
        ))}
        {marks.value.map(({ at, message }, i) => (
          <li key={i}>
            <button type="button" title="Show it in the drawing" onClick={() => lookAt(at)}>
              <i>{i + 1}</i>
              {reword(message)}
            </button>
          </li>
        ))}
        {more > 0 && <li>and {more} more</li>}
      </ul>
    </footer>
  );
}
