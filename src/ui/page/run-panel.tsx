/** The right panel of the machine view: checking, running and resuming a program, and the console. */

import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { formatDuration, formatNumber } from "../../core/format.js";
import { reword } from "../labels.js";
import type { MachineState, Request } from "../protocol.js";
import { draft, isBlank, sendRequest } from "./draft.js";
import { axes, isFree, log, machine } from "./machine.js";
import { SourceChoice, sourceOf } from "./preview.js";

type Signal = Request<"signal">["signal"];

const send = (signal: Signal) => () => sendRequest("signal", { signal });

/** These are in the order of the percentages in a status report. */
const OVERRIDES: readonly (readonly [name: string, ...buttons: (readonly [string, Signal])[]])[] = [
  ["Feed", ["−10", "feedDown"], ["100", "feedNormal"], ["+10", "feedUp"]],
  ["Rapids", ["25", "rapidQuarter"], ["50", "rapidHalf"], ["100", "rapidFull"]],
  ["Spindle", ["−10", "spindleDown"], ["100", "spindleNormal"], ["+10", "spindleUp"]],
];

function Overrides() {
  const { status, connection } = machine.value;
  if (!connection?.canJog) return null;
  return (
    <section class="overrides">
      <h2>Overrides</h2>
      {OVERRIDES.map(([name, ...buttons], i) => (
        <div class="line" key={name}>
          <span>{name}</span>
          <output aria-label={`${name} override`}>{status?.overrides[i]}%</output>
          {buttons.map(([label, signal]) => (
            <button type="button" key={signal} aria-label={`${name} ${label}`} onClick={send(signal)}>
              {label}
            </button>
          ))}
        </div>
      ))}
    </section>
  );
}

function Running({ run }: { run: NonNullable<MachineState["run"]> }) {
  const isHeld = /^(Hold|Door)/.test(machine.value.status?.state ?? "");
  return (
    <>
      <p class="name">
        Running <b>{run.title}</b>
      </p>
      <progress value={run.share} aria-label="Progress" />
      <div class="line spread">
        <span>
          {Math.floor(100 * run.share)}% · line {run.lines[1]} · F{formatNumber(machine.value.status?.feed ?? 0, 0)}
        </span>
        <b>{formatDuration(run.secondsLeft)} left</b>
      </div>
      {run.prompt ? (
        <div class="callout" role="alert">
          <p>{run.prompt}.</p>
          {run.tool && <b>Tool {run.tool}</b>}
          <button
            type="button"
            class="primary wide"
            disabled={!!machine.value.busy}
            onClick={() => sendRequest("carryOn", {})}
          >
            Done, go on
          </button>
        </div>
      ) : (
        <button type="button" class={isHeld ? "go wide" : "hold wide"} onClick={send(isHeld ? "resume" : "hold")}>
          {isHeld ? "Go on" : "Hold"}
        </button>
      )}
    </>
  );
}

function Ready({ ready: { facts, warnings, refusals } }: { ready: NonNullable<MachineState["ready"]> }) {
  return (
    <>
      <dl>{facts.slice(1).flatMap(([label, text]) => [<dt key={label}>{label}</dt>, <dd key={text}>{text}</dd>])}</dl>
      {[...refusals, ...warnings].map((text, i) => (
        <p key={text} class={i < refusals.length ? "callout bad" : "callout"}>
          {reword({ message: text })}
        </p>
      ))}
      <div class="line even">
        <button type="button" class="go" disabled={refusals.length > 0} onClick={() => sendRequest("start", {})}>
          Start
        </button>
        <button type="button" onClick={() => sendRequest("cancel", {})}>
          Cancel
        </button>
      </div>
    </>
  );
}

function Idle() {
  const { ending, connection, status } = machine.value;
  const line = useSignal("");
  const fromLine = Number(line.value || ending?.resumeLine);
  const isOff = !isFree.value || (isBlank.value && !draft.value.program);
  return (
    <>
      <SourceChoice />
      {ending && (
        <p class={ending.isDone ? "callout good" : "callout bad"} role="alert">
          {reword(ending)}
        </p>
      )}
      {status?.state.startsWith("Hold") && (
        <button type="button" class="wide" onClick={send("resume")}>
          Release the hold
        </button>
      )}
      <button type="button" class="primary wide" disabled={isOff} onClick={() => sendRequest("prepare", sourceOf())}>
        Run…
      </button>
      <p class="hint">
        {connection
          ? "Set the zero first. Nothing moves until you press Start."
          : "Connect to a machine, or try the virtual one."}
      </p>
      <details class="more" hidden={axes.value.length > 3} {...(ending?.resumeLine && { open: true })}>
        <summary>Resume</summary>
        <div class="line">
          <input
            aria-label="Line to resume from"
            inputMode="numeric"
            placeholder={String(ending?.resumeLine ?? "line")}
            value={line.value}
            onInput={({ currentTarget }) => {
              line.value = currentTarget.value;
            }}
          />
          <button
            type="button"
            disabled={isOff || !(Number.isInteger(fromLine) && fromLine >= 1)}
            onClick={() => sendRequest("prepare", { ...sourceOf(), fromLine })}
          >
            Resume from line{fromLine >= 1 ? ` ${fromLine}` : ""}…
          </button>
        </div>
      </details>
    </>
  );
}

function Console() {
  const list = useRef<HTMLDivElement>(null);
  const text = useSignal("");
  useEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [log.value]);
  const submit = (event: Event): void => {
    event.preventDefault();
    sendRequest("type", { text: text.value });
    text.value = "";
  };
  return (
    <section class="console">
      <h2>Console</h2>
      <div role="log" ref={list}>
        {log.value.join("\n")}
      </div>
      <form onSubmit={submit}>
        <input
          aria-label="Command"
          placeholder="G-code or $ command"
          disabled={!machine.value.connection}
          autocomplete="off"
          spellcheck={false}
          value={text.value}
          onInput={({ currentTarget }) => {
            text.value = currentTarget.value;
          }}
        />
      </form>
    </section>
  );
}

export function RunPanel() {
  const { run, ready } = machine.value;
  return (
    <aside class="panel right" aria-label="Program">
      <section class="run">
        <h2>Program</h2>
        {run ? <Running run={run} /> : ready ? <Ready ready={ready} /> : <Idle />}
      </section>
      <Overrides />
      <Console />
    </aside>
  );
}
