import { createRequire } from "node:module";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { advise } from "../../errors/advice.js";
import { asError, WeirError } from "../../errors/weir-error.js";
import { Arena } from "../../kernels/arena.js";
import { helpers, type KernelTask } from "../../kernels/call.js";
import { heap } from "../../kernels/heap.js";
import type { Birth, FromThread, Report, ToThread } from "./protocol.js";
import { startUp, takeSpare } from "./start-up.js";
import { WORKER_OPTIONS } from "./worker-options.js";

/** The worker threads of one job. They run copies of its fragments, and take parts of its large kernel calls. */
export class ThreadPool {
  readonly threads: Thread[] = [];
  private readonly listeners: ((report: Report, thread: Thread) => void)[] = [];
  private readonly sleepers: (() => void)[] = [];
  private failure: WeirError | undefined;

  /** Threads take a while to start, so they may be started before their work is known. */
  constructor(count: number) {
    const loading = new Int32Array(new SharedArrayBuffer(4)).fill(count);
    for (let left = count; left > 0; left--) {
      const owner = heap().newOwner();
      const worker = owner && (takeSpare() ?? newWorker());
      if (!worker) break;
      this.threads.push(this.start(worker, { owner, loading, flags: startUp.flags }));
    }
  }

  /** Gives a new fragment its number, under which its reports reach `listener`. */
  register(listener: (report: Report, thread: Thread) => void): number {
    return this.listeners.push(listener) - 1;
  }

  /** Resolves when any thread has reported. A thread that dies makes it reject, so that nothing waits for good. */
  async news(): Promise<void> {
    this.throwIfFailed();
    await new Promise<void>((resolve) => this.sleepers.push(resolve));
    this.throwIfFailed();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  close(): void {
    for (const thread of this.threads.splice(0)) thread.stop();
  }

  private start(worker: Worker, birth: Omit<Birth, "engine">): Thread {
    const wake = () => {
      for (const sleeper of this.sleepers.splice(0)) sleeper();
    };
    const thread: Thread = new Thread(
      worker,
      birth,
      (message) => {
        this.listeners[message.fragment](message.report, thread);
        wake();
      },
      (cause) => {
        const reason = `a worker thread died: ${asError(cause).message}. Try ${advise("threads", 1)}, or a smaller ${advise("memory")}.`;
        this.failure ??= new WeirError("WORKER", reason, { cause });
        wake();
      },
    );
    return thread;
  }
}

/** `undefined` where a bundler has left the file behind, so that the job runs on one thread. */
function newWorker(): Worker | undefined {
  let entry: string;
  try {
    entry = createRequire(import.meta.url).resolve("#thread");
  } catch {
    return undefined;
  }
  return new Worker(entry, { ...WORKER_OPTIONS, env: SHARE_ENV });
}

export class Thread {
  private readonly heap = heap();

  /** Keeps the heap from being dropped as idle. */
  private readonly anchor = new Arena();
  private readonly help = (task: KernelTask) => this.post({ task });

  constructor(
    private readonly worker: Worker,
    private readonly birth: Omit<Birth, "engine">,
    onMessage: (message: FromThread) => void,
    onDeath: (cause: unknown) => void,
  ) {
    this.anchor.reserve(0);
    this.worker.ref();
    this.worker.postMessage({ ...birth, engine: this.heap.engine } satisfies Birth);
    this.worker
      .on("message", onMessage)
      .on("messageerror", onDeath)
      .on("error", onDeath)
      .on("exit", (code) => onDeath(`it ended with status ${code}`));
    helpers.add(this.help);
  }

  post(message: ToThread): void {
    this.worker.postMessage(message);
  }

  stop(): void {
    helpers.delete(this.help);
    this.heap
      .reclaim(this.birth.owner, this.worker.removeAllListeners("exit").terminate())
      .then(() => this.anchor.release());
  }
}
