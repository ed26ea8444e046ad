import type { EventEmitter } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { TextFormat } from "../columns/text/inference-state.js";
import { checkOptions, wholeNumber } from "../errors/options.js";
import type { Warning } from "../errors/warning.js";
import { badOption } from "../errors/weir-error.js";
import type { Reliance } from "../inference/commit.js";
import { Guard } from "../inference/guard.js";
import type { Tracker } from "../inference/tracker.js";
import { Context } from "../stream/context/context.js";
import { MemoryBudget, parseSize, processBudget } from "../stream/context/memory.js";

export interface RunOptions {
  /** The most threads to use, this one included. By default one for each core, up to 8, once the input proves large. */
  readonly threads?: number;
  /** What the stages may hold between them before they spill, in bytes or as in `"256MB"`. */
  readonly memory?: number | string;
  /** The folder for spilled data. With `cluster`, one that every worker sees under the same path. */
  readonly scratch?: string;
  /** The most rows in a batch. */
  readonly batchSize?: number;
  /** The values of `$name` in expressions. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** The URL of a Redis server, as in `redis://queue.internal:6379`, whose workers run the job. */
  readonly cluster?: string;
  /** @internal The bytes in a block of text. Setting it also starts threads at once, however small the input. */
  readonly blockSize?: number;
  /** @internal The bytes at the start of a text from which types are first inferred. */
  readonly headSize?: number;
  /** @internal False runs the stages just as they were given. */
  readonly optimize?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (warning: Warning) => void;
}

/** How much of the input has been read. */
export interface Progress {
  readonly bytes: number;
  /** `undefined` for a pipe. */
  readonly totalBytes: number | undefined;
  readonly rows: number;
}

const RUN_OPTIONS = [
  "threads",
  "memory",
  "scratch",
  "batchSize",
  "params",
  "cluster",
  "blockSize",
  "headSize",
  "optimize",
  "signal",
  "onProgress",
  "onWarning",
] as const;

/** Each thread costs memory outside the budget, so a small budget takes fewer of them. */
const BUDGET_PER_THREAD = 32 * 2 ** 20;

/** The state that survives a restart of a job. */
export interface JobHistory {
  /** The tracker of a source, or of a stage's second input. */
  trackerOf(stage: unknown): Tracker | undefined;
  /** Called with what the guard learns of a column. Throws to restart the job. */
  onType(shown: TextFormat, reliance: Reliance): void;
  /** Called with the bytes of input that this attempt has read. */
  onRead(bytes: number): void;
  /** Calls `deliver` once no restart can void the warning, unless `listener` has had it already. */
  report(listener: object, warning: Warning, deliver: () => void): void;
}

/** One attempt at a call of `run`: its settings, its progress, and its end. */
export class Job {
  readonly context: Context;
  readonly threads: number;
  private readonly progress: { -readonly [Key in keyof Progress]: Progress[Key] } = {
    bytes: 0,
    totalBytes: undefined,
    rows: 0,
  };
  private due = Date.now() + 20;
  /** Asynchronous clean-ups. They must not fail, nor take long. */
  readonly asyncCleanUps: (() => Promise<void>)[] = [];
  private readonly over = new AbortController();

  constructor(
    readonly options: RunOptions,
    private readonly history: JobHistory,
  ) {
    checkOptions("run", options, RUN_OPTIONS);
    const { memory, batchSize, blockSize, headSize, scratch, params, onWarning } = options;
    const budget = memory === undefined ? processBudget() : new MemoryBudget(parseSize(memory));
    const affordable = Math.min(availableParallelism(), 8, Math.ceil(budget.limit / BUDGET_PER_THREAD));
    this.threads = wholeNumber("threads", options.threads ?? affordable, 1);
    const size = batchSize === undefined ? undefined : wholeNumber("batchSize", batchSize, 1);
    if (options.signal !== undefined && typeof options.signal?.aborted !== "boolean") {
      throw badOption("signal must be an AbortSignal, such as controller.signal.");
    }
    this.context = new Context({
      budget,
      scratch,
      batchSize: size,
      blockSize,
      headSize,
      params,
      guard: new Guard((shown, reliance) => history.onType(shown, reliance)),
      onWarning: (warning) => history.report(options, warning, () => onWarning?.(warning)),
    });
  }

  /** Fires when the job ends, for whatever reason. */
  get signal(): AbortSignal {
    return this.over.signal;
  }

  /** Runs `work`, and releases all that it opened. An abort does not wait for it, as it may be reading a silent pipe. */
  async supervise<Result>(work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.options;
    let onAbort = () => {};
    try {
      signal?.throwIfAborted();
      return await new Promise((resolve, reject) => {
        onAbort = () => reject(signal?.reason);
        signal?.addEventListener("abort", onAbort);
        work().then(resolve, reject);
      });
    } finally {
      signal?.removeEventListener("abort", onAbort);
      this.over.abort();
      try {
        this.context.close();
      } finally {
        await Promise.all(this.asyncCleanUps.map((cleanUp) => cleanUp()));
      }
    }
  }

  get isEager(): boolean {
    return this.options.blockSize !== undefined;
  }

  /** Operators are synchronous, so long work must yield now and then, for timers, signals and aborts. */
  get isOverdue(): boolean {
    return Date.now() > this.due;
  }

  async yieldToEvents(): Promise<void> {
    await setImmediate();
    this.throwIfOver();
    this.due = Date.now() + 20;
  }

  /** Stops work that has outlived the job. */
  throwIfOver(): void {
    this.options.signal?.throwIfAborted();
    this.over.signal.throwIfAborted();
  }

  /** The context of one stage, whose warnings go to the job and to the stage's own listeners. */
  contextFor(stage: EventEmitter | undefined): Context {
    return this.context.child({
      ...this.context.settings,
      tracker: this.history.trackerOf(stage),
      onWarning: (warning) => {
        if (stage) this.history.report(stage, warning, () => stage.emit("warning", warning));
        this.context.warn(warning);
      },
    });
  }

  /** The context of the input, whose bytes count as progress. */
  inputContext(source: EventEmitter | undefined): Context {
    const context = this.contextFor(source);
    return context.child({
      ...context.settings,
      onSize: (bytes) => {
        this.progress.totalBytes = bytes;
      },
      onRead: (bytes) => {
        this.progress.bytes += bytes;
      },
    });
  }

  get totalBytes(): number | undefined {
    return this.progress.totalBytes;
  }

  /** Reports that more rows were read. */
  advance(rows: number): void {
    this.throwIfOver();
    this.progress.rows += rows;
    this.history.onRead(this.progress.bytes);
    this.options.onProgress?.({ ...this.progress });
  }
}
