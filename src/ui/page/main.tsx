/** The workbench's page. It edits a job file and shows what the server makes of it; it has no CAM logic of its own. */

import { signal, useComputed } from "@preact/signals";
import { render } from "preact";
import { Controls } from "./controls.js";
import { drawingView, watchJob } from "./design.js";
import { Diagnostics } from "./diagnostics.js";
import { draft, isBlank, notice, redo, showError, undo, uploadCount, welcome } from "./draft.js";
import { openFiles, save } from "./files.js";
import { Header, stop } from "./header.js";
import { IconButton } from "./icon.js";
import { log, machine } from "./machine.js";
import { OperationsPanel } from "./operations-panel.js";
import { PlanView } from "./plan-view.js";
import { loadDraft, Preview, sourceOf, ViewerHost } from "./preview.js";
import { RunPanel } from "./run-panel.js";
import { SetupPanel } from "./setup-panel.js";
import { ask, isDisconnected, listen } from "./socket.js";
import { Start } from "./start.js";
import "./workbench.css";

const MAX_LOG_LINES = 300;

const isDragging = signal(false);

function Design() {
  if (isBlank.value) return <Start />;
  return (
    <main class="columns">
      <SetupPanel />
      <div class="middle">
        {drawingView.value ? <PlanView /> : <div class="plan" />}
        <Diagnostics />
      </div>
      <OperationsPanel />
    </main>
  );
}

/** While a program runs, the view shows that program, even if the job has been edited since. */
function Machine() {
  const running = useComputed(() => machine.value.run?.id).value;
  return (
    <main class="columns machine">
      <Controls />
      <ViewerHost
        load={() => (running ? ask("running", {}) : loadDraft(true))}
        version={running ? String(running) : JSON.stringify([sourceOf(), uploadCount.value])}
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
  if (isDisconnected.value) {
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
      {isDragging.value && <div class="drop-overlay">Drop to open</div>}
    </>
  );
}

listen((message) => {
  if (message.kind === "welcome")
    [draft.value, log.value, welcome.value] = [message.value.draft, message.value.log, message.value];
  else if (message.kind === "draft") draft.value = message.value;
  else if (message.kind === "machine") machine.value = message.value;
  else if (message.kind === "log") log.value = [...log.value, message.value].slice(-MAX_LOG_LINES);
});
watchJob();

addEventListener("keydown", (event) => {
  // Escape also closes menus, so it stops the machine only if the machine is doing something.
  const { run, busy, status } = machine.value;
  if (event.key === "Escape" && (run || busy || /^(Run|Jog|Hold|Home)/.test(status?.state ?? ""))) stop();
  if (!event.ctrlKey && !event.metaKey) return;
  const key = event.key.toLowerCase();
  const isEditing = draft.value.view === "design";
  if (key === "s") save().catch(showError);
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
  if (event.dataTransfer?.files.length) openFiles([...event.dataTransfer.files]).catch(showError);
});

render(<Workbench />, document.body);
