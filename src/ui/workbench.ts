/** Answers the pages that are open, from the desk, the CAM thread and the machine. */
import { join } from "node:path";
import type { WebSocket } from "ws";
import * as z from "zod";
import { within } from "../core/errors.js";
import { validate } from "../core/validate.js";
import { toolsOf } from "../job/tool-list.js";
import { readJob, readMachine } from "../node/files.js";
import { listPorts } from "../node/transports.js";
import { CamWorker } from "./cam-worker.js";
import { toFailure } from "./failure.js";
import { MachineSession } from "./machine-session.js";
import { type Push, type RawJob, type Request, type RequestKind, requestSchemas } from "./protocol.js";
import type { SessionFiles } from "./session-files.js";
import type { Source } from "./worker.js";

const LOG_LINES = 300;

const envelopeSchema = z.object({ id: z.int(), kind: z.keyof(z.object(requestSchemas)), value: z.unknown() });

/** A result that the CAM thread has written out already. */
class Json {
  constructor(readonly text: string) {}
}

interface Caller {
  readonly client: WebSocket;
  readonly id: number;
  /** Stand for this page's designs and previews, of which only the latest matter. */
  readonly topics: { readonly design: object; readonly preview: object };
}

type Handlers = { [K in RequestKind]: (request: Request<K>, caller: Caller) => unknown };

export class Workbench {
  private readonly clients = new Set<WebSocket>();
  private readonly engine = new CamWorker();
  private edits = 0;
  private readonly log: string[] = [];
  private readonly station = new MachineSession(
    (value) => this.tell({ kind: "machine", value }),
    (value) => {
      if (this.log.push(value) > LOG_LINES) this.log.shift();
      this.tell({ kind: "log", value });
    },
  );

  constructor(private readonly desk: SessionFiles) {}

  async welcome(client: WebSocket): Promise<void> {
    const { desk, station, log } = this;
    const topics = { design: {}, preview: {} };
    client.on("message", (data) => void this.answer(client, String(data), topics));
    client.on("error", () => client.terminate());
    client.on("close", () => {
      this.clients.delete(client);
      station.endJog();
    });
    const machines = (await Promise.all(desk.machines.map(readMachine))).map(({ name, laser }) => ({
      name,
      isLaser: laser,
    }));
    this.clients.add(client);
    this.tell(
      { kind: "welcome", value: { draft: desk.draft, folder: desk.folder, machines, examples: desk.examples, log } },
      [client],
    );
    this.tell({ kind: "machine", value: station.state }, [client]);
  }

  async close(): Promise<void> {
    await this.station.close();
    await Promise.all([this.engine.close(), this.desk.close()]);
  }

  private tell(push: Push, clients: Iterable<WebSocket> = this.clients): void {
    const text = JSON.stringify(push);
    for (const client of clients) client.send(text);
  }

  private async answer(client: WebSocket, text: string, topics: Caller["topics"]): Promise<void> {
    let id = 0;
    try {
      const envelope = validate(envelopeSchema, JSON.parse(text), () => "request");
      id = envelope.id;
      const value = await this.handle(envelope.kind, envelope.value, { client, id, topics });
      client.send(
        `{"kind":"reply","id":${id},"value":${value instanceof Json ? value.text : JSON.stringify(value ?? null)}}`,
      );
    } catch (error) {
      const { message, template, ...rest } = toFailure(error);
      const failure = { ...rest, message: this.desk.reword(message), template: template && this.desk.reword(template) };
      this.tell({ kind: "reply", id, error: failure.message, failure }, [client]);
    }
  }

  private handle<K extends RequestKind>(kind: K, value: unknown, caller: Caller): unknown {
    const request = validate(requestSchemas[kind], value, (path) => path.join(".") || kind) as Request<K>;
    return this.handlers[kind](request, caller);
  }

  /** For what needs only the machine, whatever state the rest of the job is in. */
  private machineJob({ machine }: RawJob) {
    return this.desk.resolve({ machine });
  }

