/** Opens a port to a controller over a serial device or TCP, or to the virtual controller. */

import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { ReadlineParser } from "@serialport/parser-readline";
import type { Port } from "../controller/connection/port.js";
import { VirtualPort } from "../controller/virtual/port.js";
import { InputError } from "../core/errors.js";
import type { Machine } from "../tooling/machine.js";

const DEFAULT_BAUD = 115200;
const TELNET_PORT = 23;
/** A TCP connection must be established within this many milliseconds. */
const CONNECT_TIMEOUT = 5000;

/** Opens a port. `address` is the path of a serial device, or `tcp://host:port`. */
export function openPort(address: string, baud = DEFAULT_BAUD): Promise<Port> {
  return /^tcp:/i.test(address) ? openSocket(address) : openSerial(address, baud);
}

/** The surface that the virtual probe touches: a slightly tilted board about 4 mm below machine zero. */
const virtualSurface = (x: number, y: number): number => -4 + 0.002 * x - 0.001 * y;

/** Like `openPort`, but the address `virtual` opens a model of the machine that runs at `speed` times real time. */
export async function openPortOrVirtual(
  address: string,
  profile: Machine,
  baud = profile.baud,
  speed = 1,
): Promise<Port> {
  return address === "virtual"
    ? new VirtualPort(profile, { speed, surface: virtualSurface, resetsOnOpen: false })
    : openPort(address, baud);
}

function portFromStream(stream: Duplex, close: () => Promise<void>): Port {
  let received = 0;
  return {
    write: (bytes) => void (stream.writable && stream.write(Buffer.from(bytes, "latin1"))),
    listen(onLine, onClose) {
      stream.on("data", (chunk: Buffer) => {
        received += chunk.length;
      });
      stream.pipe(new ReadlineParser({ delimiter: "\n", encoding: "latin1" })).on("data", onLine);
      for (const event of ["close", "error", "end"]) stream.on(event, onClose);
    },
    get received() {
      return received;
    },
    close,
  };
}

/**
 * Explains why a serial port will not open, and what to do. The serial library gives no error code, so this matches the
 * operating system's text.
 */
export function explainOpenFailure(path: string, reason: string): string {
  if (/lock|busy|temporarily unavailable|access denied/i.test(reason)) {
    return `${path} is in use; close any other sender or serial monitor that has it open`;
  }
  if (/permission denied/i.test(reason)) {
    return `no permission to open ${path}; on Linux, add yourself to its group (sudo usermod -aG dialout $USER) and log in again`;
  }
  if (/no such file|not found/i.test(reason))
    return `there is no port ${path}; check the cable, and see "hodocam ports" for what is connected`;
  return `cannot open ${path} as a serial port: ${reason}`;
}

async function openSerial(path: string, baudRate: number): Promise<Port> {
  const { SerialPort } = await import("serialport");
  // Leaving DTR high on closing stops most Arduinos from resetting, and losing their position, when the port is next
  // opened.
  const serial = new SerialPort({ path, baudRate, autoOpen: false, hupcl: false });
  await new Promise<void>((resolve, reject) =>
    serial.open((error) => (error ? reject(new InputError(explainOpenFailure(path, error.message))) : resolve())),
  );
  return portFromStream(
    serial,
    () => new Promise((resolve) => (serial.isOpen ? serial.close(() => resolve()) : resolve())),
  );
}

async function openSocket(address: string): Promise<Port> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname) throw new InputError(`${address} is not an address like tcp://fluidnc.local:23`);
  const socket = connect({
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port || TELNET_PORT),
    noDelay: true,
    timeout: CONNECT_TIMEOUT,
  });
  await new Promise<void>((resolve, reject) => {
    const fail = (reason: string): void => {
      socket.destroy();
      reject(
        new InputError(
          `cannot connect to ${address} (${reason}); check the address, and that the controller has telnet turned on`,
        ),
      );
    };
    socket.once("connect", resolve);
    socket.once("timeout", () => fail("no answer"));
    socket.once("error", (error: NodeJS.ErrnoException) => fail(error.code ?? error.message));
  });
  socket.setTimeout(0);
  return portFromStream(socket, async () => void socket.destroy());
}

export interface PortInfo {
  readonly path: string;
  readonly description: string;
}

/** Lists this computer's serial devices, with USB devices first. */
export async function listPorts(): Promise<PortInfo[]> {
  const { SerialPort } = await import("serialport");
  // On Linux the list comes from udev, which a container may lack.
  const found = await SerialPort.list().catch((error: Error) => {
    throw new InputError(`cannot list the serial ports (${error.message}); you can still give a port by its path`);
  });
  return found
    .sort((a, b) => Number(!a.vendorId) - Number(!b.vendorId))
    .map(({ path, manufacturer, vendorId, productId }) => ({
      path,
      description: [manufacturer, vendorId && `USB ${vendorId}:${productId}`].filter(Boolean).join(", "),
    }));
}
