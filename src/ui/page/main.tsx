/** The workbench's page. It edits a job file and shows what the server makes of it; it has no CAM logic of its own. */

import { signal, useComputed } from "@preact/signals";
import { render } from "preact";
import { Controls } from "./controls.js";
import { followJob, sheet } from "./design.js";
import { complain, draft, isBlank, notice, redo, undo, uploads, welcome } from "./draft.js";
import { openFiles, save } from "./files.js";
import { Header, stop } from "./header.js";
import { IconButton } from "./icon.js";
import { log, machine } from "./machine.js";
import { Notes } from "./notes.js";
import { OperationsPanel } from "./operations-panel.js";
import { PlanView } from "./plan-view.js";
import { loadDraft, Preview, sourceOf, ViewerHost } from "./preview.js";
import { RunPanel } from "./run-panel.js";
import { SetupPanel } from "./setup-panel.js";
import { ask, isLost, listen } from "./socket.js";
import { Start } from "./start.js";
import "./workbench.css";

const LOG_LINES = 300;

const isDragging = signal(false);

function Design() {
  if (isBlank.value) return <Start />;
  return (
    <main class="columns">
      <SetupPanel />
      <div class="middle">
        {sheet.value ? <PlanView /> : <div class="plan" />}
        <Notes />
      </div>
      <OperationsPanel />
    </main>
  );
}

/** While a program runs, that one is shown, whatever has been done to the job since. */
function Machine() {
  const running = useComputed(() => machine.value.run?.id).value;
  return (
    <main class="columns machine">
      <Controls />
      <ViewerHost
        load={() => (running ? ask("running", {}) : loadDraft(true))}
        version={running ? String(running) : JSON.stringify([sourceOf(), uploads.value])}
        drive={(viewer) => {
          const { status, run, ending } = machine.value;
          if (status)
            viewer.follow(
              status.work,
              run?.lines ?? (ending?.resumeLine ? [ending.resumeLine, ending.resumeLine] : undefined),
            );
        }}
      />
      <RunPanel />
    </main>
  );
}

function Banner() {
  if (isLost.value) {
    return (
      <p class="notice bad" role="alert">
        {welcome.value
          ? "The connection to hodocam is lost, so Stop does not work. If the machine is moving, use its own stop."
          : "This page cannot reach hodocam. Open the whole address that “hodocam ui” printed."}
      </p>
    );
  }
  if (!notice.value) return null;
  const dismiss = (): void => {
    notice.value = undefined;
  };
  return (
    <p class={notice.value.isError ? "notice bad" : "notice"} role="alert">
      {notice.value.text}
      <IconButton icon="remove" label="Dismiss" onClick={dismiss} />
    </p>
  );
}

function Workbench() {
  const View = { design: Design, preview: Preview, machine: Machine }[useComputed(() => draft.value.view).value];
  return (
    <>
      <Header />
      {welcome.value && <View />}
      <Banner />
      {isDragging.value && <div class="veil">Drop to open</div>}
    </>
  );
}

listen((push) => {
  if (push.kind === "welcome") [draft.value, log.value, welcome.value] = [push.value.draft, push.value.log, push.value];
  else if (push.kind === "draft") draft.value = push.value;
  else if (push.kind === "machine") machine.value = push.value;
  else if (push.kind === "log") log.value = [...log.value, push.value].slice(-LOG_LINES);
});
followJob();

addEventListener("keydown", (event) => {
  // Escape also closes menus, so it stops only a machine that is doing something.
  const { run, busy, status } = machine.value;
  if (event.key === "Escape" && (run || busy || /^(Run|Jog|Hold|Home)/.test(status?.state ?? ""))) stop();
  if (!event.ctrlKey && !event.metaKey) return;
  const key = event.key.toLowerCase();
  const isEditing = draft.value.view === "design";
  if (key === "s") save().catch(complain);
  else if (isEditing && (key === "y" || (key === "z" && event.shiftKey))) redo();
  else if (isEditing && key === "z") undo();
  else return;
  event.preventDefault();
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  isDragging.value = event.dataTransfer?.types.includes("Files") ?? false;
});
addEventListener("dragleave", ({ relatedTarget }) => {
  if (!relatedTarget) isDragging.value = false;
});
addEventListener("drop", (event) => {
  event.preventDefault();
  isDragging.value = false;
  if (event.dataTransfer?.files.length) openFiles([...event.dataTransfer.files]).catch(complain);
});

render(<Workbench />, document.body);
