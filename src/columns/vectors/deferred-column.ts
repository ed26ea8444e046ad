import type { DataType } from "../types/data-type.js";
import type { TypeName, Value } from "../types/names.js";
import { COLUMN_OVERHEAD, Column } from "./column.js";

/** A column of a binary file, decoded when a stage first asks for its values. One that no stage uses costs nothing. */
export class DeferredColumn extends Column {
  private state: Column | (() => Column);

  constructor(
    readonly length: number,
    /** `undefined` where the type depends on the values. */
    private readonly knownType: DataType<TypeName> | undefined,
    load: () => Column,
  ) {
    super();
    this.state = load;
  }

  get type(): TypeName {
    return this.dataType.name;
  }

  override get dataType(): DataType<TypeName> {
    return this.knownType ?? this.loaded().dataType;
  }

  get(row: number): Value {
    return this.loaded().get(row);
  }

  take(rows: Int32Array): Column {
    if (this.state instanceof Column) return this.state.take(rows);
    return new DeferredColumn(rows.length, this.knownType, () => this.loaded().take(rows));
  }

  override decode(): Column {
    return this.loaded().decode();
  }

  override compact(): Column {
    return this.loaded().compact();
  }

  override get byteLength(): number {
    return this.state instanceof Column ? this.state.byteLength : this.length * 8 + COLUMN_OVERHEAD;
  }

  private loaded(): Column {
    if (!(this.state instanceof Column)) this.state = this.state();
    return this.state;
  }
}
