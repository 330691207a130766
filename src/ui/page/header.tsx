/** The bar that is always in view: the job's files, the three views, the machine's state, and Stop. */

import { useId } from "preact/hooks";
import type { Draft } from "../protocol.js";
import { designState } from "./design.js";
import { draft, isBlank, isSaved, redo, sendRequest, showError, undo, updateDraft, welcome } from "./draft.js";
import { chooseFiles, DRAWING_TYPES, download, newJob, openExample, openFiles, save } from "./files.js";
import { IconButton } from "./icon.js";
import { machine } from "./machine.js";

const VIEWS: Readonly<Record<Draft["view"], string>> = { design: "Design", preview: "Preview", machine: "Machine" };

export const stop = (): void => sendRequest("stop", {});

function FileMenu() {
  const id = useId();
  const item = (label: string, action: () => unknown, disabled = false) => (
    <button
      type="button"
      key={label}
      popovertarget={id}
      disabled={disabled}
      onClick={() => Promise.resolve(action()).catch(showError)}
    >
      {label}
    </button>
  );
  const state = designState.value;
  return (
    <>
      <button type="button" class="opens" popovertarget={id}>
        File
      </button>
      <div id={id} popover="auto" class="menu">
        {item("New job", newJob)}
        {item("Open a drawing, job or G-code…", () => chooseFiles(DRAWING_TYPES, openFiles))}
        {item(
          "Download a file for each tool",
          () => download(true),
          state.stage !== "verified" || state.result.tools < 2,
        )}
        <h3>Examples</h3>
        {welcome.value?.examples.map((name) => item(name, () => openExample(name)))}
      </div>
    </>
  );
}

function MachineBadge() {
  const { status, run, busy } = machine.value;
  const state = status?.state.replace(/:.*/, "") ?? "Offline";
  const text = run?.prompt ? "Waiting for you" : run ? `${state} ${Math.floor(100 * run.share)}%` : (busy ?? state);
  return (
    <button
      type="button"
      class="badge"
      data-state={run?.prompt ? "Hold" : state}
      aria-label={`Machine: ${text}`}
      onClick={() => updateDraft({ view: "machine" })}
    >
      {text}
    </button>
  );
}

export function Header() {
  const { name, view, past, future } = draft.value;
  return (
    <header>
      <h1>hodocam</h1>
      <FileMenu />
      <input
        class="job-name"
        aria-label="Job name"
        value={name}
        spellcheck={false}
        onInput={(event) => updateDraft({ name: event.currentTarget.value, saved: undefined })}
      />
      <IconButton icon="undo" label="Undo" title="Undo (Ctrl+Z)" disabled={past.length === 0} onClick={undo} />
      <IconButton icon="redo" label="Redo" title="Redo (Ctrl+Y)" disabled={future.length === 0} onClick={redo} />
      <nav aria-label="Views">
        {(Object.keys(VIEWS) as Draft["view"][]).map((each) => (
          <button
            type="button"
            key={each}
            disabled={!welcome.value}
            aria-pressed={each === view}
            onClick={() => updateDraft({ view: each })}
          >
            {VIEWS[each]}
          </button>
        ))}
      </nav>
      <button
        type="button"
        title={`Save the job in ${welcome.value?.folder} (Ctrl+S)`}
        disabled={isBlank.value || isSaved.value}
        onClick={() => save().catch(showError)}
      >
        {isSaved.value ? "Saved" : "Save"}
      </button>
      <button
        type="button"
        disabled={designState.value.stage !== "verified"}
        onClick={() => download(false).catch(showError)}
      >
        Download G-code
      </button>
      <MachineBadge />
      <button type="button" class="stop" title="Stop the machine (Esc)" onClick={stop}>
        Stop
      </button>
    </header>
  );
}
