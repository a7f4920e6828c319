// Jobs for gramkit, done one after another in a worker. The page has several lanes, so that a slow job holds up
// only those of its own kind.
import type { Job, Reply } from "./module";
import { unpack } from "./unpack";

/** web/build.js puts the bundle of worker.ts here. */
declare const WORKER_SOURCE: string;

/** A job that is no longer wanted may go on for this many milliseconds. Most end sooner than a new worker starts. */
const GRACE = 300;

/** The module has trapped, or its worker has died. */
export class Trap extends Error {}

interface Task {
  job: Job;
  resolve(reply: Reply): void;
  reject(reason: unknown): void;
}

const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
const compileModule = async () => WebAssembly.compile(await unpack("module").arrayBuffer());
let compiled: Promise<WebAssembly.Module> | undefined;

export class Lane {
  #worker: Worker | undefined;
  #waiting: Task[] = [];
  #running: Task | undefined;

  /** Fails with a `Trap`, or with the reason of the signal. */
  async run(job: Job, signal?: AbortSignal): Promise<Reply> {
    const module = await (compiled ??= compileModule()).catch((error: unknown) => {
      throw new Trap(`gramkit cannot start in this browser: ${String(error)}`);
    });
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const task = { job, resolve, reject };
      signal?.addEventListener("abort", () => this.#abandon(module, task, signal.reason));
      this.#waiting.push(task);
      this.#startNext(module);
    });
  }

  #abandon(module: WebAssembly.Module, task: Task, reason: unknown): void {
    task.reject(reason);
    this.#waiting = this.#waiting.filter((other) => other !== task);
    if (this.#running !== task) return;
    setTimeout(() => {
      if (this.#running === task) this.#restart(module);
    }, GRACE);
  }

  #restart(module: WebAssembly.Module): void {
    this.#worker?.terminate();
    this.#worker = this.#running = undefined;
    this.#startNext(module);
  }

  #startNext(module: WebAssembly.Module): void {
    if (this.#running) return;
    this.#running = this.#waiting.shift();
    if (this.#running) (this.#worker ??= this.#startWorker(module)).postMessage(this.#running.job);
  }

  #startWorker(module: WebAssembly.Module): Worker {
    const worker = new Worker(workerAddress);
    worker.postMessage(module);
    worker.onmessage = ({ data }: MessageEvent<Reply | string>) => {
      if (worker !== this.#worker) return;
      if (typeof data === "string") this.#running?.reject(new Trap(data));
      else this.#running?.resolve(data);
      this.#running = undefined;
      this.#startNext(module);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#running?.reject(new Trap("gramkit's worker has failed."));
      this.#restart(module);
    };
    return worker;
  }
}
