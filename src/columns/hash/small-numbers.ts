import { call, inOut, resultOf, withAddresses } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";

const MOST_NUMBERS = 1 << 26;
const SAMPLES = 32;

/** The ids of whole numbers that lie close together from 0 on. An array holds them, which is far smaller than a hash table. */
export class SmallNumbers {
  private readonly ids = new Region(Int32Array);
  private shared: Int32Array | undefined;
  /** The array never takes in a number that has been hashed. */
  private limit = MOST_NUMBERS;
  private looks = 0;

  get byteLength(): number {
    return this.ids.byteLength;
  }

  /** Makes room for the numbers that a sample of some rows suggests, unless most of it would go unused. */
  growFor(length: number, numberAt: (row: number) => number, known: number): void {
    if (this.ids.length >= this.limit) return;
    // Later rows mostly go further only if they are sorted, and then the last one shows that.
    const step = this.looks++ === 0 ? Math.ceil(length / SAMPLES) : length;
    let most = 0;
    for (let row = length - 1; row >= 0; row -= step) most = Math.max(most, numberAt(row) || 0);
    const affordable = Math.max(Math.min(length * 256, 1 << 20), (known + length) * 16);
    if (most < affordable && most >= this.ids.length)
      this.ids.reserve(Math.min(Math.ceil(most * 1.25) + 16, this.limit));
  }

  /** Runs kernels that look numbers up here. */
  whileOpen(insert: boolean, work: () => Int32Array): Int32Array {
    const ids = this.shared ?? this.ids.reserve();
    return withAddresses([insert ? inOut(ids) : ids], ([address]) => {
      call("openSmall", address, ids.length);
      const result = work();
      if (insert) this.limit = ids.length === 0 ? 0 : Math.min(this.limit, resultOf("leastHashed"));
      return result;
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
