import type { Batch } from "../../columns/batch/batch.js";
import { UsedLevels } from "../../columns/dictionary/used-levels.js";
import { textBehind } from "../../columns/text/text-column.js";
import { advise } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { termKey } from "./formula.js";
import type { ModelFrame } from "./model-frame.js";

/** The columns of one term. In any row, one of them at most is not 0, and holds the product of `numbers`. */
export interface Block {
  readonly numbers: readonly number[];
  readonly factors: readonly Factor[];
  readonly names: readonly string[];
}

interface Factor {
  readonly variable: number;
  readonly levels: UsedLevels;
  /** 1 if the first level is the baseline and has no column, else 0. */
  readonly skipped: number;
}

/**
 * The columns of a model matrix, term by term, once the levels are known. `store` holds the complete rows, with the
 * column of each variable that has levels under that variable's index.
 */
export function blocksOf(frame: ModelFrame, store: BatchStore, mostColumns: number, context: Context): Block[] {
  const { variables, terms } = frame.formula;
  const levelsOf = variables.map(({ label }, index) =>
    frame.isNumber[index] ? undefined : findLevels(store, index, label, mostColumns, context),
  );
  const spanned = new Set<string>();
  let room = mostColumns;
  return terms.map((term) => {
    const factors = term.flatMap((variable) => {
      const levels = levelsOf[variable];
      if (levels === undefined || levels.labels.length === 0) return [];
      // The columns for all levels add up to the term without this variable: if that is in the model, one must go.
      const margin = termKey(term.filter((other) => other !== variable));
      const skipped = spanned.has(margin) ? 1 : 0;
      spanned.add(margin);
      if (skipped === 1 && levels.labels.length === 1) {
        const { label } = variables[variable];
        const message = `${quoted(label)} has only the level ${quoted(levels.labels[0] ?? "")}, which is its baseline, so it adds no column. Take it out of the formula.`;
        context.warn({ code: "ONE_LEVEL", message, column: label });
      }
      return [{ variable, levels, skipped }];
    });
    spanned.add(termKey(term));
    room -= factors.reduce((width, { levels, skipped }) => width * (levels.labels.length - skipped), 1);
    if (room < 0)
      throw new WeirError("LIMIT", `the model has more than ${mostColumns} columns. Use fewer terms or levels.`);
    const parts = term.map((variable) => {
      const { label } = variables[variable];
      const factor = factors.find((candidate) => candidate.variable === variable);
      return factor?.levels.labels.slice(factor.skipped).map((level) => `${label}: ${level}`) ?? [label];
    });
    return { numbers: term.filter((variable) => frame.isNumber[variable]), factors, names: namesOf(parts) };
  });
}

/** For each row, which of the block's columns holds its value, or -1 where one of its levels is a baseline. */
export function columnsHit({ factors }: Block, rows: Batch): Int32Array {
  const hit = new Int32Array(rows.length);
  let stride = 1;
  for (const { levels, skipped } of factors) {
    const codes = levels.codes(rows);
    for (let row = 0; row < hit.length; row++) {
      hit[row] = hit[row] < 0 || codes[row] < skipped ? -1 : hit[row] + (codes[row] - skipped) * stride;
    }
    stride *= levels.labels.length - skipped;
  }
  return hit;
}

/** Every combination, with the first part changing fastest. */
function namesOf(parts: readonly string[][]): string[] {
  if (parts.length === 0) return ["(Intercept)"];
  return parts.reduce((names, part) => part.flatMap((last) => names.map((name) => `${name} & ${last}`)));
}

function findLevels(store: BatchStore, index: number, label: string, most: number, context: Context): UsedLevels {
  const name = String(index);
  const lease = context.lease();
  const misfit = textBehind(store.empty.column(name))?.inference.misfit;
  const hint = misfit
    ? ` If it is meant to hold numbers, ${quoted(misfit.text)} is not one: see ${advise("missing")}.`
    : "";
  const levels = new UsedLevels(store.batches(), name, (count, bytes) => {
    lease.require(bytes, `the levels of ${quoted(label)}`);
    if (count <= most) return;
    const reason = `${quoted(label)} has more than ${most} levels, and each needs a column. Leave it out, or merge levels with recode.${hint}`;
    throw new WeirError("LIMIT", reason, { column: label });
  });
  // A stray "?" makes a column of numbers text, and the model would then be one that nobody meant.
  const words = levels.labels.filter((level) => Number.isNaN(Number(level))).length;
  if (misfit && words > 0 && levels.labels.length > 5 * words) {
    const message = `${quoted(label)} is text, so it enters as ${levels.labels.length} levels.${hint}`;
    context.warn({ code: "NUMBERS_AS_LEVELS", message, column: label });
  }
  return levels;
}
