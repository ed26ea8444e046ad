import { Batch } from "../../columns/batch/batch.js";
import { vectorFrom } from "../../columns/vectors/vector.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { type Fit, leastSquares } from "./least-squares.js";
import type { ModelFrame } from "./model-frame.js";
import { type Block, blocksOf, columnsHit } from "./model-matrix.js";
import { foldRow } from "./qr.js";
import { reducedProduct } from "./reduced-rows.js";
import { twoSidedP } from "./student-t.js";

/** The time for a fit grows with the cube of its columns. */
const MOST_COLUMNS = 2000;
const MOST_LISTED = 8;

/** The result of `lm`, from the reduced rows that stand for those which the frame kept. */
export function coefficientTable(frame: ModelFrame, reduced: BatchStore, context: Context): Batch {
  const rows = frame.kept;
  const blocks = rows === 0 ? [] : blocksOf(frame, reduced, MOST_COLUMNS, context);
  const terms = blocks.flatMap(({ names }) => names);
  const width = terms.length + 1;
  context.lease().require(8 * width * width, `a fit of ${terms.length} columns`);
  const triangle = new Float64Array(width * width);
  if (rows > 0) for (const batch of reduced.batches()) foldReduced(blocks, batch, triangle, width);
  const fit = leastSquares(triangle, width, rows);
  warnAbout(fit, terms, rows, context);

  const { estimates, stdErrors, collinear, degreesOfFreedom } = fit;
  const column = (needsErrors: boolean, at: (term: number) => number) => {
    const isKnown = (term: number) => !collinear.has(term) && (degreesOfFreedom > 0 || !needsErrors);
    return vectorFrom(
      terms.map((_, term) => (isKnown(term) ? at(term) : null)),
      "float",
    );
  };
  const t = (term: number) => estimates[term] / stdErrors[term];
  return Batch.from({
    term: vectorFrom(terms, "string"),
    estimate: column(false, (term) => estimates[term]),
    std_error: column(true, (term) => stdErrors[term]),
    t: column(true, t),
    p: column(true, (term) => twoSidedP(t(term), degreesOfFreedom)),
  });
}

/** Spreads each reduced row over the columns of the model matrix, and folds it into the triangle of the whole. */
function foldReduced(blocks: readonly Block[], reduced: Batch, triangle: Float64Array, width: number): void {
  const hits = blocks.map((block) => columnsHit(block, reduced));
  const values = blocks.map(({ numbers }) => reducedProduct(reduced, numbers));
  const response = reducedProduct(reduced, [0]);
  const scratch = new Float64Array(width);
  for (let row = 0; row < reduced.length; row++) {
    for (let i = 0, offset = 0; i < blocks.length; offset += blocks[i++].names.length) {
      if (hits[i][row] >= 0) scratch[offset + hits[i][row]] = values[i][row];
    }
    scratch[width - 1] = response[row];
    foldRow(triangle, 0, scratch);
  }
}

function warnAbout(
  { collinear, degreesOfFreedom }: Fit,
  terms: readonly string[],
  rows: number,
  context: Context,
): void {
  const listed = (indexes: readonly number[]) => {
    const names = indexes.slice(0, MOST_LISTED).map((term) => quoted(terms[term]));
    return names.join(", ") + (indexes.length > MOST_LISTED ? ` and ${indexes.length - MOST_LISTED} more` : "");
  };
  const warnOfTerms = (message: string) => context.warn({ code: "COLLINEAR", message });
  for (const [term, others] of [...collinear].slice(0, MOST_LISTED)) {
    const why = others.length === 0 ? "is 0 in every row" : `is collinear with ${listed(others)}`;
    warnOfTerms(`${quoted(terms[term])} ${why}, so it has no estimate. The other terms are fitted without it.`);
  }
  if (collinear.size > MOST_LISTED)
    warnOfTerms(`also collinear, and without an estimate: ${listed([...collinear.keys()].slice(MOST_LISTED))}.`);
  if (degreesOfFreedom > 0) return;
  const message =
    rows === 0
      ? "lm has no complete rows to fit, so it gives no terms."
      : "lm has no more rows than estimates, so it gives no standard errors. Use more rows or fewer terms.";
  context.warn({ code: "TOO_FEW_ROWS", message });
}
