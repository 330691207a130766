/** Starts the workbench for a test, and talks to its server without a browser. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { COMMAND } from "./command.js";

/** Starts `hodocam ui` in a workshop's folder, and ends it with the test. */
export async function startWorkbench({ folder, command = COMMAND }, ...args) {
  const child = spawn(process.execPath, [command, "ui", ...args, "--no-open"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(child, "exit");
  const end = () => child.kill("SIGINT") && ended;
  onTestFinished(end, 60_000);
  const address = String((await once(child.stdout, "data"))[0]).trim();
  const { host, hash, origin } = new URL(address);
  return { address, origin, socket: `ws://${host}/socket?token=${hash.slice(1)}`, end };
}

/** Connects to the server as its page does, and records what the server sends. */
export async function clientOf({ socket, origin }) {
  const client = new WebSocket(socket, { origin });
  onTestFinished(() => client.terminate());
  const seen = { replies: new Map(), log: [] };
  client.on("message", (data) => {
    const push = JSON.parse(data);
    if (push.kind === "reply") seen.replies.set(push.id, push);
    else if (push.kind === "log") seen.log.push(push.value);
    else seen[push.kind] = push.value;
  });
  const until = async (holds) => {
    while (!holds(seen.machine ?? {}, seen)) await once(client, "message");
    return seen.machine;
  };
  let requests = 0;
  const ask = async (kind, value = {}) => {
    const id = ++requests;
    client.send(JSON.stringify({ id, kind, value }));
    await until(() => seen.replies.has(id));
    const reply = seen.replies.get(id);
    if (reply.error) throw Object.assign(new Error(reply.error), { failure: reply.failure });
    return reply.value;
  };
  await until(() => seen.machine);
  return {
    ask,
    until,
    seen,
    close: () => client.close(),
    upload: (name, text) => ask("upload", { name, base64: btoa(text) }),
  };
}
