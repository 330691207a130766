/**
 * The workbench's server. It listens only on the loopback interface, and serves only the page's own files over HTTP.
 * Everything else goes over one WebSocket, which requires the right Host, the page's own Origin, and the token from the
 * printed address.
 */

import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import { inPackage, systemError } from "../node/files.js";
import { SessionFiles } from "./session-files.js";
import { Workbench } from "./workbench.js";

const LOOPBACK = "127.0.0.1";
/** A message may have this many bytes, which allows an upload of about 150 MB. */
const MAX_MESSAGE_BYTES = 200e6;

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>hodocam</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/workbench.css">
<script src="/workbench.js" defer></script>
</head>
<body><noscript>The workbench needs JavaScript.</noscript></body>
</html>
`;

export interface WorkbenchServer {
  /** The address of the page, including its token. */
  readonly address: string;
  /** Stops the machine, and then the server. */
  close(): Promise<void>;
}

export async function openWorkbench({
  file,
  port = 0,
}: {
  file?: string | undefined;
  port?: number | undefined;
} = {}): Promise<WorkbenchServer> {
  const token = randomBytes(24).toString("base64url");
  const assets = new Map<string | undefined, [string, string | Buffer]>([
    ["/", ["text/html", PAGE]],
    ["/workbench.js", ["text/javascript", await readFile(inPackage("dist/workbench.bundle.js"))]],
    ["/workbench.css", ["text/css", await readFile(inPackage("dist/workbench.bundle.css"))]],
  ]);
  const workbench = new Workbench(await SessionFiles.open(file));

  /** Any other host name belongs to another site, even if it resolves to the loopback address. */
  const isSameOrigin = ({ headers: { host, origin }, socket }: IncomingMessage): boolean =>
    [LOOPBACK, "localhost"].some((name) => host === `${name}:${socket.localPort}`) &&
    (origin === undefined || origin === `http://${host}`);
  const hasToken = ({ url }: IncomingMessage): boolean => {
    const [given, wanted] = [url ?? "", `/socket?token=${token}`].map((text) => Buffer.from(text));
    return given.length === wanted.length && timingSafeEqual(given, wanted);
  };

  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const server = createServer((request, response) => {
    const asset = assets.get(request.url);
    if (!isSameOrigin(request) || !asset || request.method !== "GET") {
      response.writeHead(isSameOrigin(request) ? 404 : 403).end();
      return;
    }
    response.writeHead(200, {
      "Content-Type": `${asset[0]}; charset=utf-8`,
      "Content-Security-Policy": `default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src ws://${request.headers.host}; frame-ancestors 'none'`,
      "Cross-Origin-Resource-Policy": "same-origin",
      "Referrer-Policy": "no-referrer",
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-store",
    });
    response.end(asset[1]);
  }).on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    if (isSameOrigin(request) && request.headers.origin && hasToken(request))
      sockets.handleUpgrade(request, socket, head, (client) => void workbench.accept(client));
    else socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
  });

  const close = async (): Promise<void> => {
    await workbench.close();
    for (const client of sockets.clients) client.terminate();
    server.close();
    server.closeAllConnections();
  };
  await once(server.listen(port, LOOPBACK), "listening").catch(async (error) => {
    await close();
    throw systemError(`listen on port ${port}`, error);
  });
  return { address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/#${token}`, close };
}
