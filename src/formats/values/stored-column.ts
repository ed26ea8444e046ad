import type { DataType } from "../../columns/types/data-type.js";
import type { ScalarName } from "../../columns/types/index.js";
import { dataType, scalarType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import type { ScalarType } from "../../columns/types/scalar-type.js";
import type { ClockType, FixedType } from "../../columns/types/stored-type.js";

/** The type that every column of a stored type has, or `undefined` if a value may widen it to `string`. */
export function certainType(stored: FixedType): DataType<TypeName> | undefined {
  if ("unit" in stored) return stored.unit === "ns" ? undefined : clockType(stored);
  if (stored.kind === "uuid" || stored.kind === "bytes") return dataType("string");
  const mayNotFit = stored.width === 8 && (stored.kind === "date" || (stored.kind === "int" && !stored.signed));
  return mayNotFit || stored.kind === "decimal" ? undefined : dataType(stored.kind);
}

/** The type that holds a stored count of time in microseconds. */
export function clockType({ kind, zone }: ClockType): ScalarType<ScalarName> {
  return scalarType(kind, { zone });
}

/** A column as the schema of an Arrow or Parquet file describes it. */
export interface StoredColumn {
  /** Its name, after those of the structs around it. */
  readonly path: readonly string[];
  /** The nested path from weir's metadata, for a dotted column that it wrote flat. */
  readonly nesting: readonly string[] | undefined;
  /** `undefined` where the file does not say. */
  readonly storage: "plain" | "pooled" | "categorical" | undefined;
  /** `undefined` where the type depends on the values. */
  readonly type: DataType<TypeName> | undefined;
  /** Set where stages must see the storage itself, codes or digits, which a deferred column would hide. */
  readonly isEager: boolean;
  /** The name of its stored type, if weir cannot hold that. */
  readonly refusal: string | undefined;
  /** Declaring the column to have this type gives its raw values, such as the count of a duration's unit. */
  readonly rawType: TypeName | undefined;
}

/** What decoding needs to know of a column, beyond its type. */
export interface ColumnSettings {
  readonly name: string;
  readonly file: string | undefined;
  /** Whether the user asked for the raw values. */
  readonly isRaw: boolean;
  /** Present if nanoseconds may be cut, and called when they are. */
  readonly onCut?: () => void;
}