  private sourceOf({ job, name, program }: Pick<Request<"prepare">, "job" | "name" | "program">): Source {
    return program
      ? { job: this.machineJob(job), title: program, program: this.desk.pathOf(program) }
      : { job: this.desk.resolve(job), title: name };
  }

  /** Start must run what the page shows, so a program that was checked before an edit is dropped. */
  private outdate(): void {
    this.edits++;
    this.station.cancel();
  }

  private async prepare(request: Request<"prepare">): Promise<void> {
    const { edits } = this;
    const source = this.sourceOf(request);
    const { json, program = { gcode: "", dangers: [] } } = await this.engine.run({
      kind: "preview",
      ...source,
      isToStream: true,
    });
    const machine = await readMachine(source.job.machine);
    const file = request.program ? join(this.desk.folder, request.program) : this.desk.jobPath(request.name);
    const own = request.program
      ? { isLaser: undefined, tools: [] }
      : { isLaser: machine.laser, tools: toolsOf(source.job, machine) };
    await this.station.prepare(
      { title: source.title, ...program, viewing: json, journal: `${file}.resume.json`, ...own },
      request.fromLine,
    );
    if (edits !== this.edits) this.station.cancel();
  }

  private readonly handlers: Handlers = {
    keep: (draft, { client }) => {
      const [before, after] = [this.desk.draft, draft].map(({ job, program }) => JSON.stringify(program ?? job));
      if (before !== after) this.outdate();
      this.desk.draft = draft;
      this.tell(
        { kind: "draft", value: draft },
        [...this.clients].filter((other) => other !== client),
      );
    },
    upload: async ({ name, base64 }) => {
      const known = await this.desk.upload(name, Buffer.from(base64, "base64"));
      this.outdate();
      return { name: known };
    },
    openJob: ({ name, base64 }) => within(name, () => this.desk.openJob(Buffer.from(base64, "base64"))),
    openExample: ({ name }) => this.desk.openExample(name),
    thumbnail: async ({ name }) =>
      new Json((await this.engine.run({ kind: "thumbnail", job: await readJob(this.desk.examplePath(name)) })).json),
    design: async ({ job, known }, { client, id, topics }) => {
      const onSketch = (json: string): void => client.send(`{"kind":"sketch","id":${id},"value":${json}}`);
      return new Json(
        (await this.engine.run({ kind: "design", job: this.desk.resolve(job), known }, topics.design, onSketch)).json,
      );
    },
    preview: async ({ isToStream, ...request }, { topics }) =>
      new Json(
        (await this.engine.run({ kind: "preview", ...this.sourceOf(request), isToStream }, topics.preview)).json,
      ),
    gcode: async ({ job, isPerTool }) =>
      new Json((await this.engine.run({ kind: "gcode", job: this.desk.resolve(job), isPerTool })).json),
    save: ({ name, job, overwrite }) => this.desk.save(name, job, overwrite),
    ports: () => listPorts().catch(() => []),
    connect: async ({ port, speed, job }) =>
      this.station.connect(port, await readMachine(this.machineJob(job).machine), speed),
    disconnect: () => this.station.disconnect(),
    home: () => this.station.home(),
    unlock: () => this.station.unlock(),
    zero: ({ axes }) => this.station.zero(axes),
    probe: ({ plate }) => this.station.probe(plate),
    step: ({ axis, by, feed }) => this.station.step({ [axis]: by }, feed),
    jog: ({ axis, sense, feed }) => this.station.jog({ [axis]: sense }, feed),
    keepJogging: () => this.station.keepJogging(),
    endJog: () => this.station.endJog(),
    type: ({ text }) => this.station.type(text),
    prepare: (request) => this.prepare(request),
    start: () => this.station.start(),
    cancel: () => this.station.cancel(),
    signal: ({ signal }) => this.station.signal(signal),
    carryOn: () => this.station.carryOn(),
    stop: () => this.station.stop(),
    running: () => new Json(this.station.viewing),
  };
}
