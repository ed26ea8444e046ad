import type { ConvertedType, LogicalType, SchemaElement } from "hyparquet";
import type { DataType } from "../../columns/types/data-type.js";
import { dataType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import type { FixedType } from "../../columns/types/stored-type.js";
import type { ArrowField } from "../../formats/arrow/read-schema.js";
import { check } from "../../formats/faults.js";
import { certainType } from "../../formats/values/stored-column.js";

/** What a leaf's values mean. `width` is the bytes in each, and 0 where each has a length of its own. */
export type ValueType = FixedType | { readonly kind: "null" | "bool" | "string"; readonly width: number };

export function typeOfValues(values: ValueType): DataType<TypeName> | undefined {
  return isFixed(values) ? certainType(values) : dataType(values.kind);
}

export function isFixed(values: ValueType): values is FixedType {
  return values.kind !== "null" && values.kind !== "bool" && values.kind !== "string";
}

/** The type of a leaf. `arrow` is its field in the footer's Arrow schema, which knows zones by name, and durations. */
export function valueTypeOf(
  element: SchemaElement,
  arrow: ArrowField | undefined,
): { values: ValueType; refusal?: string; rawType?: TypeName } {
  const { type, type_length = 0, converted_type } = element;
  const width = type === "FIXED_LEN_BYTE_ARRAY" ? type_length : type === undefined ? 0 : WIDTHS[type];
  check(width > 0 || type === "BYTE_ARRAY", "a column has no width");
  const isInteger = type === "INT32" || type === "INT64";
  const isBytes = type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY";
  const text: ValueType = { kind: width === 0 ? "string" : "bytes", width };
  const logical = element.logical_type ?? (converted_type && logicalOf(converted_type, element));
  const fitting = (fits: boolean, values: ValueType) => {
    check(fits, "a column's type does not fit how it is stored");
    return { values };
  };
  switch (logical?.type) {
    case "NULL":
      return { values: { kind: "null", width } };
    case "STRING":
    case "ENUM":
    case "JSON":
      return fitting(isBytes, text);
    case "UUID":
      return fitting(width === 16, { kind: "uuid", width });
    case "FLOAT16":
      return fitting(width === 2, { kind: "float", width });
    case "INTEGER":
      return fitting(isInteger, { kind: "int", width, signed: logical.isSigned });
    case "DECIMAL":
      return fitting(isInteger || isBytes, { kind: "decimal", width, scale: logical.scale, isBigEndian: isBytes });
    case "DATE":
      return fitting(type === "INT32", { kind: "date", width });
    case "TIME":
      return fitting(type === (logical.unit === "MILLIS" ? "INT32" : "INT64"), {
        kind: "time",
        width,
        unit: UNITS[logical.unit],
      });
    case "TIMESTAMP": {
      const named = arrow?.layout.kind === "timestamp" ? arrow.layout.zone : undefined;
      const zone = logical.isAdjustedToUTC ? (named ?? "UTC") : undefined;
      return fitting(type === "INT64", { kind: "timestamp", width, unit: UNITS[logical.unit], zone });
    }
  }
  if (logical !== undefined || converted_type !== undefined) {
    return { values: text, refusal: (logical?.type ?? converted_type ?? "unknown").toLowerCase() };
  }
  if (isBytes) return { values: text, refusal: "binary", rawType: "string" };
  if (type === "INT96") return { values: { kind: "timestamp", width, unit: "ns" } };
  if (!isInteger) return { values: { kind: type === "BOOLEAN" ? "bool" : "float", width } };
  if (type !== "INT64" || arrow?.layout.kind !== "duration") return { values: { kind: "int", width, signed: true } };
  return { values: arrow.layout, rawType: "int" };
}

const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };
const UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;

/** The logical type that a legacy `converted_type` stands for. */
function logicalOf(converted: ConvertedType, { scale = 0, precision = 0 }: SchemaElement): LogicalType | undefined {
  const [name, detail] = converted.split("_");
  if (name === "UTF8" || name === "ENUM" || name === "JSON") return { type: "STRING" };
  if (name === "INT" || name === "UINT") return { type: "INTEGER", bitWidth: Number(detail), isSigned: name === "INT" };
  if (name === "DECIMAL") return { type: name, scale, precision };
  if (name === "DATE") return { type: name };
  if (name !== "TIME" && name !== "TIMESTAMP") return undefined;
  return { type: name, unit: detail === "MILLIS" ? detail : "MICROS", isAdjustedToUTC: true };
}
