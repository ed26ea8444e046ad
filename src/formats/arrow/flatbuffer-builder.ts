import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { bytesOf } from "../values/buffers.js";
import { longs } from "../values/integers.js";

/** A FlatBuffer table: its fields, each at its slot number. */
export type Table = readonly FlatValue[];

/** A number or a bool may stand for an integer of any width, since the low bytes of a wider one read the same. */
type FlatValue =
  | undefined
  | number
  | boolean
  | string
  | { readonly table: Table }
  | { readonly tables: readonly Table[] }
  /** Structs whose members are all 64-bit integers. */
  | { readonly structs: readonly (readonly number[])[] };

/** Encodes a table and all that it refers to. The result is padded to a multiple of 8 bytes. */
export function flatBuffer(root: Table): Buffer {
  const out = new ByteBuffer(1024);
  link(out, reserve(out, 4), writeTable(out, root));
  align(out, 0);
  return out.written();
}

/** Each field gets 8 aligned bytes. What it refers to is written afterwards, as offsets must point forward. */
function writeTable(out: ByteBuffer, table: Table): number {
  align(out, 0);
  const vtable = reserve(out, 4 + table.length * 2);
  align(out, 4);
  const start = reserve(out, 4 + table.length * 8);
  out.view.setUint16(vtable, 4 + table.length * 2, true);
  out.view.setUint16(vtable + 2, 4 + table.length * 8, true);
  out.view.setInt32(start, start - vtable, true);
  for (const [slot, value] of table.entries()) {
    if (value === undefined) continue;
    const at = start + 4 + slot * 8;
    out.view.setUint16(vtable + 4 + slot * 2, at - start, true);
    if (typeof value === "number" || typeof value === "boolean") out.view.setBigInt64(at, BigInt(value), true);
    else link(out, at, writeReferent(out, value));
  }
  return start;
}

/** Writes what a field refers to, and returns where it starts. */
function writeReferent(out: ByteBuffer, value: Exclude<FlatValue, undefined | number | boolean>): number {
  if (typeof value === "string") return writeVector(out, Buffer.byteLength(value), Buffer.from(`${value}\0`));
  if ("table" in value) return writeTable(out, value.table);
  if ("structs" in value)
    return writeVector(out, value.structs.length, bytesOf(longs(Float64Array.from(value.structs.flat()), null)));
  const start = writeVector(out, value.tables.length, new Uint8Array(value.tables.length * 4));
  for (const [index, table] of value.tables.entries()) link(out, start + 4 + index * 4, writeTable(out, table));
  return start;
}

function writeVector(out: ByteBuffer, count: number, items: Uint8Array): number {
  align(out, 4);
  const start = reserve(out, 4);
  out.view.setUint32(start, count, true);
  out.copy(items, 0, items.length);
  return start;
}

function link(out: ByteBuffer, from: number, to: number): void {
  out.view.setUint32(from, to - from, true);
}

/** Appends zeros, and returns where they start. */
function reserve(out: ByteBuffer, size: number): number {
  out.reserve(size);
  out.bytes.fill(0, out.length, out.length + size);
  out.length += size;
  return out.length - size;
}

/** Pads until the length leaves `remainder` when divided by 8. */
function align(out: ByteBuffer, remainder: number): void {
  reserve(out, (remainder - out.length) & 7);
}
