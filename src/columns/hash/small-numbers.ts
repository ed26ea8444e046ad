import { call, inOut, withAddresses } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { HashTable } from "./hash-table.js";

const MOST_NUMBERS = 1 << 26;
const SAMPLES = 32;
/** For fewer rows, the sample costs more than the array saves. */
const LEAST_ROWS = 256;

/** The ids of whole numbers that lie close together from 0 on. An array holds them, which is far smaller than a hash table. */
export class SmallNumbers {
  private readonly ids = new Region(Int32Array);
  private shared: Int32Array | undefined;

  private looks = 0;

  /** `table` has the numbers that the array does not cover. */
  constructor(private readonly table: HashTable) {}

  get byteLength(): number {
    return this.ids.byteLength;
  }

  /** Makes room for the numbers that a sample of some rows suggests, unless most of it would go unused. */
  growFor(length: number, numberAt: (row: number) => number, known: number): void {
    if (length < LEAST_ROWS) return;
    // Later rows mostly go further only if they are sorted, and then the last one shows that.
    const step = this.looks++ === 0 ? Math.ceil(length / SAMPLES) : length;
    let most = 0;
    for (let row = length - 1; row >= 0; row -= step) most = Math.max(most, numberAt(row) || 0);
    const affordable = Math.max(Math.min(length * 256, 1 << 20), (known + length) * 16);
    if (most >= Math.min(affordable, MOST_NUMBERS) || most < this.ids.length) return;
    this.ids.reserve(Math.ceil(most * 1.25) + 16);
    this.whileOpen(true, () => this.table.overSlots("moveToSmall"));
  }

  /** Runs kernels that look numbers up here. */
  whileOpen<Result>(insert: boolean, work: () => Result): Result {
    const ids = this.shared ?? this.ids.reserve();
    return withAddresses([insert ? inOut(ids) : ids], ([address]) => {
      call("openSmall", address, ids.length);
      return work();
    });
  }

  share(): Int32Array {
    return this.ids.reserve();
  }

  adopt(shared: Int32Array): void {
    this.shared = shared;
  }

  free(): void {
    this.ids.free();
  }
}
