import { totalmem } from "node:os";
import { advise } from "../../errors/advice.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { areRegionsCrowded, useRegionsFrugally } from "../../kernels/region.js";

/** The bytes that the stages of a job may retain between them. */
export class MemoryBudget {
  /** @internal */
  readonly holders = new Set<Lease>();
  /** @internal What the holders retain between them. */
  held = 0;

  constructor(readonly limit: number) {}

  lease(): Lease {
    return new Lease(this);
  }
}

/** One holder's part of a budget. */
export class Lease {
  private bytes = 0;

  constructor(private readonly budget: MemoryBudget) {}

  /**
   * Declares the bytes that the holder now retains, and returns false if it should spill. A holder under half of an
   * even share never has to, since it would write many tiny pieces to make room that others have taken.
   */
  hold(bytes: number): boolean {
    const { holders, limit } = this.budget;
    this.budget.held += bytes - this.bytes;
    this.bytes = bytes;
    if (bytes === 0) holders.delete(this);
    else holders.add(this);
    // Sizes are estimates with fractions, whose rounding must not pile up in a budget that outlives its jobs.
    if (holders.size === 0) this.budget.held = 0;
    if (limit < ROOMY || this.budget.held > limit) useRegionsFrugally();
    if (bytes > LEAST_REQUIRED && areRegionsCrowded()) return false;
    return this.budget.held <= limit || bytes * 2 * holders.size <= limit;
  }

  /** For a holder that cannot spill: throws once it retains more than the whole budget, before the process runs out. */
  require(bytes: number, what: string): void {
    this.hold(bytes);
    const limit = Math.max(this.budget.limit, LEAST_REQUIRED);
    if (bytes <= limit) return;
    const reason = `${what} must fit in memory, and has passed the budget of ${Math.round(limit / 2 ** 20)} MB. Raise ${advise("memory")}.`;
    throw new WeirError("LIMIT", reason);
  }
}

const ROOMY = 256 * 2 ** 20;

/** However small the budget, a stage that cannot spill may hold this much, as the batches in flight do anyway. */
const LEAST_REQUIRED = 4 * 2 ** 20;

let shared: MemoryBudget | undefined;

/** The budget of stages outside `run`: a quarter of what the process may use, container limits included. */
export function processBudget(): MemoryBudget {
  shared ??= new MemoryBudget(Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4));
  return shared;
}

/** Bytes from a number, or from text such as `256MB` or `1.5G`. Units are powers of 1024. */
export function parseSize(size: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(String(size).trim());
  const bytes = match ? Number(match[1]) * 1024 ** (match[2] ? "kmgt".indexOf(match[2].toLowerCase()) + 1 : 0) : size;
  if (typeof bytes === "number" && bytes >= 1) return Math.floor(bytes);
  throw badOption(`${quoted(String(size))} is not an amount of memory. Give one such as 256MB or 2GB.`);
}
