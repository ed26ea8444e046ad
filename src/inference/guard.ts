import type { TextFormat } from "../columns/text/inference-state.js";
import type { Warning } from "../errors/warning.js";
import { WeirError } from "../errors/weir-error.js";
import type { Commit, Reliance } from "./commit.js";
import { conflictOf } from "./conflicts.js";

/**
 * Decides what happens when a column widens after a stage has committed to its type. It takes the commits of a job in
 * input order. Blocks are typed apart, so the wider type may come before the narrower one or after it.
 */
export class Guard {
  /** For each stage and column, its commits that differ in type or reliance. */
  private readonly stages = new WeakMap<object, Map<string, Commit[]>>();
  /** The stages and columns that have had their warning. */
  private readonly warned = new WeakSet<Commit[]>();

  /** `onType` first gets each commit's inference state, as the `head` of a format. It throws to restart. */
  constructor(private readonly onType?: (shown: TextFormat, reliance: Reliance) => void) {}

  /** Throws if rows that were passed on are wrong and the job must fail. A milder conflict gives a warning. */
  check(stage: object, commit: Commit): Warning | undefined {
    const { text, type, reliance, detail } = commit;
    if (text) this.onType?.({ ...text.format, head: text.inference }, reliance);
    const earlier = this.commitsOf(stage, commit.name);
    if (earlier.some((other) => other.type === type && other.reliance === reliance && other.detail === detail)) return;
    const conflicts = earlier.flatMap((other) => conflictOf(other, commit) ?? conflictOf(commit, other) ?? []);
    earlier.push(commit);
    const error = conflicts.find((conflict) => conflict instanceof WeirError);
    if (error) throw error;
    if (conflicts.length === 0 || this.warned.has(earlier)) return;
    this.warned.add(earlier);
    return conflicts[0];
  }

  private commitsOf(stage: object, name: string): Commit[] {
    const columns = this.stages.get(stage) ?? new Map<string, Commit[]>();
    const commits = columns.get(name) ?? [];
    this.stages.set(stage, columns.set(name, commits));
    return commits;
  }
}
