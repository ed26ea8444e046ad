import type { Arena } from "../../kernels/arena.js";
import { call } from "../../kernels/call.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { Cells } from "./cells.js";

/** The keys that lead to some values. */
export interface Path {
  readonly path: readonly string[];
  /** Whether the values are only validated, and not stored. */
  readonly isUnread?: boolean;
}

// The numbers that describe a key to the kernel, which kernels/assembly/json/scan.ts explains.
const [LABEL, LABEL_SIZE, FIRST_CHILD, SIBLING, COUNT, ARRAYS, ALL_KINDS] = [0, 1, 2, 3, 4, 5, 9];
const KEY_SIZE = 12;
const UNREAD = -2;

/**
 * Scans a block that lies in `arena` with a kernel, and returns the values under each of `paths`. Returns `undefined`,
 * which leaves the block to `ScannedRecords`, unless every line is a valid record with no other keys.
 */
export function scanKnown(
  { bytes, lines }: RecordBlock,
  paths: readonly Path[],
  arena: Arena,
): { cells: Cells[]; starts: Int32Array } | undefined {
  const { table, labels, holders } = describedKeys(paths);
  const keys = arena.copy(table);
  const text = arena.copy(labels).byteOffset;
  for (let key = 0; key < keys.length; key += KEY_SIZE) {
    keys[key + LABEL] += text;
    for (const link of [FIRST_CHILD, SIBLING])
      if (keys[key + link] > 0) keys[key + link] = keys.byteOffset + keys[key + link] * KEY_SIZE * 4;
  }
  const cells = holders.map((key) => {
    if (keys[key + COUNT] === UNREAD) return new Cells(0);
    const own = new Cells(lines, arena);
    keys.set(addressesOf(own), key + ARRAYS);
    return own;
  });
  const starts = arena.array(Int32Array, lines);
  if (call("scanJsonLines", bytes, bytes.length, keys, starts) !== lines) return undefined;
  for (const [index, key] of holders.entries())
    cells[index].filled(Math.max(keys[key + COUNT], 0), keys[key + ALL_KINDS]);
  return { cells, starts };
}

/** The items of the cells that are arrays, each in a row of its own, and where those of each cell end among them. */
export function scanItems(
  bytes: Buffer,
  cells: Cells,
  arena: Arena,
): { items: Cells; offsets: Int32Array } | undefined {
  const { starts, ends, kinds, count } = cells;
  // An item and its comma take two bytes at least.
  const items = new Cells(Math.ceil(call("spanBytes", starts, ends, count) / 2), arena);
  const [key, offsets] = [arena.array(Int32Array, KEY_SIZE).fill(0), arena.array(Int32Array, count + 1)];
  key.set(addressesOf(items), ARRAYS);
  if (!call("scanItems", bytes, starts, kinds, count, key, offsets)) return undefined;
  items.filled(key[COUNT], key[ALL_KINDS]);
  return { items, offsets };
}

function addressesOf({ rows, starts, ends, kinds }: Cells): number[] {
  return [rows, starts, ends, kinds].map(({ byteOffset }) => byteOffset);
}

interface Described {
  readonly table: Int32Array;
  readonly labels: Uint8Array;
  /** Where in the table the key of each path lies. */
  readonly holders: readonly number[];
}

const described = new WeakMap<readonly Path[], Described>();

function describedKeys(paths: readonly Path[]): Described {
  const known = described.get(paths) ?? describe(paths);
  described.set(paths, known);
  return known;
}

function describe(paths: readonly Path[]): Described {
  const keys = [{ label: Buffer.alloc(0), children: new Map<string, number>() }];
  const childOf = (parent: number, name: string) => {
    const { children } = keys[parent];
    const index =
      children.get(name) ?? keys.push({ label: Buffer.from(JSON.stringify(name)), children: new Map() }) - 1;
    children.set(name, index);
    return index;
  };
  const holders = paths.map(({ path }) => path.reduce(childOf, 0) * KEY_SIZE);
  const table = new Int32Array(keys.length * KEY_SIZE);
  let offset = 0;
  for (const [index, { label, children }] of keys.entries()) {
    const [key, members] = [index * KEY_SIZE, [...children.values()]];
    [table[key + LABEL], table[key + LABEL_SIZE]] = [offset, label.length];
    [table[key + FIRST_CHILD], table[key + COUNT]] = [members[0] ?? 0, -1];
    for (const [i, child] of members.entries()) table[child * KEY_SIZE + SIBLING] = members[(i + 1) % members.length];
    offset += label.length;
  }
  for (const [index, key] of holders.entries()) table[key + COUNT] = paths[index].isUnread ? UNREAD : 0;
  return { table, labels: Buffer.concat(keys.map(({ label }) => label)), holders };
}
