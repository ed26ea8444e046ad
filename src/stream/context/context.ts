import { tmpdir } from "node:os";
import { portableWarning, spelledWarning, type Warning } from "../../errors/warning.js";
import { type Lease, type MemoryBudget, processBudget } from "./memory.js";
import { ScratchFile } from "./scratch-file.js";

/** What the stages of one job share. */
export interface Settings {
  readonly budget?: MemoryBudget;
  /** The folder for spilled data. */
  readonly scratch?: string;
  /** The most rows in a batch. */
  readonly batchSize?: number;
  /** The bytes in a block of text. */
  readonly blockSize?: number;
  /** The values of `$name` in expressions. */
  readonly params?: Readonly<Record<string, unknown>>;
  readonly onWarning?: (warning: Warning) => void;
  /** Told the bytes of input that lie ahead, where that is known. */
  readonly onSize?: (bytes: number) => void;
  /** Told the bytes in each piece of input that was read. */
  readonly onRead?: (bytes: number) => void;
}

export const DEFAULT_BATCH_SIZE = 1 << 14;

/** An operator's surroundings. Closing it releases all that was obtained through it, however the job ends. */
export class Context {
  readonly budget: MemoryBudget;
  readonly batchSize: number;
  readonly params: Readonly<Record<string, unknown>>;
  isClosed = false;
  /** While set, takes the warnings, because they are about input whose turn has not come. */
  diversion: ((warning: Warning) => void) | undefined;
  private readonly warned = new Map<string, Warning>();
  /** The context that this is a `child` of. */
  parent: Context | undefined;
  /** Whether this is a look at input that will be read again, and must leave no trace. */
  isSilent = false;
  private readonly leases: Lease[] = [];
  private readonly cleanUps = new Set<() => void>();
  private endings: (() => void)[] = [];
  private scratchFile: ScratchFile | undefined;

  constructor(readonly settings: Settings = {}) {
    this.budget = settings.budget ?? processBudget();
    this.batchSize = settings.batchSize ?? DEFAULT_BATCH_SIZE;
    this.params = settings.params ?? {};
  }

  /** Reports a warning, unless the same one was reported before. */
  warn(warning: Warning): void {
    if (this.diversion) this.diversion(portableWarning(warning));
    else if (!this.warned.has(warning.message)) {
      this.warned.set(warning.message, warning);
      this.settings.onWarning?.(spelledWarning(warning));
    }
  }

  /** For copies of an operator, which each warn of the first case they meet: one for each code and column will do. */
  warnOnce(warning: Warning): void {
    const isKnown = [...this.warned.values()].some(
      ({ code, column }) => code === warning.code && column === warning.column,
    );
    if (!isKnown) this.warn(warning);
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

  /** A context that can be closed sooner than this one. What it registers with `onEnd` waits for this one's end. */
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

  /** A child that reports nothing, for a look at input that will be read again. */
  silent(): Context {
    const child = this.child({ ...this.settings, onWarning: undefined, onRead: undefined });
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
    // One that fails, as a user's may, must not keep the others from removing their files.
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
