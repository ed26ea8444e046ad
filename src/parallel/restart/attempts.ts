import type { TextFormat } from "../../columns/text/inference-state.js";
import type { Warning } from "../../errors/warning.js";
import { type ErrorCode, WeirError } from "../../errors/weir-error.js";
import type { Reliance } from "../../inference/commit.js";
import { type TrackedColumn, Tracker } from "../../inference/tracker.js";
import { Context } from "../../stream/context/context.js";
import { Source } from "../../stream/node/source.js";
import { Stage } from "../../stream/node/stage.js";
import type { Output, SinkPlan } from "../../stream/operator.js";
import { HeldOutput } from "../../stream/output/held-output.js";
import { Job, type JobHistory, type RunOptions } from "../job.js";
import { isRestartable } from "./restartable.js";
import { survey } from "./survey.js";

/** Output to a stream waits until there is this much of it, or until this much input has been read. */
const MOST_HELD = 8 << 20;
const MOST_READ = 64 << 20;

/** After this many restarts, one pass to find the final types is cheaper than more guesses. */
const RESTARTS_BEFORE_SURVEY = 2;
/** Types only widen, so restarts end by themselves, unless a file changes while it is read. */
const MOST_RESTARTS = 8;

/** The errors that might not occur under a wider type. */
const SETTLED_BY_TYPE: readonly ErrorCode[] = [
  "TYPE_MISMATCH",
  "BAD_VALUE",
  "OVERFLOW",
  "MISSING_KEY",
  "DUPLICATE_KEY",
];

/**
 * Runs a job, and starts it over when a column widens after a stage has committed to its type. That gives exactly the
 * result that the odd value would have given in row 1. It is possible only until something has left the job, so output
 * and warnings wait while a committed column may yet widen.
 */
export class Attempts implements JobHistory {
  /** Outlives the attempts. */
  private readonly context = new Context();
  private readonly sources = new Map<unknown, { source: Source; tracker: Tracker }>();
  private readonly committed = new Set<TrackedColumn>();
  private readonly compared = new Set<TrackedColumn>();
  private readonly surveyed = new Set<TrackedColumn>();
  private readonly reported = new Map<object, Set<string>>();
  private readonly heldWarnings: (() => void)[] = [];
  /** The job's output, if bytes that are written to it cannot be taken back. */
  private stream: HeldOutput | undefined;
  private isRestartable: boolean;
  private isAbandoned = false;
  private bytesRead = 0;

  constructor(
    stages: readonly unknown[],
    private readonly options: RunOptions,
  ) {
    this.isRestartable = isRestartable(stages, options?.params);
    for (const stage of this.isRestartable ? stages : []) {
      const source = stage instanceof Stage ? stage.plan.side : stage;
      if (source instanceof Source) this.sources.set(stage, { source, tracker: new Tracker(() => this.isRestartable) });
    }
  }

  async run<Result>(attempt: (job: Job) => Promise<Result>): Promise<Result> {
    const inJob = <Value>(work: (job: Job) => Promise<Value>) => {
      const job = new Job(this.options, this);
      return job.supervise(() => work(job));
    };
    try {
      for (let restarts = 0; ; restarts++) {
        if (restarts === MOST_RESTARTS) this.settle();
        try {
          const result = await inJob(attempt);
          this.settle();
          return result;
        } catch (error) {
          if (!this.isRestartable || !(await inJob((job) => this.recovers(error, restarts, job)))) throw error;
        }
      }
    } finally {
      this.context.close();
    }
  }

  /** Opens the output of an attempt. A staged file is discarded with its attempt, but a stream is opened only once. */
  async open(plan: SinkPlan, job: Job): Promise<Output> {
    if (this.stream === undefined) {
      const context = this.context.child(job.context.settings);
      const output = await plan.open(context);
      if (output.isStaged) {
        job.context.onClose(() => context.close());
        return output;
      }
      this.stream = new HeldOutput(output);
    }
    const { stream } = this;
    return {
      write: (bytes) => {
        stream.hold(bytes);
        return this.mayHold(stream) ? undefined : this.release();
      },
      commit: () => stream.release().then(() => stream.output.commit()),
    };
  }

