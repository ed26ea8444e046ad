import type { FixedType } from "../../columns/types/stored-type.js";
import { TIME_UNITS } from "../../columns/types/stored-type.js";
import { WeirError } from "../../errors/weir-error.js";
import { check, checkSchemaSize } from "../faults.js";
import { type ArrowTypeName, TYPE_IDS, VERSION } from "./constants.js";
import { type FieldNote, NOTE_KEY, parseNote } from "./field-note.js";
import type { FlatTable } from "./flatbuffer-reader.js";

export interface ArrowField {
  readonly name: string;
  readonly typeName: ArrowTypeName;
  /** For a dictionary, this and `children` describe the values. */
  readonly layout: Layout;
  readonly children: readonly ArrowField[];
  readonly dictionary: { readonly id: number; readonly index: IndexType; readonly isOrdered: boolean } | undefined;
  readonly note: FieldNote | undefined;
}

type IndexType = Extract<FixedType, { kind: "int" }>;

/** How a type's values lie in its buffers. `width` is the bytes of one value or offset. */
export type Layout =
  | FixedType
  | { readonly kind: "null" | "bool" | "views" | "struct" | "runs" }
  | { readonly kind: "strings" | "list" | "listView"; readonly width: number }
  | { readonly kind: "fixedList"; readonly size: number }
  | { readonly kind: "opaque"; readonly buffers: number };

/** The fields of a `Schema` table. */
export function readSchema(schema: FlatTable, version: number): ArrowField[] {
  if (version < VERSION.v4 || schema.int(0, 2) !== 0) {
    const what = version < VERSION.v4 ? "from before 2018" : "in big-endian byte order";
    throw new WeirError("UNSUPPORTED", `Arrow data ${what} cannot be read. Save it again with a current library.`);
  }
  let leaves = 0;
  const readField = (field: FlatTable, depth: number): ArrowField => {
    const name = field.text(0);
    const typeName = TYPE_IDS[field.int(2, 1)] ?? "none";
    const parts = field.tables(5);
    checkSchemaSize(parts.length === 0 ? ++leaves : leaves, depth);
    check(parts.length === (CHILDREN[typeName] ?? 0) || ANY_CHILDREN.includes(typeName), "a type lacks its parts");
    const note = field.tables(6).find((entry) => entry.text(0) === NOTE_KEY);
    const encoding = field.table(4);
    return {
      name,
      typeName,
      layout: layoutOf(typeName, field.table(3), version),
      children: parts.map((child) => readField(child, depth + 1)),
      dictionary: encoding && {
        id: encoding.int(0, 8),
        index: intType(encoding.table(1)),
        isOrdered: encoding.bool(2),
      },
      note: note && parseNote(note.text(1), name),
    };
  };
  return schema.tables(1).map((field) => readField(field, 0));
}

/** How many buffers a layout has in a record batch, less the data buffers of views, which each batch counts. */
export function bufferCount(layout: Layout): number {
  if (layout.kind === "opaque") return layout.buffers;
  return BUFFERS[layout.kind] ?? 2;
}

const BUFFERS: Partial<Record<Layout["kind"], number>> = {
  null: 0,
  runs: 0,
  struct: 1,
  fixedList: 1,
  strings: 3,
  listView: 3,
};

const ANY_CHILDREN: readonly ArrowTypeName[] = ["struct", "union", "none"];
const CHILDREN: Partial<Record<ArrowTypeName, number>> = {
  list: 1,
  large_list: 1,
  fixed_size_list: 1,
  list_view: 1,
  large_list_view: 1,
  map: 1,
  run_end_encoded: 2,
};

function layoutOf(name: ArrowTypeName, type: FlatTable | undefined, version: number): Layout {
  const int = (slot: number, width: number, absent = 0) => type?.int(slot, width, absent) ?? absent;
  const unitOr = (absent: number) => among(TIME_UNITS, TIME_UNITS[int(0, 2, absent)]);
  const width = name.startsWith("large") ? 8 : 4;
  switch (name) {
    case "null":
    case "bool":
    case "struct":
      return { kind: name };
    case "int":
      if (int(0, 4) !== 128) return intType(type);
      // Polars writes these, although the format stops at 64 bits.
      return type?.bool(1)
        ? { kind: "decimal", width: 16, scale: 0, isBigEndian: false }
        : { kind: "opaque", buffers: 2 };
    case "duration":
      return { kind: "duration", width: 8, unit: unitOr(1) };
    case "float":
      return { kind: "float", width: among([2, 4, 8], 2 << int(0, 2)) };
    case "decimal":
      return {
        kind: "decimal",
        width: among([4, 8, 16, 32], int(2, 4, 128) / 8),
        scale: int(1, 4),
        isBigEndian: false,
      };
    case "date":
      return { kind: "date", width: among([4, 8], 4 << int(0, 2, 1)) };
    case "time": {
      const unit = unitOr(1);
      return { kind: "time", width: among([unit === "s" || unit === "ms" ? 4 : 8], int(1, 4, 32) / 8), unit };
    }
    case "timestamp":
      return { kind: "timestamp", width: 8, unit: unitOr(0), zone: type?.text(1) || undefined };
    case "utf8":
    case "large_utf8":
    case "binary":
    case "large_binary":
      return { kind: "strings", width };
    case "utf8_view":
    case "binary_view":
      return { kind: "views" };
    case "fixed_size_binary":
      return int(0, 4) > 0 ? { kind: "bytes", width: int(0, 4) } : { kind: "opaque", buffers: 2 };
    case "list":
    case "large_list":
      return { kind: "list", width };
    case "list_view":
    case "large_list_view":
      return { kind: "listView", width };
    case "fixed_size_list":
      check(int(0, 4) >= 0, "a list's size is negative");
      return { kind: "fixedList", size: int(0, 4) };
    case "run_end_encoded":
      return { kind: "runs" };
    case "interval":
    case "map":
      return { kind: "opaque", buffers: 2 };
    case "union":
      // A dense union has offsets beside its type ids, and up to version 4 any union had a validity buffer.
      return { kind: "opaque", buffers: 1 + Number(int(0, 2) === 1) + Number(version === VERSION.v4) };
    case "none":
      throw new WeirError("UNSUPPORTED", "a column has an Arrow type that this weir does not know. Upgrade weir.");
  }
}

function intType(type: FlatTable | undefined): IndexType {
  return { kind: "int", width: among([1, 2, 4, 8], (type?.int(0, 4) ?? 32) / 8), signed: type?.bool(1) ?? true };
}

function among<Choice>(choices: readonly Choice[], choice: Choice): Choice {
  check(choices.includes(choice), "a type has an impossible width or unit");
  return choice;
}

/** A foreign dictionary is categorical if it is ordered. Ours say which they are. */
export function isCategorical({ dictionary, note }: ArrowField): boolean {
  return dictionary !== undefined && (dictionary.isOrdered || note?.storage === "categorical");
}
