/** A type as Arrow stores it. Parquet's types are described in the same terms when they are read. */
export type StoredType = FixedType | { readonly kind: "null" | "bool" | "utf8" | "list" };

/** A fixed-width type as Arrow and Parquet store it. `width` is in bytes. */
export type FixedType =
  | { readonly kind: "int"; readonly width: number; readonly signed: boolean }
  | { readonly kind: "float"; readonly width: number }
  | DecimalType
  | { readonly kind: "date"; readonly width: number }
  | ClockType
  | { readonly kind: "uuid"; readonly width: number }
  | { readonly kind: "bytes"; readonly width: number };

export interface DecimalType {
  readonly kind: "decimal";
  readonly width: number;
  readonly scale: number;
  readonly isBigEndian: boolean;
}

/** A count of some unit of time. A timestamp of 12 bytes is Parquet's old INT96. */
export interface ClockType {
  readonly kind: "time" | "timestamp" | "duration";
  readonly width: number;
  readonly unit: TimeUnit;
  readonly zone?: string;
}

/** In the order in which Arrow numbers them. */
export const TIME_UNITS = ["s", "ms", "us", "ns"] as const;
type TimeUnit = (typeof TIME_UNITS)[number];

/** The fields of a Parquet `SchemaElement` that state a type. */
export interface ParquetForm {
  readonly type: "BOOLEAN" | "INT32" | "INT64" | "DOUBLE" | "BYTE_ARRAY";
  readonly converted_type?: "UTF8" | "DATE" | "TIMESTAMP_MICROS";
  readonly logical_type?:
    | { readonly type: "NULL" | "STRING" | "DATE" }
    | { readonly type: "TIME" | "TIMESTAMP"; readonly unit: "MICROS"; readonly isAdjustedToUTC: boolean };
}