  /** Rules out further restarts, and delivers the held warnings. */
  settle(): void {
    this.isRestartable = false;
    for (const report of this.heldWarnings.splice(0)) report();
  }

  trackerOf(stage: unknown): Tracker | undefined {
    return this.sources.get(stage)?.tracker;
  }

  onType(shown: TextFormat, reliance: Reliance): void {
    for (const { tracker } of this.isRestartable ? this.sources.values() : []) {
      const column = tracker.columnOf(shown);
      if (column === undefined) continue;
      column.learn(shown);
      if (reliance === "compared") this.compared.add(column);
      this.isAbandoned ||= column.hasWidened;
      if (this.isAbandoned || column.mayWiden) this.committed.add(column);
      if (this.isAbandoned) throw new Error("a column has widened, and the job starts over");
    }
  }

  onRead(bytes: number): void {
    this.bytesRead = bytes;
    // A failure to write surfaces at the next write.
    if (this.stream && this.stream.heldBytes > 0 && !this.mayHold(this.stream)) this.release();
  }

  report(listener: object, { message }: Warning, deliver: () => void): void {
    const once = () => {
      const messages = this.reported.get(listener) ?? new Set();
      if (messages.has(message)) return;
      this.reported.set(listener, messages.add(message));
      deliver();
    };
    if (this.isAtRisk) this.heldWarnings.push(once);
    else once();
  }

  private get isAtRisk(): boolean {
    return this.isRestartable && this.committed.size > 0;
  }

  private mayHold(stream: HeldOutput): boolean {
    return stream.heldBytes === 0 || (this.isAtRisk && stream.heldBytes < MOST_HELD && this.bytesRead < MOST_READ);
  }

  private release(): Promise<void> | undefined {
    this.settle();
    return this.stream?.release();
  }

  /** Whether to restart after an attempt has ended in `error`. If not, the held output and warnings go out first. */
  private async recovers(error: unknown, restarts: number, job: Job): Promise<boolean> {
    const suspects = this.isAbandoned ? [...this.committed] : this.suspectsOf(error);
    if (!this.isAbandoned || restarts >= RESTARTS_BEFORE_SURVEY) await this.survey(suspects, job);
    if (!suspects.some((column) => column.hasWidened)) {
      await this.release()?.catch(() => {});
      return false;
    }
    for (const column of this.columns) column.startOver();
    this.committed.clear();
    this.heldWarnings.length = 0;
    this.stream?.takeBack();
    this.isAbandoned = false;
    return true;
  }

  /** The columns whose final types might prevent an error. */
  private suspectsOf(error: unknown): TrackedColumn[] {
    if (!(error instanceof WeirError && SETTLED_BY_TYPE.includes(error.code))) return [];
    const blamed = this.columns.filter(({ name }) => name === error.column);
    // If the blamed column is certainly text, the error stands unless what it is compared with widens to text too.
    const isText = blamed.length > 0 && blamed.every((column) => !column.mayWiden);
    return [...new Set([...blamed, ...(isText ? this.compared : this.committed)])];
  }

  private async survey(columns: readonly TrackedColumn[], job: Job): Promise<void> {
    const wanted = new Set(columns.filter((column) => !this.surveyed.has(column)));
    for (const { source, tracker } of this.sources.values()) {
      await survey(
        source,
        tracker,
        tracker.columns.filter((column) => wanted.has(column)),
        job,
      );
    }
    for (const column of wanted) this.surveyed.add(column);
  }

  private get columns(): TrackedColumn[] {
    return [...this.sources.values()].flatMap(({ tracker }) => tracker.columns);
  }
}
