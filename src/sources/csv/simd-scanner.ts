import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { plainScanner, type Scan, type Scanner } from "./scanner.js";

/** The fastest scanner that this machine can run. Small input is done before WebAssembly would have loaded. */
export function bestScanner(): Scanner {
  return bySize;
}

const bySize: Scanner = {
  scanRows: (scan) => scannerFor(scan.bytes).scanRows(scan),
  passRecords: (bytes, ...residual) => scannerFor(bytes).passRecords(bytes, ...residual),
};

const LEAST_BYTES = 1 << 14;
/** WebAssembly memory never shrinks, so one vast row is not copied into it. */
const MOST_BYTES = 1 << 23;

let loaded: Scanner | undefined;

function scannerFor({ length }: Buffer): Scanner {
  if (length > MOST_BYTES || (length < LEAST_BYTES && loaded === undefined)) return plainScanner;
  loaded ??= loadSimdScanner() ?? plainScanner;
  return loaded;
}

/** `undefined` where WebAssembly or its SIMD is not to be had, or a bundler has left the module behind. */
export function loadSimdScanner(): Scanner | undefined {
  try {
    const code = readFileSync(createRequire(import.meta.url).resolve("#scanner.wasm"));
    return new SimdScanner(new WebAssembly.Instance(new WebAssembly.Module(code)).exports);
  } catch {
    return undefined;
  }
}

/** What assembly/scanner.ts exports. */
interface Kernel extends Record<"TEXT" | "at" | "row" | "line" | "sawQuote", { readonly value: number }> {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  scanRows(
    from: number,
    length: number,
    delim: number,
    quote: number,
    width: number,
    bounds: number,
    lines: number,
  ): void;
  passRecords(from: number, length: number, delim: number, quote: number, maxLines: number): void;
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const PAGE = 1 << 16;
const SLACK = 64;

class SimdScanner implements Scanner {
  private readonly text: number;
  private memory: ArrayBuffer;
  /** The bytes that are in the module's memory. A scan that stops at each odd row does not copy them again. */
  private current: Buffer | undefined;

  constructor(private readonly kernel: Kernel) {
    this.text = kernel.TEXT.value;
    this.memory = kernel.memory.buffer;
  }

  scanRows(scan: Scan): void {
    const { kernel } = this;
    const { bytes, width, row, line } = scan;
    const lines = (this.text + bytes.length + SLACK + 3) & ~3;
    const bounds = lines + scan.lines.byteLength;
    this.load(bytes, bounds + scan.bounds.byteLength + (width + 1) * 4);
    kernel.scanRows(scan.at, bytes.length, scan.delim, scan.quote, width, bounds, lines);
    const count = kernel.row.value;
    if (count === 0) return;
    scan.bounds.set(new Int32Array(this.memory, bounds, count * (width + 1)), row * (width + 1));
    scan.lines.set(new Int32Array(this.memory, lines, count), row);
    if (line > 0) for (let i = row; i < row + count; i++) scan.lines[i] += line;
    scan.at = kernel.at.value;
    scan.row += count;
    scan.line += kernel.line.value;
    scan.sawQuote ||= kernel.sawQuote.value === 1;
  }

  passRecords(bytes: Buffer, from: number, delim: number, quote: number, maxLines: number) {
    const { kernel } = this;
    if (from === bytes.length) return { end: from, lines: 0 };
    this.load(bytes, this.text + bytes.length + SLACK);
    kernel.passRecords(from, bytes.length, delim, quote, maxLines);
    return { end: kernel.at.value, lines: kernel.line.value };
  }

  /** Puts the bytes in a memory of at least `size`, with a zero after them that no line end can pair with. */
  private load(bytes: Buffer, size: number): void {
    if (size > this.memory.byteLength) {
      this.kernel.memory.grow(Math.ceil((size - this.memory.byteLength) / PAGE));
      this.memory = this.kernel.memory.buffer;
    }
    if (this.current === bytes) return;
    const target = new Uint8Array(this.memory, this.text, bytes.length + 1);
    target.set(bytes);
    target[bytes.length] = 0;
    this.current = bytes;
  }
}
