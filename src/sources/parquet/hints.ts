import type { KeyValue } from "hyparquet";
import { CategoricalVector } from "../../columns/coded-column.js";
import type { Column } from "../../columns/column.js";
import { ListVector } from "../../columns/list-vector.js";
import { vectorOf } from "../../columns/vector.js";
import type { Context } from "../../stream/context.js";
import { isCategorical } from "../arrow/arrays.js";
import type { ArrowColumn } from "../arrow/columns.js";
import { ArrowDecoder } from "../arrow/decoder.js";
import { messagesIn } from "../arrow/messages.js";
import type { Origin } from "../typed/faults.js";
import { inMemory } from "../typed/random-access.js";
import { LEVELS_KEY, SCHEMA_KEY } from "./format.js";

/** What the Arrow schema in a footer says of a column, beyond what Parquet's own types can. */
export interface Hint extends ArrowColumn {
  /** No rows, with the flag, and the levels if the footer has them. */
  readonly categorical: CategoricalVector | undefined;
}

/** The hint for the column at a path, if there is one. */
export type Hints = (path: readonly string[]) => Hint | undefined;

export function readHints(metadata: readonly KeyValue[], origin: Origin, context: Context): Hints {
  const [schema, levels] = [SCHEMA_KEY, LEVELS_KEY].map((wanted) =>
    Buffer.from(metadata.find(({ key }) => key === wanted)?.value ?? "", "base64"),
  );
  if (schema.length === 0) return () => undefined;
  const decoder = new ArrowDecoder(origin, {}, context);
  const messages = [...messagesIn(inMemory(Buffer.concat([schema, levels, END_OF_STREAM])), origin)];
  const [empty] = [...messages.flatMap((message) => [...decoder.push(message)]), ...decoder.finish()];
  const hints = new Map(
    decoder.columns.map((column, index) => {
      const isWanted = column.refusal === undefined && isCategorical(column.innermost);
      return [
        JSON.stringify(column.path),
        { ...column, categorical: isWanted ? categoricalIn(empty.columns[index]) : undefined },
      ];
    }),
  );
  return (path) => hints.get(JSON.stringify(path));
}

const END_OF_STREAM = Buffer.alloc(4);

function categoricalIn(column: Column): CategoricalVector | undefined {
  if (column instanceof CategoricalVector) return column;
  const vector = vectorOf(column);
  return vector instanceof ListVector ? categoricalIn(vector.items) : undefined;
}
