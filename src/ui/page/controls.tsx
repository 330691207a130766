/** The left panel of the machine view: connecting, the position, and setting up. */

import { signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { parseLength } from "../../core/quantities.js";
import type { PortInfo } from "../../node/transports.js";
import { job, sendRequest } from "./draft.js";
import { Row } from "./fields.js";
import { JogPad } from "./jog-pad.js";
import { axes, isFree, machine } from "./machine.js";
import { MachineChoice } from "./setup-panel.js";
import { ask } from "./socket.js";

const VIRTUAL_SPEEDS = [1, 5, 20, 100];

const plate = signal("");

function Connect() {
  const ports = useSignal<readonly PortInfo[]>([]);
  const [port, address, speed] = [useSignal("virtual"), useSignal(""), useSignal(1)];
  const refresh = async (): Promise<void> => {
    ports.value = await ask("ports", {}).catch(() => []);
  };
  useEffect(() => void refresh(), []);
  const connect = (event: Event): void => {
    event.preventDefault();
    sendRequest("connect", { port: port.value || address.value.trim(), speed: speed.value, job: job.value });
  };
  return (
    <form onSubmit={connect}>
      <Row label="Port">
        {(id) => (
          <select
            id={id}
            value={port.value}
            onFocus={refresh}
            onChange={({ currentTarget }) => {
              port.value = currentTarget.value;
            }}
          >
            <option value="virtual">Virtual controller</option>
            {ports.value.map(({ path, description }) => (
              <option key={path} value={path}>
                {path} {description}
              </option>
            ))}
            <option value="">Another address…</option>
          </select>
        )}
      </Row>
      {port.value === "" && (
        <Row label="Address">
          {(id) => (
            <input
              id={id}
              required
              placeholder="tcp://host:23"
              value={address.value}
              onInput={({ currentTarget }) => {
                address.value = currentTarget.value;
              }}
            />
          )}
        </Row>
      )}
      {port.value === "virtual" && (
        <Row label="Runs at">
          {(id) => (
            <select
              id={id}
              value={speed.value}
              onChange={({ currentTarget }) => {
                speed.value = Number(currentTarget.value);
              }}
            >
              {VIRTUAL_SPEEDS.map((factor) => (
                <option key={factor} value={factor}>
                  {factor > 1 ? `${factor} × real time` : "real time"}
                </option>
              ))}
            </select>
          )}
        </Row>
      )}
      <MachineChoice />
      <button type="submit" class="primary wide" disabled={!!machine.value.busy}>
        {machine.value.busy ? "Connecting…" : "Connect"}
      </button>
    </form>
  );
}

function Position() {
  const { status } = machine.value;
  return (
    <div class="position">
      {axes.value.map((axis, i) => (
        <div class="line" key={axis}>
          <b>{axis.toUpperCase()}</b>
          <span>
            <output aria-label={`Work ${axis.toUpperCase()}`} aria-live="off">
              {status?.work[i].toFixed(3) ?? "–"}
            </output>
            <small title="Machine position">{status?.machine[i].toFixed(3)}</small>
          </span>
          <button type="button" disabled={!isFree.value} onClick={() => sendRequest("zero", { axes: [axis] })}>
            Zero {axis.toUpperCase()}
          </button>
        </div>
      ))}
    </div>
  );
}

export function Controls() {
  const { connection, status, run } = machine.value;
  const thickness = parseLength(plate.value);
  return (
    <aside class="panel left" aria-label="Machine controls">
      <section>
        <h2>Connection</h2>
        {connection ? (
          <div class="line">
            <span class="name">
              <b>{connection.version}</b> on {connection.port}
            </span>
            <button type="button" disabled={!!run} onClick={() => sendRequest("disconnect", {})}>
              Disconnect
            </button>
          </div>
        ) : (
          <Connect />
        )}
      </section>
      <section>
        <h2>Work position</h2>
        <Position />
        <div class="line even">
          <button type="button" disabled={!isFree.value} onClick={() => sendRequest("home", {})}>
            Home
          </button>
          <button
            type="button"
            class={status?.state === "Alarm" ? "primary" : ""}
            disabled={!isFree.value}
            title="Lift an alarm without homing"
            onClick={() => sendRequest("unlock", {})}
          >
            Unlock
          </button>
          <button type="button" disabled={!isFree.value} onClick={() => sendRequest("zero", { axes: axes.value })}>
            Zero all
          </button>
        </div>
      </section>
      {connection && (
        <>
          <section>
            <h2>Jog</h2>
            <JogPad />
          </section>
          <section hidden={axes.value.length > 3}>
            <h2>Touch plate</h2>
            <Row label="Thickness" unit="mm">
              {(id) => (
                <input
                  id={id}
                  value={plate.value}
                  onInput={({ currentTarget }) => {
                    plate.value = currentTarget.value;
                  }}
                />
              )}
            </Row>
            <button
              type="button"
              class="wide"
              disabled={!isFree.value || thickness === undefined}
              title="Goes down to the plate, and makes its underside Z0"
              onClick={() => sendRequest("probe", { plate: thickness ?? 0 })}
            >
              Probe Z
            </button>
          </section>
        </>
      )}
    </aside>
  );
}
