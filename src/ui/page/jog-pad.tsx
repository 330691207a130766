/** Jogging by buttons and keys. A held jog lives on a pulse, so it ends with the key, the focus or the page. */
import { type Signal, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { JOG_PULSE } from "../protocol.js";
import { complain, order } from "./draft.js";
import { axes, isFree, machine } from "./machine.js";
import { ask } from "./socket.js";

/** The axis is given by its place among the machine's. */
type Way = readonly [axis: number, sense: 1 | -1];

const KEYS: Readonly<Record<string, Way | undefined>> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
  PageDown: [2, -1],
  PageUp: [2, 1],
};

/** Millimetres; 0 is for as long as the key is held. */
const STEPS = [0, 0.1, 1, 10];
const FEEDS = [100, 500, 1000, 3000];

const step = signal(0);
const feed = signal(1000);
let pulse: ReturnType<typeof setInterval> | undefined;

const stepNow = (): number => step.value || (machine.value.connection?.canJog === false ? 1 : 0);

function press([index, sense]: Way): void {
  const axis = axes.value[index];
  if (!isFree.value || machine.value.busy || pulse) return;
  if (stepNow() > 0) {
    order("step", { axis, by: sense * stepNow(), feed: feed.value });
    return;
  }
  pulse = setInterval(() => ask("keepJogging", {}).catch(release), JOG_PULSE);
  ask("jog", { axis, sense, feed: feed.value }).catch((error) => {
    release();
    if (error.faultKind !== "stopped") complain(error);
  });
}

function release(): void {
  if (!pulse) return;
  clearInterval(pulse);
  pulse = undefined;
  order("endJog", {});
}

function JogButton({ way }: { way: Way }) {
  const name = `${axes.value[way[0]].toUpperCase()}${way[1] > 0 ? "+" : "−"}`;
  return (
    <button
      type="button"
      style={{ gridArea: `${"xyzw"[way[0]]}${way[1] > 0 ? "up" : "down"}` }}
      aria-label={`Jog ${name}`}
      disabled={!isFree.value}
      onPointerDown={(event) => event.button === 0 && press(way)}
      onPointerLeave={release}
      onKeyDown={(event) => !event.repeat && (event.key === " " || event.key === "Enter") && press(way)}
    >
      {name}
    </button>
  );
}

interface ChoiceProps {
  readonly label: string;
  readonly unit: string;
  readonly sizes: readonly number[];
  readonly now: number;
  readonly kept: Signal<number>;
}

/** Buttons and not a list, which would take the next arrow key for itself and change the size unseen. */
function Choice({ label, unit, sizes, now, kept }: ChoiceProps) {
  return (
    <fieldset class="segments" aria-label={label}>
      <span>
        {label} <small>{unit}</small>
      </span>
      {sizes.map((size) => (
        <button
          type="button"
          key={size}
          aria-pressed={size === now}
          onClick={() => {
            kept.value = size;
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
      const way = KEYS[event.key];
      if (
        !way ||
        event.altKey ||
        event.ctrlKey ||
        event.metaKey ||
        (event.target as Element).closest("input, select, textarea, canvas")
      )
        return;
      event.preventDefault();
      if (!event.repeat) press(way);
    };
    const ended = new AbortController();
    addEventListener("keydown", down, ended);
    for (const ending of ["keyup", "pointerup", "pointercancel", "blur", "pagehide", "visibilitychange", "contextmenu"])
      addEventListener(ending, release, ended);
    return () => {
      ended.abort();
      release();
    };
  }, []);
  return (
    <div class="jog">
      <div class={axes.value.length > 3 ? "pad towers" : "pad"} title="The arrow keys, Page Up and Page Down jog too">
        {axes.value.flatMap((axis, i) =>
          ([-1, 1] as const).map((sense) => <JogButton key={axis + sense} way={[i, sense]} />),
        )}
      </div>
      <Choice label="Step" unit="mm" sizes={STEPS} now={stepNow()} kept={step} />
      <Choice label="Speed" unit="mm/min" sizes={FEEDS} now={feed.value} kept={feed} />
    </div>
  );
}
