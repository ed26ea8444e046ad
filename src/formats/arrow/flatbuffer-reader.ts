import { check, span } from "../faults.js";

/**
 * One table of a FlatBuffer, the encoding of Arrow's metadata. Its fields go by slot number, and an absent one has a
 * default. Every read is checked against the bytes, so a wrong count can never ask for more than the file holds.
 */
export class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly position: number,
    /** A budget for all tables of a buffer, so that many offsets to one object cannot multiply the work. */
    private readonly allowance: { bytes: number },
  ) {}

  static root(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readUInt32LE(0), { bytes: bytes.length * 64 });
  }

  /** An integer of 1, 2, 4 or 8 bytes. */
  int(slot: number, width: number, absent = 0): number {
    const at = this.locate(slot);
    if (at === undefined) return absent;
    return width === 8 ? readLong(this.bytes, at) : this.bytes.readIntLE(at, width);
  }

  bool(slot: number): boolean {
    return this.int(slot, 1) !== 0;
  }

  text(slot: number): string {
    const { start, count } = this.vector(slot, 1);
    return this.bytes.toString("utf8", start, start + count);
  }

  table(slot: number): FlatTable | undefined {
    const at = this.locate(slot);
    return at === undefined ? undefined : this.follow(at);
  }

  tables(slot: number): FlatTable[] {
    const { start, count } = this.vector(slot, 4);
    return Array.from({ length: count }, (_, index) => this.follow(start + index * 4));
  }

  /** A vector of structs, as the bytes of each. */
  structs(slot: number, size: number): Buffer[] {
    const { start, count } = this.vector(slot, size);
    return Array.from({ length: count }, (_, index) => span(this.bytes, start + index * size, size));
  }

  private follow(at: number): FlatTable {
    return new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at), this.allowance);
  }

  private vector(slot: number, itemSize: number): { start: number; count: number } {
    const at = this.locate(slot);
    if (at === undefined) return { start: 0, count: 0 };
    const head = at + this.bytes.readUInt32LE(at);
    const count = this.bytes.readUInt32LE(head);
    this.allowance.bytes -= span(this.bytes, head + 4, count * itemSize).length;
    check(this.allowance.bytes >= 0, "its metadata refers to itself");
    return { start: head + 4, count };
  }

  private locate(slot: number): number | undefined {
    const { bytes, position } = this;
    const vtable = position - bytes.readInt32LE(position);
    const entry = 4 + slot * 2;
    const offset = entry < bytes.readUInt16LE(vtable) ? bytes.readUInt16LE(vtable + entry) : 0;
    return offset === 0 ? undefined : position + offset;
  }
}

/** A 64-bit count or offset, which is exact wherever it is plausible. */
export function readLong(bytes: Buffer, at: number): number {
  return bytes.readInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);
}
