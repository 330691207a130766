/** Hands tasks to the CAM thread one at a time, so that neither the page nor a running job ever waits for it. */
import { Worker } from "node:worker_threads";
import { InputError } from "../core/errors.js";
import { templateOf } from "../core/mentions.js";
import { jobAsWritten } from "../job/job.js";
import { inPackage } from "../node/files.js";
import type { Failure } from "./failure.js";
import type { Result, Task, WorkerMessage } from "./worker.js";

interface WorkerRequest {
  readonly task: Task;
  /** A later order on the same topic makes this one pointless. */
  readonly topic: unknown;
  readonly onSketch: ((json: string) => void) | undefined;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: Error) => void;
}

const SUPERSEDED: Result = { json: "null" };

/** Milliseconds that a pointless task may run on. A new thread starts cold, so a short one is better waited for. */
const PATIENCE = 1500;

export class CamWorker {
  private worker = this.start();
  private waiting: WorkerRequest[] = [];
  private current: WorkerRequest | undefined;
  private deadline: NodeJS.Timeout | undefined;

  run(task: Task, topic: unknown = {}, onSketch?: (json: string) => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      for (const order of this.waiting) if (order.topic === topic) order.resolve(SUPERSEDED);
      this.waiting = [
        ...this.waiting.filter((order) => order.topic !== topic),
        { task, topic, onSketch, resolve, reject },
      ];
      if (this.current?.topic === topic) this.deadline ??= setTimeout(() => this.restart(SUPERSEDED), PATIENCE);
      this.next();
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.deadline);
    await this.worker.removeAllListeners().terminate();
  }

  private start(): Worker {
    return new Worker(inPackage("dist/ui/worker.js"), { resourceLimits: { maxYoungGenerationSizeMb: 192 } })
      .on("message", (report: WorkerMessage) =>
        "sketch" in report ? this.current?.onSketch?.(report.sketch) : this.finish(report),
      )
      .on("error", (error) =>
        this.restart({ failure: { message: `the job could not be worked out: ${error.message}` } }),
      );
  }

  private restart(outcome: Result | { failure: Failure }): void {
    void this.close();
    this.worker = this.start();
    this.finish(outcome);
  }

  private finish(outcome: Result | { failure: Failure }): void {
    clearTimeout(this.deadline);
    if ("failure" in outcome)
      this.current?.reject(
        Object.assign(new InputError(templateOf(outcome.failure)), { warnings: outcome.failure.warnings ?? [] }),
      );
    else this.current?.resolve(outcome);
    this.current = this.deadline = undefined;
    this.next();
  }

  private next(): void {
    if (this.current) return;
    this.current = this.waiting.shift();
    // A copy of a parsed job would forget which keys were given, so the thread gets it as written.
    if (this.current) this.worker.postMessage({ ...this.current.task, job: jobAsWritten(this.current.task.job) });
  }
}
