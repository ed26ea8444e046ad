import { createRequire } from "node:module";
import { SHARE_ENV, Worker } from "node:worker_threads";
import type { Batch } from "../../columns/batch/batch.js";
import { advise } from "../../errors/advice.js";
import { asError, WeirError } from "../../errors/weir-error.js";
import type { Block } from "../../stream/source-plan.js";
import type { Outcome } from "../lead.js";
import { OrderWriter, received } from "../messages.js";
import type { Report, Request, Setup } from "./protocol.js";

/** The outcomes of one piece, as they become known. `undefined` says that the next has not arrived yet. */
export type Ticket = () => Outcome | undefined;

/** A thread is sent pieces ahead, so that it does not idle while the main one is busy with a piece of its own. */
const PIECES_AHEAD = 3;

/** Worker threads that each run a copy of one lead. */
export class ThreadPool {
  private readonly threads: Thread[];
  private failure: WeirError | undefined;
  private wake: (() => void) | undefined;

  /** Threads take a while to start, so they may be started before their work is known. */
  constructor(count: number) {
    const onNews = (failure?: WeirError) => {
      this.failure ??= failure;
      this.wake?.();
    };
    const entry = threadEntry();
    this.threads = entry === undefined ? [] : Array.from({ length: count }, () => new Thread(entry, onNews));
  }

  /** Tells `count` of the threads what they will run, and stops the others. */
  assign(count: number, setup: Setup): void {
    for (const thread of this.threads.splice(count)) thread.stop();
    for (const thread of this.threads) thread.assign(setup);
  }

  get isStarting(): boolean {
    return this.threads.some((thread) => thread.state === "starting");
  }

  /** Gives a piece to the least busy thread. `undefined` if none has room, or the piece cannot travel. */
  offer(piece: Batch | Block, index: number): Ticket | undefined {
    if (this.failure) throw this.failure;
    const idle = this.threads.filter((thread) => thread.state === "able" && thread.pieces < PIECES_AHEAD);
    return idle.sort((a, b) => a.pieces - b.pieces)[0]?.send(piece, index);
  }

  /** One ticket for the last outcomes of each thread that has had work. */
  drain(): Ticket[] {
    return this.threads.filter((thread) => thread.hasWorked).map((thread) => thread.request({ kind: "drain" }));
  }

  /** Resolves when any thread has reported. A thread that dies makes it reject, so that nothing waits for good. */
  async news(): Promise<void> {
    if (this.failure === undefined) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure;
  }

  close(): void {
    for (const thread of this.threads.splice(0)) thread.stop();
  }
}

/** `undefined` where a bundler has left the file behind, so that the job runs on one thread. */
function threadEntry(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve("#thread");
  } catch {
    return undefined;
  }
}

class Thread {
  state: "starting" | "able" | "unable" = "starting";
  /** Those that it has not finished. */
  pieces = 0;
  hasWorked = false;
  private readonly worker: Worker;
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4));
  /** A thread finishes its pieces in order, and they are used in order, so one queue serves all its tickets. */
  private readonly lots: Extract<Report, { kind: "outcomes" }>[] = [];
  private used = 0;
  private readonly orders = new OrderWriter();

  constructor(entry: string, onNews: (failure?: WeirError) => void) {
    const died = (cause: unknown) => {
      const reason = `a worker thread died: ${asError(cause).message}. Try ${advise("threads", 1)}, or a smaller ${advise("memory")}.`;
      onNews(new WeirError("WORKER", reason, { cause }));
    };
    this.worker = new Worker(entry, { workerData: this.backlog, execArgv: [], env: SHARE_ENV })
      .on("message", (report: Report) => {
        this.receive(report);
        onNews();
      })
      .on("messageerror", died)
      .on("error", died)
      .on("exit", (code) => this.state === "unable" || died(`it ended with status ${code}`));
  }

  assign(setup: Setup): void {
    this.worker.postMessage(setup);
  }

  send(piece: Batch | Block, index: number): Ticket | undefined {
    const order = this.orders.orderFor(piece, index);
    return order && this.request(order);
  }

  request(request: Request): Ticket {
    this.pieces++;
    this.hasWorked = true;
    this.worker.postMessage(request);
    return () => this.next();
  }

  stop(): void {
    this.worker.removeAllListeners("exit").terminate();
  }

  private receive(report: Report): void {
    if (report.kind === "ready") this.state = report.isAble ? "able" : "unable";
    else if (report.kind === "outcomes") {
      this.lots.push(report);
      const last = report.outcomes.at(-1)?.kind;
      if (last === "end" || last === "error") this.pieces--;
    }
  }

  private next(): Outcome | undefined {
    const lot = this.lots.at(0);
    if (lot === undefined) return undefined;
    const outcome = lot.outcomes[this.used++];
    if (this.used === lot.outcomes.length) {
      this.lots.shift();
      this.used = 0;
      Atomics.sub(this.backlog, 0, lot.kilobytes);
      Atomics.notify(this.backlog, 0);
    }
    return received(outcome);
  }
}
