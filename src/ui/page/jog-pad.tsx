/**
 * Jogging with buttons and keys. A continuous jog needs regular keep-alive messages, so it ends when the key is
 * released, the focus is lost or the page is closed.
 */

import { type Signal, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { JOG_KEEPALIVE_INTERVAL } from "../protocol.js";
import { sendRequest, showError } from "./draft.js";
import { axes, isFree, machine } from "./machine.js";
import { ask } from "./socket.js";

/** `axis` is an index into the machine's axes. */
type JogDirection = readonly [axis: number, sense: 1 | -1];

const KEYS: Readonly<Record<string, JogDirection | undefined>> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
  PageDown: [2, -1],
  PageUp: [2, 1],
};

/** The step sizes in millimetres. With 0, the machine moves for as long as the key is held. */
const STEPS = [0, 0.1, 1, 10];
const FEEDS = [100, 500, 1000, 3000];

const step = signal(0);
const feed = signal(1000);
let keepAlive: ReturnType<typeof setInterval> | undefined;

const currentStep = (): number => step.value || (machine.value.connection?.canJog === false ? 1 : 0);

function startJog([index, sense]: JogDirection): void {
  const axis = axes.value[index];
  if (!isFree.value || machine.value.busy || keepAlive) return;
  if (currentStep() > 0) {
    sendRequest("step", { axis, by: sense * currentStep(), feed: feed.value });
    return;
  }
  keepAlive = setInterval(() => ask("keepJogging", {}).catch(endJog), JOG_KEEPALIVE_INTERVAL);
  ask("jog", { axis, sense, feed: feed.value }).catch((error) => {
    endJog();
    if (error.faultKind !== "stopped") showError(error);
  });
}

function endJog(): void {
  if (!keepAlive) return;
  clearInterval(keepAlive);
  keepAlive = undefined;
  sendRequest("endJog", {});
}

function JogButton({ direction }: { direction: JogDirection }) {
  const name = `${axes.value[direction[0]].toUpperCase()}${direction[1] > 0 ? "+" : "−"}`;
  return (
    <button
      type="button"
      style={{ gridArea: `${"xyzw"[direction[0]]}${direction[1] > 0 ? "up" : "down"}` }}
      aria-label={`Jog ${name}`}
      disabled={!isFree.value}
      onPointerDown={(event) => event.button === 0 && startJog(direction)}
      onPointerLeave={endJog}
      onKeyDown={(event) => !event.repeat && (event.key === " " || event.key === "Enter") && startJog(direction)}
    >
      {name}
    </button>
  );
}

interface ChoiceProps {
  readonly label: string;
  readonly unit: string;
  readonly sizes: readonly number[];
  readonly value: number;
  readonly target: Signal<number>;
}

/**
 * These are buttons because a drop-down list would take the next arrow key, and change the size without the user
 * noticing.
 */
function Choice({ label, unit, sizes, value, target }: ChoiceProps) {
  return (
    <fieldset class="segments" aria-label={label}>
      <span>
        {label} <small>{unit}</small>
      </span>
      {sizes.map((size) => (
        <button
          type="button"
          key={size}
          aria-pressed={size === value}
          onClick={() => {
            target.value = size;
          }}
        >
          {size || "Held"}
        </button>
      ))}
    </fieldset>
  );
}

export function JogPad() {
  useEffect(() => {
    const down = (event: KeyboardEvent): void => {
      const direction = KEYS[event.key];
      if (
        !direction ||
        event.altKey ||
        event.ctrlKey ||
        event.metaKey ||
        (event.target as Element).closest("input, select, textarea, canvas")
      )
        return;
      event.preventDefault();
      if (!event.repeat) startJog(direction);
    };
    const ended = new AbortController();
    addEventListener("keydown", down, ended);
    for (const ending of ["keyup", "pointerup", "pointercancel", "blur", "pagehide", "visibilitychange", "contextmenu"])
      addEventListener(ending, endJog, ended);
    return () => {
      ended.abort();
      endJog();
    };
  }, []);
  return (
    <div class="jog">
      <div class={axes.value.length > 3 ? "pad towers" : "pad"} title="The arrow keys, Page Up and Page Down jog too">
        {axes.value.flatMap((axis, i) =>
          ([-1, 1] as const).map((sense) => <JogButton key={axis + sense} direction={[i, sense]} />),
        )}
      </div>
      <Choice label="Step" unit="mm" sizes={STEPS} value={currentStep()} target={step} />
      <Choice label="Speed" unit="mm/min" sizes={FEEDS} value={feed.value} target={feed} />
    </div>
  );
}
