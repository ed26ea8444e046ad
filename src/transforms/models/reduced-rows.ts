import { grown, rowsWhere } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { numbersFor } from "../../columns/text/type-errors.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { termKey } from "./formula.js";
import { type ModelFrame, productOf } from "./model-frame.js";
import { foldRow } from "./qr.js";

/** About how many numbers the triangles may hold before they go to the store. */
const MOST_NUMBERS = 1 << 19;

/** What is known of the cells, one cell after another in each array. */
interface Sums {
  readonly triangles: Float64Array;
  readonly origins: Float64Array;
  readonly counts: Float64Array;
}

const NO_SUMS: Sums = { triangles: new Float64Array(0), origins: new Float64Array(0), counts: new Float64Array(0) };

/**
 * Few rows that have the same least-squares fit as many, whatever levels are still to come.
 *
 * Among rows with the same levels, which make a cell, every column of the model matrix is 0 or one product of number
 * variables. So each cell keeps a QR triangle of those products and the response, and the triangle's rows stand in for
 * the cell's. A reduced row has its cell's levels and the products. Reduced rows from any shares of the input merge by
 * being put together.
 */
export class ReducedRows {
  readonly store: BatchStore;
  /** The number variables of each product. The constant is first, and the response last. */
  private readonly products: (readonly number[])[];
  private readonly factors: number[];
  /** The rows between checks on the number of cells. It is fixed, so that batch size cannot change the rounding. */
  private readonly checkInterval: number;
  private untilCheck: number;
  private cells: KeyTable;
  private sums = NO_SUMS;

  constructor(
    private readonly frame: ModelFrame,
    context: Context,
  ) {
    const { formula, isNumber } = frame;
    const products = formula.terms.map((term) => term.filter((variable) => isNumber[variable]));
    this.products = [...new Map([[], ...products, [0]].map((product) => [termKey(product), product])).values()];
    this.factors = [...isNumber.keys()].filter((variable) => !isNumber[variable]);
    this.checkInterval = this.untilCheck = Math.ceil(MOST_NUMBERS / (this.products.length + 2) ** 2);
    this.cells = new KeyTable(this.factors.length, "stored");
    this.store = new BatchStore(context);
  }

  add(rows: Batch): void {
    let start = 0;
    do {
      const part = rows.slice(start, start + this.untilCheck);
      this.fold(part);
      start += part.length;
      this.untilCheck -= part.length;
      if (this.untilCheck > 0) break;
      this.untilCheck = this.checkInterval;
      if (this.cells.size > this.checkInterval) this.flush();
    } while (start < rows.length);
  }

  /** Moves the triangles to the store, as reduced rows. */
  flush(): void {
    const { cells, sums, products } = this;
    const { triangles } = sums;
    const width = products.length;
    restoreOrigins(sums, cells.size, width);

    const kept = rowsWhere(cells.size * width, (row) => triangles[row * width + (row % width)] !== 0);
    const numbers = (at: (row: number) => number) => new NumberVector("float", Float64Array.from(kept, at));
    const cellOf = kept.map((row) => Math.floor(row / width));
    const keys = cells.keys().map((key, i) => [String(this.factors[i]), key.take(cellOf)] as const);
    const values = products.map(
      (product, i) => [nameOf(product), numbers((row) => triangles[row * width + i])] as const,
    );
    this.store.add(Batch.from([...keys, ...values]));
    this.cells = new KeyTable(this.factors.length, "stored");
    this.sums = NO_SUMS;
  }

  private fold(rows: Batch): void {
    const keys = this.factors.map((variable) => rows.columns[variable]);
    const ids = this.cells.encode(keys, rows.length);
    const values = this.products.map((product) => this.finite(product, productOf(rows, product)));
    const { size } = this.cells;
    this.sums = {
      triangles: grown(this.sums.triangles, size * values.length ** 2),
      origins: grown(this.sums.origins, size * values.length),
      counts: grown(this.sums.counts, size),
    };
    foldRows(ids, values, this.sums);
  }

  private finite(product: readonly number[], values: Float64Array): Float64Array {
    let row = 0;
    while (row < values.length && Number.isFinite(values[row])) row++;
    if (row === values.length) return values;
    const column = product.map((variable) => this.frame.formula.variables[variable].label).join(" & ");
    const reason = `cannot fit ${quoted(column)}: it is ${values[row]} in some row. Leave such rows out with filter.`;
    throw new WeirError("BAD_VALUE", reason, { column });
  }
}

/** In reduced rows, the product of some number variables. */
export function reducedProduct(reduced: Batch, product: readonly number[]): Float64Array {
  const name = nameOf(product);
  return numbersFor("fit", name, reduced.column(name)).values;
}

function nameOf(product: readonly number[]): string {
  return `product ${termKey(product)}`;
}

/**
 * Rows are folded one by one and in order, so the triangles do not depend on where batches end. Each row is taken
 * relative to its cell's first, so that a large mean, such as that of a timestamp, costs no digits. `values[0]` is the
 * constant.
 */
function foldRows(ids: Int32Array, values: readonly Float64Array[], { triangles, origins, counts }: Sums): void {
  const width = values.length;
  const scratch = new Float64Array(width);
  for (let row = 0; row < ids.length; row++) {
    const at = ids[row] * width;
    if (counts[ids[row]]++ === 0) for (let i = 1; i < width; i++) origins[at + i] = values[i][row];
    for (let i = 0; i < width; i++) scratch[i] = values[i][row] - origins[at + i];
    foldRow(triangles, at * width, scratch);
  }
}

/** Adds the origins back. An origin is a multiple of the constant column, which only a triangle's first row holds. */
function restoreOrigins({ triangles, origins }: Sums, cells: number, width: number): void {
  for (let at = 0; at < cells * width; at += width) {
    for (let i = 1; i < width; i++) triangles[at * width + i] += origins[at + i] * triangles[at * width];
  }
}
