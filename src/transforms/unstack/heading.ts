import { gatherInts, placesOf, rowRange } from "../../columns/arrays/rows.js";
import type { Field } from "../../columns/batch/batch.js";
import { checkWidth, labelsOf } from "../../columns/batch/labels.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { sortedRows } from "../../columns/sort/sorted-rows.js";
import { conform } from "../../columns/unify/widen.js";
import { advise } from "../../errors/advice.js";
import { didYouMean } from "../../errors/suggest.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { keyColumns } from "../../stream/spill/by-key.js";
import { checkSortable } from "../sort.js";
import type { Heading, Roles } from "./pivot.js";

/** A template with `{key}`, `{value}` or a key column's name in braces, or a function of those two texts. */
export type Naming = string | ((key: string, value: string) => string);

interface HeadingOptions {
  readonly allowMissing?: boolean;
  readonly sort?: boolean;
  readonly name?: Naming;
}

/** Reads the stored rows once, for the keys that become columns. */
export function headingOf(store: BatchStore, roles: Roles, options: HeadingOptions): Heading {
  const table = new KeyTable(roles.keys.length, "value");
  for (const batch of store.batches()) {
    table.encode(keyColumns(batch, roles.keys), batch.length);
    checkWidth(
      "unstack",
      table.size * roles.values.length,
      `Check that ${advise("key")} names a column with few values.`,
    );
  }
  const keys = table.keys().map((column, i) => conform(column, store.empty.column(roles.keys[i])));
  if (options.sort) checkSortable(store.empty, { keys: roles.keys.map((name) => ({ name })) });
  const order = options.sort
    ? sortedRows(
        keys.map((column) => ({ column })),
        table.size,
      )
    : rowRange(0, table.size);
  const places = placesOf(order, table.size);

  const labels = keys.map((column, i) =>
    labelsOf(column).map((label) => label ?? missingLabel(roles.keys[i], options)),
  );
  const nameOf = namer(options.name ?? (roles.values.length > 1 ? "{value}_{key}" : "{key}"), roles.keys);
  const fields = roles.values.flatMap((value) => {
    const { pool } = store.empty.fields[store.empty.indexOf(value)];
    const parts = (id: number) => labels.map((column) => column[id]);
    return Array.from(order, (id) => ({ name: nameOf(parts(id), value), pool }));
  });
  checkNames(roles.ids, fields);
  return {
    roles,
    fields,
    width: table.size,
    placesIn: (batch) => gatherInts(places, table.find(keyColumns(batch, roles.keys), batch.length), -1),
  };
}

function missingLabel(key: string, { allowMissing }: HeadingOptions): string {
  if (allowMissing) return "missing";
  const reason = `cannot unstack: the key ${quoted(key)} is missing in some rows. Drop them, or use ${advise("allowMissing", true)} for a column called "missing".`;
  throw new WeirError("MISSING_KEY", reason, { column: key });
}

function namer(naming: Naming, keys: readonly string[]): (parts: readonly string[], value: string) => string {
  if (typeof naming === "function") return (parts, value) => String(naming(parts.join("_"), value));
  return (parts, value) =>
    naming.replace(/\{([^{}]*)\}/g, (_, word: string) => {
      if (keys.includes(word)) return parts[keys.indexOf(word)];
      if (word === "" || word === "key") return parts.join("_");
      if (word === "value") return value;
      const advice = didYouMean(word, ["key", "value", ...keys]) || " Use {key}, {value} or the name of a key column.";
      throw badOption(`${advise("name")} has nothing to put for ${quoted(`{${word}}`)}.${advice}`);
    });
}

function checkNames(ids: readonly string[], fields: readonly Field[]): void {
  const taken = new Set(ids);
  for (const { name } of fields) {
    if (taken.has(name)) {
      const reason = `two columns would be called ${quoted(name)}. Tell them apart with ${advise("name")}, such as ${advise("name", "{value}_{key}")}.`;
      throw new WeirError("DUPLICATE_COLUMN", reason, { column: name });
    }
    taken.add(name);
  }
}
