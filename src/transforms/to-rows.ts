import { SchemaWidener } from "../columns/batch/schema-widener.js";
import type { Row } from "../columns/vectors/column.js";
import { checkCalled } from "../errors/options.js";
import { quoted, WeirError } from "../errors/weir-error.js";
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
    throw new WeirError(
      "BAD_OPTION",
      "toRows() takes no argument, and makes a stage. For a table, use table.toRows().",
    );
  }
  return new Stage({ verb: "toRows", args: [], create: rowMaker }, "rows");
}

function rowMaker(context: Context): Operator<Row> {
  const types = new SchemaWidener();
  let hasRows = false;
  return {
    *push(batch) {
      const before = types.empty;
      const widened = types.widen(batch);
      for (const [index, name] of hasRows ? before.names.entries() : []) {
        const { type } = before.columns[index];
        if (type === "null" || type === "string" || widened.column(name).type !== "string") continue;
        const message = `${quoted(name)} turned out to be text, after rows in which it was ${type}. Declare it with types to have text throughout.`;
        context.warn({ code: "LATE_TYPE", message, column: name });
      }
      hasRows ||= batch.length > 0;
      for (let row = 0; row < widened.length; row++) yield widened.row(row);
    },
  };
}
