import type { AnyRow } from "../../columns/batch/any-row.js";
import { columnOf } from "../../columns/batch/batch.js";
import type { Column } from "../../columns/vectors/column.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { loadV8 } from "../../stream/context/load-v8.js";
import type { Accumulator, AggregateFunction, GroupedRows } from "../core/function-kinds.js";

/**
 * An aggregate of your own. It keeps one state for each group, and since states can be merged, it spills like any other.
 * A state must be plain data, such as `structuredClone` copies.
 *
 * @example
 * const product = { of: "x", start: () => 1, add: (p, x) => p * x, merge: (p, q) => p * q };
 * groupBy("key", { product });
 */
export interface Aggregator<State = AnyRow[string], Result = unknown> {
  /** The expression, or expressions, whose values `add` gets. A missing one is `null`, unless it is skipped. */
  readonly of: string | readonly string[];
  start(): State;
  add(state: State, ...values: AnyRow[string][]): State;
  /** Joins the states of an earlier and a later share of the rows. */
  merge(earlier: State, later: State): State;
  /** Without it, the state is the result. */
  finish?(state: State): Result;
}

export function customAggregate(name: string, aggregator: Aggregator): AggregateFunction {
  return {
    signature: `${name}(a, ...)`,
    description: "A user's aggregate.",
    missing: "kept",
    operands: (args) => args.all((index) => args.column(index)),
    accumulator: () => new Custom(aggregator),
  };
}

class Custom implements Accumulator {
  private readonly states: unknown[] = [];
  private rows = 0;
  /** The size of one state, which is measured each time the rows have doubled. */
  private sample = { rows: 0, bytes: 0 };

  constructor(private readonly aggregator: Aggregator) {}

  add({ groups, size }: GroupedRows, operands: readonly Column[]): void {
    const { aggregator } = this;
    const states = this.reserve(size);
    for (let row = 0; row < groups.length; row++) {
      const state = states[groups[row]];
      states[groups[row]] = returned(
        "add",
        state,
        aggregator.add(state, ...operands.map((operand) => operand.get(row))),
      );
    }
    this.rows += groups.length;
    if (this.rows > this.sample.rows * 2) this.sample = { rows: this.rows, bytes: pack(states[groups[0]]).length };
  }

  state(size: number): Column[] {
    return [StringVector.from(this.reserve(size).map(pack))];
  }

  merge(groups: Int32Array, size: number, [packed]: readonly Column[]): void {
    const states = this.reserve(size);
    for (let row = 0; row < groups.length; row++) {
      const [earlier, later] = [
        states[groups[row]],
        loadV8().deserialize(Buffer.from(String(packed.get(row)), "base64")),
      ];
      states[groups[row]] = returned("merge", earlier, this.aggregator.merge(earlier, later));
    }
  }

  finish(size: number): Column {
    const { aggregator } = this;
    return columnOf(this.reserve(size).map((state) => (aggregator.finish ? aggregator.finish(state) : state)));
  }

  get byteLength(): number {
    return this.states.length * (32 + this.sample.bytes);
  }

  private reserve(size: number): unknown[] {
    while (this.states.length < size) this.states.push(this.aggregator.start());
    return this.states;
  }
}

/** A function that changes the state in place and forgets to return it would otherwise give missing results. */
function returned(name: string, before: unknown, after: unknown): unknown {
  if (after !== undefined || before === undefined) return after;
  throw new WeirError("BAD_OPTION", `the ${name} of an aggregate gave undefined. Return the state from it.`);
}

function pack(state: unknown): string {
  try {
    return loadV8().serialize(state).toString("base64");
  } catch (cause) {
    throw new WeirError("BAD_OPTION", "the state of an aggregate must be plain data, with no function in it.", {
      cause,
    });
  }
}
