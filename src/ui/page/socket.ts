/** The page's end of the WebSocket. It connects again by itself, and is welcomed anew. */
import { signal } from "@preact/signals";
import type { Push, Reply, Request, RequestKind, Sketch } from "../protocol.js";

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onSketch: ((sketch: Sketch) => void) | undefined;
}

/** Milliseconds. */
const RETRY = 1000;
const GONE = "the page has lost its connection to hodocam";

export const isLost = signal(false);

const pending = new Map<number, Pending>();
let socket: WebSocket | undefined;
let requests = 0;

export function listen(onPush: (push: Push) => void): void {
  socket = new WebSocket(`ws://${location.host}/socket?token=${location.hash.slice(1)}`);
  socket.onopen = () => {
    isLost.value = false;
  };
  socket.onmessage = ({ data }) => {
    const push: Push = JSON.parse(data);
    if (push.kind === "sketch") pending.get(push.id)?.onSketch?.(push.value);
    else if (push.kind !== "reply") onPush(push);
    else {
      if (push.error === undefined) pending.get(push.id)?.resolve(push.value);
      else pending.get(push.id)?.reject(Object.assign(new Error(push.error), push.failure));
      pending.delete(push.id);
    }
  };
  socket.onclose = () => {
    isLost.value = true;
    for (const { reject } of pending.values()) reject(new Error(GONE));
    pending.clear();
    setTimeout(() => listen(onPush), RETRY);
  };
}

export function ask<K extends RequestKind>(
  kind: K,
  value: Request<K>,
  onSketch?: (sketch: Sketch) => void,
): Promise<Reply<K>> {
  return new Promise((resolve, reject) => {
    if (socket?.readyState !== WebSocket.OPEN) throw new Error(GONE);
    pending.set(++requests, { resolve, reject, onSketch });
    socket.send(JSON.stringify({ id: requests, kind, value }));
  });
}
