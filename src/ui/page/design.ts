/** What the server has made of the job so far: its drawing, its toolpaths, and the verdict on them. */
import { batch, effect, signal } from "@preact/signals";
import type { Warning } from "../../core/diagnostics.js";
import type { Failure } from "../failure.js";
import type { Sheet, Track, Verdict } from "../protocol.js";
import { checked, isBlank, job, uploads, welcome } from "./draft.js";
import { ask } from "./socket.js";

export const sheet = signal<Sheet | undefined>(undefined);
export const selected = signal<readonly (readonly number[])[]>([]);
export const tracks = signal<readonly Track[]>([]);

/** Those of the last verdict stay while the next is worked out, so that the page does not jump at each key. */
export const lastWarnings = signal<readonly Warning[]>([]);

export type Outcome =
  | { readonly stage: "blank" | "invalid" | "planning" | "verifying"; readonly progress?: string }
  | { readonly stage: "failed"; readonly error: Failure }
  | { readonly stage: "verified"; readonly verdict: Verdict };

export const outcome = signal<Outcome>({ stage: "blank" });

let designs = 0;

/** Asks for a new design whenever the job changes. Answers to earlier ones are dropped. */
export function followJob(): void {
  effect(() => {
    const own = ++designs;
    if (!welcome.value) return;
    // A file of the job may have been replaced.
    void uploads.value;
    if (isBlank.value) [sheet.value, lastWarnings.value] = [undefined, []];
    if (isBlank.value || !checked.value.data) {
      outcome.value = { stage: isBlank.value ? "blank" : "invalid" };
      return;
    }
    outcome.value = { stage: "planning" };
    let [hasSheet, hasTracks] = [false, false];
    ask("design", { job: job.value, known: sheet.peek()?.key ?? "" }, (sketch) =>
      batch(() => {
        if (own !== designs) return;
        hasSheet = true;
        if (sketch.sheet) [sheet.value, tracks.value] = [sketch.sheet, []];
        if (sketch.selected) selected.value = sketch.selected;
        if (sketch.progress) outcome.value = { stage: hasTracks ? "verifying" : "planning", progress: sketch.progress };
        hasTracks ||= !!sketch.tracks;
        if (sketch.tracks) [tracks.value, outcome.value] = [sketch.tracks, { stage: "verifying" }];
      }),
    ).then(
      (verdict) => {
        if (verdict && own === designs)
          [lastWarnings.value, outcome.value] = [verdict.warnings, { stage: "verified", verdict }];
      },
      (error: Failure) =>
        batch(() => {
          if (own !== designs) return;
          if (!hasSheet) sheet.value = undefined;
          [tracks.value, lastWarnings.value, outcome.value] = [[], error.warnings ?? [], { stage: "failed", error }];
        }),
    );
  });
}
