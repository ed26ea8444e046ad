import type { TypeName } from "../columns/types/names.js";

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

/** A timestamp of 12 bytes is Parquet's old INT96. */
export interface ClockType {
  readonly kind: "time" | "timestamp";
  readonly width: number;
  readonly unit: TimeUnit;
  readonly zone: string | null;
}

/** In the order in which Arrow numbers them. */
export const TIME_UNITS = ["s", "ms", "us", "ns"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** The type that every column of a stored type has, or `undefined` if a value may widen it to `string`. */
export function certainType(type: FixedType): TypeName | undefined {
  switch (type.kind) {
    case "int":
      return type.signed || type.width < 8 ? "int" : undefined;
    case "date":
      return type.width === 4 ? "date" : undefined;
    case "time":
    case "timestamp":
      return type.unit === "ns" ? undefined : type.kind;
    case "decimal":
      return undefined;
    default:
      return type.kind === "float" ? "float" : "string";
  }
}
