import type { DataType } from "../columns/types/data-type.js";
import type { ScalarName } from "../columns/types/index.js";
import { dataType, isScalar, scalarType, typeStoredAs } from "../columns/types/index.js";
import type { TypeName } from "../columns/types/names.js";
import type { ScalarType } from "../columns/types/scalar-type.js";
import type { ClockType, FixedType } from "../columns/types/stored-type.js";

/** The type that every column of a stored type has, or `undefined` if a value may widen it to `string`. */
export function certainType(stored: FixedType): DataType<TypeName> | undefined {
  if ("unit" in stored) return stored.unit === "ns" ? undefined : clockType(stored);
  if (stored.kind === "uuid" || stored.kind === "bytes") return dataType("string");
  const mayNotFit = stored.width === 8 && (stored.kind === "date" || (stored.kind === "int" && !stored.signed));
  return mayNotFit || stored.kind === "decimal" ? undefined : typeStoredAs(stored.kind);
}

/** The type that holds a stored count of time in microseconds, if there is one. */
export function clockType({ kind, zone }: ClockType): ScalarType<ScalarName> | undefined {
  const type = typeStoredAs(kind);
  return type && isScalar(type) ? scalarType(type.name, { zone }) : undefined;
}
