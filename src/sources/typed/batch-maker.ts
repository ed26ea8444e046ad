import { Batch, type Field } from "../../columns/batch/batch.js";
import { uniqueNames } from "../../columns/batch/names.js";
import { storageRule, withPoolRules } from "../../columns/dictionary/pool-policy.js";
import { dataType } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { DeferredColumn } from "../../columns/vectors/deferred-column.js";
import { decoding, type Origin } from "../../formats/faults.js";
import type { ColumnSettings, StoredColumn } from "../../formats/values/stored-column.js";
import { RefusedColumn } from "./refused-column.js";
import type { Retyping } from "./retyping.js";

/** Makes the batches of one Arrow or Parquet input: it names the columns, and defers their decoding. */
export class BatchMaker {
  readonly settings: readonly ColumnSettings[];
  private readonly fields: readonly Field[];

  constructor(
    private readonly columns: readonly StoredColumn[],
    private readonly origin: Origin,
    retyping?: Retyping,
  ) {
    const names = uniqueNames(columns.map(({ path }) => path.join(".")));
    const fields = columns.map((column, index) => fieldOf(column, names[index]));
    const { declared, pool } = retyping?.start(names) ?? { declared: [] };
    this.fields = withPoolRules(fields, pool);
    this.settings = names.map((name, index) => {
      const type = declared[index];
      const isRaw = type !== undefined && type === columns[index].rawType;
      const mayCut = typeof type === "string" && "unit" in (dataType(type).arrow ?? {});
      return { name, file: origin.file, isRaw, onCut: mayCut ? () => retyping?.reportCut(name) : undefined };
    });
  }

  /** A batch whose columns come from `decode`, when and if they are used. */
  make(length: number, decode: (index: number) => Column): Batch {
    const columns = this.columns.map((column, index) => {
      const { name, isRaw } = this.settings[index];
      if (column.refusal && !isRaw) return new RefusedColumn(length, name, column, this.origin);
      const type = isRaw && column.rawType ? dataType(column.rawType) : column.type;
      const load = () => decoding({ ...this.origin, column: name }, () => decode(index));
      return column.isEager ? load() : new DeferredColumn(length, type, load);
    });
    return new Batch(this.fields, columns, length);
  }
}

function fieldOf({ path, nesting, storage }: StoredColumn, name: string): Field {
  const keys = nesting ?? path;
  return {
    name,
    // A column that was renamed, here or by another tool, is no longer where its path leads.
    ...(keys.length > 1 && keys.join(".") === name && { path: keys }),
    ...((storage === "plain" || storage === "pooled") && { pool: storageRule(storage === "pooled") }),
  };
}
