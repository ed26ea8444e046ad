import type { KeyValue } from "hyparquet";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { isCategorical } from "../../formats/arrow/read-schema.js";
import type { Origin } from "../../formats/faults.js";
import { LEVELS_KEY, SCHEMA_KEY } from "../../formats/parquet/constants.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import type { ArrowColumn } from "../arrow/columns.js";
import { ArrowDecoder } from "../arrow/decoder.js";
import { messagesIn } from "../arrow/messages.js";
import { inMemory } from "../typed/random-access.js";

/** What the Arrow schema in a footer says of a column, beyond what Parquet's own types can. */
export interface Hint extends ArrowColumn {
  /** An empty column with the `ordered` flag, and the levels if the footer has them. */
  readonly categorical: CategoricalVector | undefined;
}

/** The hint for the column at a path, if there is one. */
export type Hints = (path: readonly string[]) => Hint | undefined;

export function readHints(metadata: readonly KeyValue[], origin: Origin): Hints {
  const [schema, levels] = [SCHEMA_KEY, LEVELS_KEY].map((wanted) =>
    hintsIn(metadata.find(({ key }) => key === wanted)?.value, origin),
  );
  return (path) => {
    const key = JSON.stringify(path);
    const hint = schema.get(key);
    // A tool that changes a column writes a new schema, but may carry the old levels along.
    return hint?.categorical ? { ...hint, categorical: levels.get(key)?.categorical ?? hint.categorical } : hint;
  };
}

/** The hints in the start of an Arrow stream, by path. */
function hintsIn(base64: string | undefined, origin: Origin): Map<string, Hint> {
  if (!base64) return new Map();
  const decoder = new ArrowDecoder(origin, DEFAULT_BATCH_SIZE);
  const [empty] = decoder.all(
    messagesIn(inMemory(Buffer.concat([Buffer.from(base64, "base64"), END_OF_STREAM])), origin),
  );
  return new Map(
    decoder.columns.map((column, index) => {
      const isWanted = column.refusal === undefined && isCategorical(column.innermost);
      const categorical = isWanted ? categoricalIn(empty.columns[index]) : undefined;
      return [JSON.stringify(column.path), { ...column, categorical }];
    }),
  );
}

const END_OF_STREAM = Buffer.alloc(4);

function categoricalIn(column: Column): CategoricalVector | undefined {
  if (column instanceof CategoricalVector) return column;
  const vector = vectorOf(column);
  return vector instanceof ListVector ? categoricalIn(vector.items) : undefined;
}
