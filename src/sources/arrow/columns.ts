import type { DataType } from "../../columns/types/data-type.js";
import { dataType } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import type { ArrowTypeName } from "../../formats/arrow/constants.js";
import type { ArrowField, Layout } from "../../formats/arrow/read-schema.js";
import { isCategorical } from "../../formats/arrow/read-schema.js";
import type { StoredColumn } from "../../formats/values/stored-column.js";
import { certainType } from "../../formats/values/stored-column.js";

export interface ArrowColumn extends StoredColumn {
  /** The index of the top-level field that holds the column. */
  readonly index: number;
  /** The member to follow in each struct below that. */
  readonly route: readonly number[];
  /** The field of its values, inside any lists. */
  readonly innermost: ArrowField;
}

/** The columns of a schema. A struct gives one for each of its members. */
export function columnsOf(fields: readonly ArrowField[]): ArrowColumn[] {
  function* under(field: ArrowField, path: string[], index: number, route: number[]): Iterable<ArrowColumn> {
    const values = withoutRuns(field);
    if (values.layout.kind === "struct" && values.children.length > 0) {
      for (const [i, child] of values.children.entries())
        yield* under(child, [...path, child.name], index, [...route, i]);
      return;
    }
    const innermost = innermostOf(values);
    const { dictionary, note } = values;
    yield {
      path,
      index,
      route,
      innermost,
      nesting: note?.path,
      storage: isCategorical(values) ? "categorical" : dictionary ? "pooled" : note && "plain",
      type: typeOf(values.layout),
      isEager: dictionary !== undefined || values.layout.kind === "decimal",
      refusal: isHeld(innermost) ? undefined : describe(values),
      rawType: RAW_TYPES[values.typeName],
    };
  }
  return fields.flatMap((field, index) => [...under(field, [field.name], index, [])]);
}

/** The types whose raw values fit one of ours, though their meaning is lost. */
const RAW_TYPES: Partial<Record<ArrowTypeName, TypeName>> = {
  binary: "string",
  large_binary: "string",
  binary_view: "string",
  fixed_size_binary: "string",
  duration: "int",
};

function isList({ kind }: Layout): boolean {
  return kind === "list" || kind === "listView" || kind === "fixedList";
}

function withoutRuns(field: ArrowField): ArrowField {
  return field.layout.kind === "runs" ? withoutRuns(field.children[1]) : field;
}

function innermostOf(field: ArrowField): ArrowField {
  return isList(field.layout) ? innermostOf(withoutRuns(field.children[0])) : field;
}

/** Binary values are refused, as they need not be text. */
function isHeld({ layout, typeName }: ArrowField): boolean {
  return layout.kind !== "opaque" && layout.kind !== "struct" && RAW_TYPES[typeName] !== "string";
}

function describe(field: ArrowField): string {
  return isList(field.layout) ? `${field.typeName}<${describe(withoutRuns(field.children[0]))}>` : field.typeName;
}

function typeOf(layout: Layout): DataType<TypeName> | undefined {
  switch (layout.kind) {
    case "null":
    case "bool":
      return dataType(layout.kind);
    case "strings":
    case "views":
      return dataType("string");
    case "list":
    case "listView":
    case "fixedList":
      return dataType("list");
    case "struct":
    case "runs":
    case "opaque":
      return undefined;
    default:
      return certainType(layout);
  }
}
