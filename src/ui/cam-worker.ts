/** Sends tasks to the CAM thread one at a time, so that planning never blocks the server or a running job. */

import { Worker } from "node:worker_threads";
import { InputError } from "../core/errors.js";
import { templateOf } from "../core/mentions.js";
import { jobAsWritten } from "../job/job.js";
import { inPackage } from "../node/files.js";
import type { Failure } from "./failure.js";
import type { WorkerMessage, WorkerResult, WorkerTask } from "./worker.js";

interface WorkerRequest {
  readonly task: WorkerTask;
  /** A later request with the same topic supersedes this one. */
  readonly topic: unknown;
  readonly onUpdate: ((json: string) => void) | undefined;
  readonly resolve: (result: WorkerResult) => void;
  readonly reject: (error: Error) => void;
}

const SUPERSEDED: WorkerResult = { json: "null" };

/**
 * A superseded task may run on for this many milliseconds before its thread is replaced. A new thread starts with no
 * optimised code, so it is quicker to wait for a short task.
 */
const SUPERSEDED_TIMEOUT = 1500;

export class CamWorker {
  private worker = this.start();
  private queue: WorkerRequest[] = [];
  private current: WorkerRequest | undefined;
  private deadline: NodeJS.Timeout | undefined;

  run(task: WorkerTask, topic: unknown = {}, onUpdate?: (json: string) => void): Promise<WorkerResult> {
    return new Promise((resolve, reject) => {
      for (const request of this.queue) if (request.topic === topic) request.resolve(SUPERSEDED);
      this.queue = [
        ...this.queue.filter((request) => request.topic !== topic),
        { task, topic, onUpdate, resolve, reject },
      ];
      if (this.current?.topic === topic)
        this.deadline ??= setTimeout(() => this.restart(SUPERSEDED), SUPERSEDED_TIMEOUT);
      this.runNext();
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.deadline);
    await this.worker.removeAllListeners().terminate();
  }

  private start(): Worker {
    return new Worker(inPackage("dist/ui/worker.js"), { resourceLimits: { maxYoungGenerationSizeMb: 192 } })
      .on("message", (message: WorkerMessage) =>
        "update" in message ? this.current?.onUpdate?.(message.update) : this.finish(message),
      )
      .on("error", (error) => this.restart({ failure: { message: `the job could not be planned: ${error.message}` } }));
  }

  private restart(outcome: WorkerResult | { failure: Failure }): void {
    void this.close();
    this.worker = this.start();
    this.finish(outcome);
  }

  private finish(outcome: WorkerResult | { failure: Failure }): void {
    clearTimeout(this.deadline);
    if ("failure" in outcome)
      this.current?.reject(
        Object.assign(new InputError(templateOf(outcome.failure)), { warnings: outcome.failure.warnings ?? [] }),
      );
    else this.current?.resolve(outcome);
    this.current = this.deadline = undefined;
    this.runNext();
  }

  private runNext(): void {
    if (this.current) return;
    this.current = this.queue.shift();
    // A copy of a parsed job would forget which keys were given, so the thread gets it as written.
    if (this.current) this.worker.postMessage({ ...this.current.task, job: jobAsWritten(this.current.task.job) });
  }
}
