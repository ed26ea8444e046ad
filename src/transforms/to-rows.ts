import { SchemaWidener } from "../columns/batch/schema-widener.js";
import type { Row } from "../columns/vectors/column.js";
import { checkCalled } from "../errors/options.js";
import { badOption } from "../errors/weir-error.js";
import { shownRows } from "../expressions/binding/user-functions.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";

/**
 * Turns batches into plain objects, one for each row. If a column turns to text after some of its values were given as
 * numbers or dates, the stage warns and goes on.
 *
 * @example
 * for await (const row of readCsv("flights.csv").pipe(toRows())) console.log(row.origin);
 */
export function toRows<R extends object = Row>(): Stage<R>;
export function toRows(unwanted?: unknown): Stage<object> {
  checkCalled("toRows", unwanted);
  if (unwanted !== undefined) {
    throw badOption("toRows() takes no argument, and makes a stage. For a table, use table.toRows().");
  }
  return new Stage({ verb: "toRows", args: [], create: rowMaker }, "rows");
}

function rowMaker(context: Context): Operator<Row> {
  const types = new SchemaWidener();
  return {
    *push(batch) {
      const widened = shownRows(batch, types, context);
      for (let row = 0; row < widened.length; row++) yield widened.row(row);
    },
  };
}
