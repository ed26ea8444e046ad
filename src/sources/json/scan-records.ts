import { countingFrom } from "../../columns/arrays/rows.js";
import { COMMA, QUOTE, TAB } from "../../columns/bytes/ascii.js";
import { ByteBuffer, viewOf } from "../../columns/bytes/byte-buffer.js";
import { unescapeString } from "../../columns/bytes/json/strings.js";
import { CLOSE_OBJECT, keyEnd, MAX_DEPTH, OPEN_OBJECT, spaceEnd } from "../../columns/bytes/json/syntax.js";
import { readDigits } from "../../columns/types/scalar-type.js";
import { blockArenaOf } from "../../kernels/arena.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { afterLine, isLineEnd } from "../bytes/lines.js";
import { Cells } from "./cells.js";
import type { Path } from "./scan-known.js";
import { scanKnown } from "./scan-known.js";

/** A key at some depth in the records of one block, and the values under it that are not objects with keys. */
export class Key {
  readonly children = new Map<string, Key>();
  /** The span where the key last occurred in the block, from its opening quote up to its value. */
  label = 0;
  labelSize = 0;
  /** The keys that followed this one the last time and the time before. */
  next: Key | undefined = undefined;
  other: Key | undefined = undefined;
  /** A sentinel before the first key of the objects under this one, whose `next` predicts that key. */
  opening: Key | undefined = undefined;

  constructor(
    readonly path: readonly string[],
    public cells: Cells,
  ) {}
}

/** A line that is not a record. Both offsets are in the block. */
export interface Fault {
  readonly line: number;
  readonly start: number;
  /** The first byte that cannot be right. */
  readonly at: number;
}

export interface ScanRules {
  /** Whether each line starts with a number and a tab: the line on which the record stood in a JSON document. */
  readonly isNumbered: boolean;
  /** Whether a line that is not a record leaves a row of missing values. */
  readonly keepBadRows: boolean;
}

/** Checks each line of a block, and notes where its values lie. Nothing is decoded, and a row allocates nothing. */
export class ScannedRecords {
  readonly root = new Key([], new Cells(0));
  readonly keys: Key[] = [];
  length = 0;
  /** The line of each row, and the offset at which it starts. */
  readonly lines: Float64Array;
  readonly starts: Int32Array;
  readonly faults: Fault[] = [];
  /** The first key that occurred twice in one object. */
  repeated: { key: Key; row: number } | undefined;
  readonly bytes: Buffer;
  private readonly view: DataView;
  /** Where the label that `keyAt` has just read ends, as in `keyEnd`. */
  private labelEnd = 0;

  /** `known` are the paths that values are expected under, which lets a kernel do the scan. */
  constructor(
    block: RecordBlock,
    { isNumbered, keepBadRows }: ScanRules,
    maxRows = Infinity,
    known: readonly Path[] = [],
  ) {
    const { bytes } = block;
    this.bytes = bytes;
    this.view = viewOf(bytes);

    const arena = isNumbered || known.length === 0 ? undefined : blockArenaOf([bytes]);
    const scanned = arena && scanKnown(block, known, arena);
    this.lines = countingFrom(block.line, block.lines, scanned && arena);
    this.starts = scanned?.starts ?? new Int32Array(block.lines);
    if (scanned) {
      for (const [index, { path }] of known.entries())
        path.reduce((parent, name) => this.childOf(parent, name, 0), this.root).cells = scanned.cells[index];
      this.length = block.lines;
      return;
    }
    for (let at = 0, line = block.line; at < bytes.length && this.length < maxRows; line++) {
      if (isNumbered) {
        const tab = bytes.indexOf(TAB, at);
        line = readDigits(bytes, at, tab - at);
        at = tab + 1;
      }
      at = afterLine(bytes, this.record(at, line, keepBadRows));
    }
  }

