import { Batch, type Field } from "../../columns/batch.js";
import type { Column } from "../../columns/column.js";
import { DeferredColumn } from "../../columns/deferred-column.js";
import { uniqueNames } from "../../columns/names.js";
import { storageRule, withPoolRules } from "../../columns/pool-policy.js";
import { quoted, WeirError } from "../../errors.js";
import type { Context } from "../../stream/context.js";
import { decoding, type Origin } from "./faults.js";
import type { TypedOptions } from "./options.js";
import type { StoredColumn } from "./stored-column.js";

/** Makes the batches of one Arrow or Parquet input: names the columns, defers their decoding, and applies the options. */
export class BatchMaker {
  private readonly fields: readonly Field[];

  constructor(
    private readonly columns: readonly StoredColumn[],
    private readonly origin: Origin,
    options: TypedOptions,
    readonly context: Context,
  ) {
    const names = uniqueNames(columns.map(({ path }) => path.join(".")));
    this.fields = withPoolRules(
      columns.map((column, index) => fieldOf(column, names[index])),
      options.pool,
    );
  }

  onCut(_index: number): (() => void) | undefined {
    return undefined;
  }

  /** A batch whose columns come from `decode`, when and if they are used. */
  make(length: number, decode: (index: number) => Column): Batch {
    const columns = this.columns.map(({ type, isEager, refusal }, index) => {
      const { name } = this.fields[index];
      if (refusal) return new DeferredColumn(length, undefined, () => this.refuse(name, refusal));
      const load = () => decoding({ ...this.origin, column: name }, () => decode(index));
      return isEager ? load() : new DeferredColumn(length, type, load);
    });
    return new Batch(this.fields, columns, length);
  }

  private refuse(column: string, { type, readableAs }: NonNullable<StoredColumn["refusal"]>): never {
    const { format, file } = this.origin;
    const otherwise = readableAs ? `, or read its raw values with --type ${quoted(`${column}=${readableAs}`)}` : "";
    const reason = `column ${quoted(column)} has the ${format} type ${type}, which weir cannot hold. Leave it out with drop or select as the first verb${otherwise}.`;
    throw new WeirError("UNSUPPORTED", reason, { file, column });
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
