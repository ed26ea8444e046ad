import { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { uniqueNames } from "../../columns/batch/names.js";
import { unknownColumn } from "../../errors/suggest.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { errorAt } from "../../expressions/syntax/span.js";
import type { Context } from "../../stream/context/context.js";
import { createSync } from "../../stream/driver.js";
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
      const variables = new Variables(text, batch, context);
      stages = chain(variables, create(variables.formula));
    }
    return stages.push(batch);
  };
  return {
    push,
    *finish() {
      // Input without columns, as an empty file is, gives a model of no rows.
      if (stages === undefined) yield* push(new Batch([], []));
      yield* stages?.finish?.() ?? [];
    },
  };
}

class Variables implements Operator {
  readonly formula: Formula;
  /** Where each variable is found, once function terms are computed. */
  private readonly names: readonly string[];
  private readonly compute: Operator;

  constructor(
    text: string,
    private readonly first: Batch,
    context: Context,
  ) {
    this.formula = parseFormula(text, first.names);
    const { variables, removed } = this.formula;
    const unknown = [...variables, ...removed].find(({ label, call }) => !call && !schemaOf(first).has(label));
    if (unknown) {
      const { code, template, column } = unknownColumn(unknown.label, first.names);
      throw errorAt({ source: text, start: unknown.start, end: unknown.start + 1 }, code, template, { column });
    }
    const fresh = uniqueNames([...first.names, ...variables.map(({ label }) => label)]).slice(first.names.length);
    this.names = variables.map(({ label, call }, index) => (call ? fresh[index] : label));
    const calls = variables.flatMap(({ call }, index) => (call ? [[fresh[index], call.expression]] : []));
    this.compute =
      calls.length === 0 ? { push: (batch) => [batch] } : createSync(derive(Object.fromEntries(calls)).plan, context);
  }

  *push(batch: Batch): Iterable<Batch> {
    const late = this.formula.hasDot ? batch.names.find((name) => !this.first.has(name)) : undefined;
    if (late !== undefined) {
      const reason = `column ${quoted(late)} turned up after "." in the formula had chosen its columns. Name the terms instead.`;
      throw new WeirError("SCHEMA_MISMATCH", reason, { column: late });
    }
    for (const computed of this.compute.push(batch)) yield this.pick(computed);
  }

  *finish(): Iterable<Batch> {
    for (const computed of this.compute.finish?.() ?? []) yield this.pick(computed);
  }

  private pick(batch: Batch): Batch {
    const fields = this.names.map((_, index) => ({ name: String(index) }));
    return new Batch(
      fields,
      this.names.map((name) => columnOrMissing(batch, name)),
      batch.length,
    );
  }
}
