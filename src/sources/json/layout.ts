import type { Field } from "../../columns/batch/batch.js";
import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import { normalizedName } from "../../columns/batch/names.js";
import { NULL, OBJECT } from "../../columns/bytes/json/syntax.js";
import { withPoolRule } from "../../columns/dictionary/pool-policy.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { WeirError } from "../../errors/weir-error.js";
import { type ColumnPlan, Typing } from "../../inference/typing.js";
import type { ErrorMode } from "../rows/bad-rows.js";
import { cellText } from "./cell-text.js";
import { Cells } from "./cells.js";
import { columnOf, type Found, type Shape, shapeOf } from "./columns.js";
import type { JsonOptions } from "./options.js";
import type { Key, ScannedRecords, ScanRules } from "./scan-records.js";

/** All that the head of a JSON input settled. With it, any thread can parse any block of the input. */
export interface JsonLayout extends ScanRules {
  readonly file: string | undefined;
  /** Whether the head was all of the input. */
  readonly final: boolean;
  /** Whether the head was cut short because a pipe stalled. */
  readonly isLive: boolean;
  readonly mode: ErrorMode;
  /** What is needed to plan a column for a key that comes after the head. */
  readonly options: JsonOptions;
  readonly columns: readonly KeyPlan[];
  /** The only columns that are worth making. */
  readonly needed?: readonly string[];
}

interface KeyPlan {
  readonly path: readonly string[];
  readonly field: Field;
  readonly shape: Shape;
  readonly convert: ColumnPlan["convert"];
}

/**
 * The columns of some records, each with its values: those of the layout, then the keys that are new in order of first
 * appearance. Only the head gets to fix types; a later block must not assume that others have seen what it has.
 */
export function columnsOf(
  records: ScannedRecords,
  layout: JsonLayout,
  part: "head" | "block",
): { plan: KeyPlan; found: Found }[] {
  const { bytes, lines } = records;
  const columns = layout.columns.map((plan) => ({ plan, key: keyAt(records.root, plan.path) }));
  const planned = new Set(columns.map(({ key }) => key));
  const fresh = records.keys.filter((key) => key.cells.count > 0 && !planned.has(key) && !isOnlyParent(key, layout));
  if (columns.length + fresh.length > MAX_COLUMNS) throw tooManyKeys(layout, lines[0]);
  const names = new Set(fresh.length > 0 ? layout.columns.map(({ field }) => field.name) : []);
  for (const key of fresh.sort((a, b) => a.cells.starts[0] - b.cells.starts[0])) {
    const sample = part === "head" ? { bytes, cells: key.cells, lines } : undefined;
    columns.push({ plan: planOf(key.path, freeName(key.path, names, layout), columns.length, layout, sample), key });
  }
  return columns.map(({ plan, key }) => ({ plan, found: { bytes, cells: key?.cells ?? NO_CELLS, lines } }));
}

export function tooManyKeys({ file }: JsonLayout, line: number): WeirError {
  const reason =
    "these records have too many different keys to be a table. If the keys are data, such as ids, make them values first, as with jq's to_entries.";
  return new WeirError("LIMIT", reason, { file, line });
}

const NO_CELLS = new Cells(0);

function keyAt(root: Key, path: readonly string[]): Key | undefined {
  return path.reduce((key: Key | undefined, name) => key?.children.get(name), root);
}

/** `null` or `{}` in the place of an object says only that the columns under it are missing. */
function isOnlyParent(key: Key, { columns }: JsonLayout): boolean {
  if ((key.cells.allKinds & ~OBJECT) !== NULL) return false;
  const hasValues = ({ cells, children }: Key): boolean => cells.count > 0 || [...children.values()].some(hasValues);
  return (
    [...key.children.values()].some(hasValues) ||
    columns.some(({ path }) => key.path.every((name, i) => name === path[i]))
  );
}

/** `{"a.b": 1}` and `{"a": {"b": 2}}` would have one name, so the later gets a suffix. */
function freeName(path: readonly string[], taken: Set<string>, { options }: JsonLayout): string {
  const dotted = options.normalizeNames ? normalizedName(path.join(".")) : path.join(".");
  let name = dotted;
  for (let suffix = 1; taken.has(name); suffix++) name = `${dotted}_${suffix}`;
  taken.add(name);
  return name;
}

function planOf(
  path: readonly string[],
  name: string,
  index: number,
  layout: JsonLayout,
  sample: Found | undefined,
): KeyPlan {
  const { pool, missing } = layout.options;
  const cells = sample ? cellText(sample.bytes, sample.cells) : StringVector.from([]);
  const lineOf = (cell: number) => sample?.lines[sample.cells.rows[cell]];
  const { format, convert } = typingOf(layout).column(name, index, { cells, lineOf });
  // Where the user names a type, "NA" and its like are missing, as in CSV.
  const blank = { format: format.isDeclared && missing === undefined ? { ...format, missing: null } : format };
  const shape =
    sample && !format.isDeclared ? shapeOf(columnOf(dense(sample), sample.cells.count, blank), format) : blank;
  const field = withPoolRule(path.length > 1 ? { name, path } : { name }, index, pool);
  return { path, field, shape, convert };
}

/** The same values as if no row lacked the key, so that a rare key costs the head little. */
function dense({ bytes, cells, lines }: Found): Found {
  const { rows, count } = cells;
  const own = Float64Array.from(rows.subarray(0, count), (row) => lines[row]);
  for (let index = 0; index < count; index++) rows[index] = index;
  return { bytes, cells, lines: own };
}

const typings = new WeakMap<JsonOptions, Typing>();

export function typingOf({ options, file, final, isLive }: JsonLayout): Typing {
  // JSON has null for what is missing, so "NA" is text unless the user says otherwise.
  const typing =
    typings.get(options) ?? new Typing({ ...options, missing: options.missing ?? [] }, { file, final, isLive });
  typings.set(options, typing);
  return typing;
}