  /** Scans one line, and returns an offset in it. */
  private record(start: number, line: number, keepBadRows: boolean): number {
    const { bytes } = this;
    const first = bytes[start] === OPEN_OBJECT ? start : leadEnd(bytes, start);
    if (isLineEnd(bytes, first)) return first;
    let end = bytes[first] === OPEN_OBJECT ? this.object(this.root, first) : ~first;
    if (end >= 0) end = spaceEnd(bytes, end);
    if (end < 0 || !isLineEnd(bytes, end)) {
      this.faults.push({ line, start: first, at: end < 0 ? ~end : end });
      for (const { cells } of this.keys) cells.drop(this.length);
      if (this.repeated?.row === this.length) this.repeated = undefined;
      if (!keepBadRows) return first;
    }
    this.lines[this.length] = line;
    this.starts[this.length++] = first;
    return end < 0 ? first : end;
  }

  /** Scans the object at `start`, and returns where it ends, or `~offset` of a fault. */
  private object(parent: Key, start: number): number {
    const { bytes, length: row } = this;
    if (parent.path.length >= MAX_DEPTH) return ~start;
    let at = spaceEnd(bytes, start + 1);
    if (bytes[at] === CLOSE_OBJECT) return at + 1;
    parent.opening ??= new Key([], parent.cells);
    for (let previous = parent.opening; ; ) {
      const key = this.keyAt(parent, previous, at);
      if (key === undefined) return this.labelEnd;
      at = spaceEnd(bytes, this.labelEnd);
      if (bytes[at] === OPEN_OBJECT && bytes[spaceEnd(bytes, at + 1)] !== CLOSE_OBJECT) at = this.object(key, at);
      else {
        if (key.cells.drop(row)) this.repeated ??= { key, row };
        at = key.cells.scan(bytes, at, row, key.path.length);
      }
      if (at < 0) return at;
      at = spaceEnd(bytes, at);
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_OBJECT ? at + 1 : ~at;
      at = spaceEnd(bytes, at + 1);
      previous = key;
    }
  }

  /** Keys mostly repeat in the same order, and then one comparison of bytes both validates and identifies a key. */
  private keyAt(parent: Key, previous: Key, at: number): Key | undefined {
    const { next, other } = previous;
    if (next !== undefined && this.isLabel(next, at)) return next;
    const key = other !== undefined && this.isLabel(other, at) ? other : this.lookUp(parent, at);
    previous.other = next;
    previous.next = key;
    return key;
  }

  /** Compares four bytes at a time. The last four overlap those before them. */
  private isLabel({ label, labelSize }: Key, at: number): boolean {
    const { view } = this;
    const last = labelSize - 4;
    this.labelEnd = at + labelSize;
    if (last < 0 || this.labelEnd > this.bytes.length) return false;
    for (let i = 0; i < last; i += 4) if (view.getInt32(at + i, true) !== view.getInt32(label + i, true)) return false;
    return view.getInt32(at + last, true) === view.getInt32(label + last, true);
  }

  private childOf(parent: Key, name: string, capacity: number): Key {
    let key = parent.children.get(name);
    if (key === undefined) {
      key = new Key([...parent.path, name], new Cells(capacity));
      parent.children.set(name, key);
      this.keys.push(key);
    }
    return key;
  }

  private lookUp(parent: Key, at: number): Key | undefined {
    const { bytes, keys } = this;
    this.labelEnd = keyEnd(bytes, at);
    if (this.labelEnd < 0) return undefined;
    let close = this.labelEnd - 1;
    while (bytes[close] !== QUOTE) close--;
    scratch.length = 0;
    unescapeString(scratch, bytes, at + 1, close);
    const name = scratch.bytes.toString("utf8", 0, scratch.length);
    // The first keys of the first row are likely to be in every row.
    const isCommon = this.length === 0 && keys.length < 256;
    const key = this.childOf(parent, name, isCommon ? Math.min(this.lines.length, 8192) : 1);
    key.label = at;
    key.labelSize = this.labelEnd - at;
    return key;
  }
}

const scratch = new ByteBuffer();

/** Besides space, a record may follow the byte-order mark of a file that was appended, or JSON-seq's separator. */
function leadEnd(bytes: Buffer, start: number): number {
  const isMark = bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf;
  return spaceEnd(bytes, isMark ? start + 3 : bytes[start] === 0x1e ? start + 1 : start);
}
