import { absentRows } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { resolveNames } from "../../columns/batch/names.js";
import { concatColumns } from "../../columns/unify/concat.js";
import { conform, widen } from "../../columns/unify/widen.js";
import { PooledVector } from "../../columns/vectors/coded-column.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { type JoinRules, keepsUnmatched } from "./join-options.js";
import type { KeyPair } from "./key-pairs.js";

/** Lays out the result of a join: the left columns, the right ones but for the keys, and the indicator. */
export class JoinedRows {
  /** The left columns of the first rows, which settled the names of the right ones. */
  private firstLeft: Batch | undefined;

  constructor(
    private readonly rules: JoinRules,
    private readonly pairs: readonly KeyPair[],
  ) {}

  /** Left rows beside the given right rows, where row -1 is no match. */
  matched(left: Batch, right: Batch, rows: Int32Array): Batch {
    const origins = () => Uint8Array.from(rows, (row) => (row < 0 ? LEFT_ONLY : BOTH));
    return this.beside(this.withRightKeyTypes(left, right), right, rows, origins);
  }

  /** The given right rows, which nothing matched. Their keys go in the left key columns. */
  rightOnly(leftTypes: Batch, right: Batch, rows: Int32Array): Batch {
    let left = leftTypes.take(absentRows(rows.length));
    for (const pair of this.pairs) {
      const type = widen(undefined, leftTypes.column(pair.left));
      left = left.with(pair.left, concatColumns([type, right.column(pair.right).take(rows)]));
    }
    return this.beside(left, right, rows, () => new Uint8Array(rows.length).fill(RIGHT_ONLY));
  }

  /** Left rows alone, as a semi or anti join gives them. */
  filtered(left: Batch): Batch {
    const origin = this.rules.kind === "semi" ? BOTH : LEFT_ONLY;
    return this.beside(left, left.pick([]), absentRows(left.length), () => new Uint8Array(left.length).fill(origin));
  }

  private beside(left: Batch, right: Batch, rows: Int32Array, origins: () => Uint8Array): Batch {
    const { indicator, duplicates } = this.rules;
    const others = right.omit(this.pairs.map((pair) => pair.right)).take(rows);
    if (duplicates === "suffix") this.checkLateClash(left, others);
    const fields = [...left.fields, ...others.fields];
    const columns = [...left.columns, ...others.columns];
    const joined = resolveNames(fields, columns, left.length, duplicates);
    if (indicator === undefined) return joined;
    return resolveNames(
      [...joined.fields, { name: indicator }],
      [...joined.columns, new PooledVector(origins(), ORIGINS)],
      left.length,
      duplicates === "suffix" ? duplicates : "error",
    );
  }

  private checkLateClash(left: Batch, right: Batch): void {
    const first = this.firstLeft ?? (left.length > 0 ? left.slice(0, 0) : undefined);
    this.firstLeft = first;
    const name = first && right.names.find((other) => left.has(other) && !first.has(other));
    if (name === undefined) return;
    const reason = `${quoted(name)} first appears on the left after the join has given that name to a right column. Rename one.`;
    throw new WeirError("DUPLICATE_COLUMN", reason, { column: name });
  }

  /** Where right keys will follow in the same column, the left ones take the type that holds both from the start. */
  private withRightKeyTypes(left: Batch, right: Batch): Batch {
    if (!keepsUnmatched(this.rules, "right")) return left;
    return this.pairs.reduce((batch, pair) => {
      const key = batch.column(pair.left);
      return batch.with(pair.left, conform(key, widen(widen(undefined, key), right.column(pair.right))));
    }, left);
  }
}

const ORIGINS = StringVector.from(["left_only", "right_only", "both"]);
const [LEFT_ONLY, RIGHT_ONLY, BOTH] = [1, 2, 3];
