import { tmpdir } from "node:os";
import type { TextFormat } from "../../columns/text/inference-state.js";
import type { Column } from "../../columns/vectors/column.js";
import { portableWarning, spelledWarning, type Warning } from "../../errors/warning.js";
import { type Commit, commitOf, keyOf, type Reliance } from "../../inference/commit.js";
import { Guard } from "../../inference/guard.js";
import type { Tracker } from "../../inference/tracker.js";
import { type Lease, type MemoryBudget, processBudget } from "./memory.js";
import { ScratchFile } from "./scratch-file.js";

/** What the stages of one job share. */
interface Settings {
  readonly budget?: MemoryBudget;
  /** The folder for spilled data. */
  readonly scratch?: string;
  /** The most rows in a batch. */
  readonly batchSize?: number;
  /** The bytes in a block of text. */
  readonly blockSize?: number;
  /** The bytes at the start of a text from which types are first inferred. */
  readonly headSize?: number;
  /** The values of `$name` in expressions. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** The only columns whose values are needed of the source that is read under this context. */
  readonly needed?: readonly string[];
  /** By default the context makes a guard of its own. */
  readonly guard?: Guard;
  /** The type tracker of the source that is read under this context. */
  readonly tracker?: Tracker;
  readonly onWarning?: (warning: Warning) => void;
  /** Called with the size of the input in bytes, where that is known. */
  readonly onSize?: (bytes: number) => void;
  /** Called with the size in bytes of each piece of input that was read. */
  readonly onRead?: (bytes: number) => void;
}

/** What an operator reports beside its results. It is plain data, so that it can come from another thread. */
export type Notice = { readonly warning: Warning } | { readonly commit: Commit };

export const DEFAULT_BATCH_SIZE = 1 << 15;

/** An operator's settings and resources. Closing the context releases them all, however the job ends. */
export class Context {
  readonly budget: MemoryBudget;
  readonly batchSize: number;
  readonly params: Readonly<Record<string, unknown>>;
  isClosed = false;
  /** While set, receives the notices in place of the job, so that they can be replayed later in input order. */
  noticeSink: ((notice: Notice) => void) | undefined;
  private readonly guard: Guard;
  private readonly committed = new Set<string>();
  private readonly warned = new Map<string, Warning>();
  /** The context that this is a `child` of. */
  parent: Context | undefined;
  /** Whether this context is for a preliminary read of the input, which must report nothing. */
  isSilent = false;
  private readonly leases: Lease[] = [];
  private readonly cleanUps = new Set<() => void>();
  private endings: (() => void)[] = [];
  private scratchFile: ScratchFile | undefined;

  constructor(readonly settings: Settings = {}) {
    this.budget = settings.budget ?? processBudget();
    this.batchSize = settings.batchSize ?? DEFAULT_BATCH_SIZE;
    this.params = settings.params ?? {};
    this.guard = settings.guard ?? new Guard();
  }

  /** Reports a warning, unless the same one was reported before. */
  warn(warning: Warning): void {
    if (this.noticeSink) this.noticeSink({ warning: portableWarning(warning) });
    else if (!this.warned.has(warning.message)) {
      this.warned.set(warning.message, warning);
      this.settings.onWarning?.(spelledWarning(warning));
    }
  }

  /**
   * Tells the guard that the current rows depend on the type of a column. Throws if the job must restart or fail.
   * Asking a text column for its type reads its cells, so commit only the columns that the stage looks at.
   */
  commit(name: string, column: Column, reliance: Reliance = "type", detail?: string): void {
    if (this.isSilent) return;
    const commit = commitOf(name, column, reliance, detail);
    const key = keyOf(commit);
    if (this.committed.has(key)) return;
    this.committed.add(key);
    if (this.noticeSink) this.noticeSink({ commit });
    else this.replay({ commit });
  }

  /**
   * Reports a worker's notice, in input order. Each worker warns of the first case it meets, so only one warning is
   * kept for each code and column.
   */
  replay(notice: Notice): void {
    const warning = "commit" in notice ? this.guard.check(this, notice.commit) : notice.warning;
    const isLike = ({ code, column }: Warning) => code === warning?.code && column === warning.column;
    if (warning && ![...this.warned.values()].some(isLike)) this.warn(warning);
  }

  /** A format that a reader has inferred from the head of its input, widened by what the source knows already. */
  tracked(format: TextFormat): TextFormat {
    return this.settings.tracker?.track(format, this.isSilent) ?? format;
  }

  lease(): Lease {
    const lease = this.budget.lease();
    this.leases.push(lease);
    return lease;
  }

  /** One file takes all that is spilled here, so that open files stay bounded. */
  get scratch(): ScratchFile {
    this.scratchFile ??= new ScratchFile(this.settings.scratch ?? tmpdir());
    return this.scratchFile;
  }

  /** Runs `cleanUp` on closing, or at once if that has happened. */
  onClose(cleanUp: () => void): void {
    if (this.isClosed) cleanUp();
    else this.cleanUps.add(cleanUp);
  }

  /** Runs `report` once all that was read has been parsed, also when reading ended early, but not after an error. */
  onEnd(report: () => void): void {
    this.endings.push(report);
  }

  end(): void {
    for (const report of this.endings.splice(0)) report();
  }

  /** A context that can be closed sooner than this one. Its `onEnd` callbacks run when this one ends. */
  child(settings = this.settings): Context {
    const child = new Context(settings);
    const close = () => child.close();
    child.endings = this.endings;
    child.parent = this;
    child.isSilent = this.isSilent;
    child.onClose(() => this.cleanUps.delete(close));
    this.onClose(close);
    return child;
  }

  /** A child that reports nothing, for a preliminary read of the input. */
  silent(settings = this.settings): Context {
    const child = this.child({ ...settings, onWarning: undefined, onRead: undefined });
    child.endings = [];
    child.isSilent = true;
    return child;
  }

  close(): void {
    this.isClosed = true;
    for (const lease of this.leases.splice(0)) lease.hold(0);
    this.scratchFile?.close();
    const cleanUps = [...this.cleanUps].reverse();
    this.cleanUps.clear();
    // A clean-up that throws, as a user's may, must not keep the others from removing their files.
    const failures: unknown[] = [];
    for (const cleanUp of cleanUps) {
      try {
        cleanUp();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
