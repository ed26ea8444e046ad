import { bothValid, markedRows } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { compactBatch } from "../../columns/batch/concat-batches.js";
import { resolveOrder } from "../../columns/batch/ordering.js";
import { textBehind } from "../../columns/text/text-column.js";
import { possibleValues } from "../../columns/unify/possible-values.js";
import type { Column } from "../../columns/vectors/column.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { numbersIn } from "../../expressions/aggregates/accumulator.js";
import { Binder } from "../../expressions/binding/binder.js";
import type { Expression } from "../../expressions/core/expression.js";
import { Scope } from "../../expressions/core/scope.js";
import { parseExpression } from "../../expressions/syntax/parse.js";
import { beside, filled } from "../../kernels/arena.js";
import { call, inOut } from "../../kernels/call.js";
import type { Context } from "../../stream/context/context.js";
import type { EarlyFilter, Plan, Predicate } from "../../stream/operator.js";
import { presence } from "../../transforms/join/key-checks.js";
import { RunningShortlist } from "../../transforms/keyed/running-shortlist.js";

/**
 * Drops rows that a later filter is sure to drop, whatever types the columns end up with. That filter stays where it is,
 * and decides all that is in doubt here, so this step has no errors or warnings of its own. Rows in which one of `keys` is
 * missing stay too, as a join may have to report them. In the same way it drops rows that cannot be among the `top` of a sort.
 */
export function earlyFilter(filter: EarlyFilter): Plan {
  const { predicates, keys, top } = filter;
  return {
    verb: "earlyFilter",
    args: [filter],
    create(context) {
      const tests = predicates.map((predicate) => ({ ...predicate, bound: bind(predicate, context) }));
      const shortlisted = top && shortlister(top, context);
      // What one copy has seen of the top rows changes only how many rows it drops that the sort would have put later.
      return { rowWise: true, push: (batch) => [shortlisted?.(batch) ?? survivors(batch, tests, keys)] };
    },
  };
}

function shortlister(
  { order, missingFirst, n }: NonNullable<EarlyFilter["top"]>,
  context: Context,
): (batch: Batch) => Batch {
  let shortlist: { readonly name: string; readonly rows: RunningShortlist } | undefined;
  context.onClose(() => shortlist?.rows.free());
  return (batch) => {
    const ordering = shortlist ? undefined : unlessRefused(() => resolveOrder(order, batch, missingFirst));
    if (ordering?.keys.length)
      shortlist = { name: ordering.keys[0].name, rows: new RunningShortlist([], ordering, n, possibleValues) };
    // Only text tells all the types that a column may yet take.
    if (!shortlist || !batch.has(shortlist.name) || !textBehind(batch.column(shortlist.name))) return batch;
    const survivors = shortlist.rows.survivors(batch, "fresh");
    // The dropped rows count toward the types of all columns, and this has each thread look at its own.
    return survivors.length * 2 > batch.length ? batch : compactBatch(survivors);
  };
}

/** `undefined` for a mistake, which the stage that this one runs ahead of will report. */
function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof WeirError) return undefined;
    throw error;
  }
}

type Test = Predicate & { readonly bound: Expression };

function bind({ column, text }: Predicate, context: Context): Expression {
  return new Binder(Batch.from([[column, []]]), {}, context).bind(parseExpression(text));
}

function survivors(batch: Batch, tests: readonly Test[], keys: readonly string[]): Batch {
  const verdicts = tests.flatMap((test) => (batch.has(test.column) && mayPass(batch.column(test.column), test)) || []);
  if (verdicts.length === 0) return batch;
  const kept = verdicts.reduce((a, b) => bothValid(a, b) ?? a);
  for (const key of keys.flatMap((name) => (batch.has(name) ? possibleValues(batch.column(name)) : []))) {
    const present = presence(vectorOf(key));
    if (present) call("markUnlessFalse", null, present, kept.length, inOut(kept));
  }
  const rows = markedRows(kept);
  return rows.length === batch.length ? batch : batch.take(rows);
}

/** 0 for each row in which a comparison is false under every type. `undefined` if it cannot be made. */
function mayPass(column: Column, { column: name, isText, bound }: Test): Uint8Array | undefined {
  // Should a column of numbers turn to text, the comparison with a number fails whichever rows are left.
  const candidates = possibleValues(column).filter(
    ({ type }) => type !== "categorical" && (isText || type !== "string"),
  );
  return unlessRefused(() => {
    let passes: Uint8Array | undefined;
    for (const candidate of candidates) {
      const { values, valid } = numbersIn(Scope.of(Batch.from([[name, candidate]])).evaluate(bound));
      passes ??= filled(beside(Uint8Array, values.length, values), 0);
      call("markUnlessFalse", values, valid, values.length, inOut(passes));
    }
    return passes;
  });
}
