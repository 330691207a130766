/** The page's end of the WebSocket. It reconnects by itself, and the server then sends its state again. */

import { signal } from "@preact/signals";
import type { DesignUpdate, Reply, Request, RequestKind, ServerMessage } from "../protocol.js";

interface PendingRequest {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onUpdate: ((update: DesignUpdate) => void) | undefined;
}

/** The page waits this many milliseconds before it reconnects. */
const RECONNECT_DELAY = 1000;
const CONNECTION_LOST = "the page has lost its connection to hodocam";

export const isDisconnected = signal(false);

const pending = new Map<number, PendingRequest>();
let socket: WebSocket | undefined;
let requestCount = 0;

export function listen(onMessage: (message: ServerMessage) => void): void {
  socket = new WebSocket(`ws://${location.host}/socket?token=${location.hash.slice(1)}`);
  socket.onopen = () => {
    isDisconnected.value = false;
  };
  socket.onmessage = ({ data }) => {
    const message: ServerMessage = JSON.parse(data);
    if (message.kind === "sketch") pending.get(message.id)?.onUpdate?.(message.value);
    else if (message.kind !== "reply") onMessage(message);
    else {
      if (message.error === undefined) pending.get(message.id)?.resolve(message.value);
      else pending.get(message.id)?.reject(Object.assign(new Error(message.error), message.failure));
      pending.delete(message.id);
    }
  };
  socket.onclose = () => {
    isDisconnected.value = true;
    for (const { reject } of pending.values()) reject(new Error(CONNECTION_LOST));
    pending.clear();
    setTimeout(() => listen(onMessage), RECONNECT_DELAY);
  };
}

export function ask<K extends RequestKind>(
  kind: K,
  value: Request<K>,
  onUpdate?: (update: DesignUpdate) => void,
): Promise<Reply<K>> {
  return new Promise((resolve, reject) => {
    if (socket?.readyState !== WebSocket.OPEN) throw new Error(CONNECTION_LOST);
    pending.set(++requestCount, { resolve, reject, onUpdate });
    socket.send(JSON.stringify({ id: requestCount, kind, value }));
  });
}
