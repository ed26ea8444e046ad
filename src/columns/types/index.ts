import { boolType } from "./bool.js";
import { dateType } from "./date.js";
import { floatType } from "./float.js";
import { intType } from "./int.js";
import type { TypeName } from "./names.js";
import type { ScalarType } from "./scalar-type.js";
import { timeType } from "./time.js";
import { timestampType, zonedTimestampType } from "./timestamp.js";

/** The types that a `NumberVector` stores. */
export type ScalarName = Exclude<TypeName, "string" | "categorical" | "list">;

const SCALAR_TYPES: Readonly<Record<ScalarName, ScalarType>> = {
  null: { read: () => false, format: () => "", toValue: () => null },
  bool: boolType,
  int: intType,
  float: floatType,
  date: dateType,
  time: timeType,
  timestamp: timestampType,
};

export function scalarType(name: ScalarName, zone: string | null = null): ScalarType {
  return name === "timestamp" && zone !== null ? zonedTimestampType : SCALAR_TYPES[name];
}

export function isScalarName(type: TypeName): type is ScalarName {
  return Object.hasOwn(SCALAR_TYPES, type);
}

export function isNumeric(type: TypeName): type is "int" | "float" {
  return type === "int" || type === "float";
}

export function isTemporal(type: TypeName): type is "date" | "time" | "timestamp" {
  return type === "date" || type === "time" || type === "timestamp";
}
