import { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { uniqueNames } from "../../columns/batch/names.js";
import { unknownColumn } from "../../errors/suggest.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { errorAt } from "../../expressions/syntax/span.js";
import type { Context } from "../../stream/context/context.js";
import { createSync, SCHEMALESS } from "../../stream/driver.js";
import { chain, type Operator } from "../../stream/operator.js";
import { schemaOf } from "../../stream/schema.js";
import { derive } from "../derive.js";
import { type Formula, parseFormula } from "./formula.js";

/**
 * Runs a model on batches that have one column for each variable of a formula, named by its index. The model is made
 * from the first batch, whose columns give `.` its meaning.
 */
export function overVariables(text: string, context: Context, create: (formula: Formula) => Operator): Operator {
  let stages: Operator | undefined;
  const push = (batch: Batch) => {
    if (stages === undefined) {
      const formula = parseFormula(text, batch.names);
      stages = chain(variablesOf(formula, text, batch, context), create(formula));
    }
    return stages.push(batch);
  };
  return {
    push,
    *finish() {
      // Input without columns, as an empty file is, gives a model of no rows.
      if (stages === undefined) yield* push(SCHEMALESS);
      yield* stages?.finish?.() ?? [];
    },
  };
}

/** Computes the function terms, and keeps one column for each variable. */
function variablesOf({ variables, removed, hasDot }: Formula, text: string, first: Batch, context: Context): Operator {
  const unknown = [...variables, ...removed].find(({ label, call }) => !call && !schemaOf(first).has(label));
  if (unknown) {
    const { code, template, column } = unknownColumn(unknown.label, first.names);
    throw errorAt({ source: text, start: unknown.start, end: unknown.start + 1 }, code, template, { column });
  }
  const fresh = uniqueNames([...first.names, ...variables.map(({ label }) => label)]).slice(first.names.length);
  const calls = variables.flatMap(({ call }, index) => (call ? [[fresh[index], call.expression]] : []));
  const compute = calls.length === 0 ? undefined : createSync(derive(Object.fromEntries(calls)).plan, context);
  const fields = variables.map((_, index) => ({ name: String(index) }));
  function* picked(batches: Iterable<Batch>): Iterable<Batch> {
    for (const batch of batches) {
      const columns = variables.map(({ label, call }, index) => columnOrMissing(batch, call ? fresh[index] : label));
      yield new Batch(fields, columns, batch.length);
    }
  }
  return {
    push(batch) {
      const late = hasDot ? batch.names.find((name) => !first.has(name)) : undefined;
      if (late === undefined) return picked(compute?.push(batch) ?? [batch]);
      const reason = `column ${quoted(late)} turned up after "." in the formula had chosen its columns. Name the terms instead.`;
      throw new WeirError("SCHEMA_MISMATCH", reason, { column: late });
    },
    finish: () => picked(compute?.finish?.() ?? []),
  };
}
