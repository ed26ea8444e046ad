import { WeirError } from "../errors/weir-error.js";
import { Arena, blockArenaOf, copyMemory, owned, type View, withScratch } from "./arena.js";
import { heap } from "./heap.js";

/** A number, an array that the kernel reads, or one that it writes. `null` is an array that is absent. */
export type Argument = number | boolean | View | null | Written;

class Written {
  constructor(
    readonly target: View,
    readonly isRead: boolean,
  ) {}
}

/** Marks an array that a kernel fills. */
export function out(target: View): Written {
  return new Written(target, false);
}

/** Marks an array that a kernel changes. */
export function inOut(target: View): Written {
  return new Written(target, true);
}

/**
 * Calls a kernel of ./assembly. Arrays in the heap are used in place, and any other is copied in, and back if it is written.
 *
 * @example
 * const count = call("trueRows", values, valid, values.length, out(rows));
 */
export function call(name: string, ...args: Argument[]): number {
  const own = heap();
  const kernel = own.kernels[name];
  const numbers: number[] = [];
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const view = arg instanceof Written ? arg.target : arg;
    if (typeof view !== "object" || view === null) numbers.push(Number(view));
    else if (own.holds(view)) numbers.push(view.byteOffset);
    else return withAddresses(args, (all) => kernel(...all));
  }
  return kernel(...numbers);
}

/**
 * Whether a kernel is the quicker way to read some rows of an array. One outside the heap has to be copied whole, which
 * still beats a loop that V8 has yet to optimise, unless the rows are few or the array is large.
 */
export function isWorthLending(source: View, rows: number): boolean {
  return heap().holds(source) || (rows >= 256 && source.byteLength <= Math.min(rows * 128, 4 << 20));
}

/** A further result of this thread's latest call. */
export function resultOf(name: string): number {
  return heap().kernels[name].value;
}

/** Calls a kernel whose last argument is room for up to `capacity` bytes, and which returns how many it wrote there. */
export function callForText(
  name: string,
  capacity: number,
  near: readonly (View | null)[],
  ...args: Argument[]
): Buffer {
  const write = (arena: Arena) => {
    const text = arena.bytes(checkedSize(capacity));
    return arena.trimmed(text, call(name, ...args, text));
  };
  const home = blockArenaOf(near);
  return home ? write(home) : withScratch((scratch) => owned(write(scratch)));
}

/** Calls a kernel whose last argument is room to list up to `most` rows, and which returns how many it listed. */
export function callForRows(name: string, most: number, ...args: Argument[]): Int32Array {
  const own = heap();
  const { stackTop } = own;
  const list = (address: number) => {
    const count = call(name, ...args, address);
    return count === 0 ? NONE_LISTED : new Int32Array(own.buffer, address, count).slice();
  };
  try {
    const address = own.push(most * 4);
    return address === undefined ? withScratch((scratch) => list(scratch.reserve(most * 4))) : list(address);
  } finally {
    own.stackTop = stackTop;
  }
}

const NONE_LISTED = new Int32Array(0);

/** Offsets are 32-bit, which keeps them small integers to the JS engine. */
export const MAX_BYTES = 2 ** 31 - 16;

export function checkedSize(bytes: number): number {
  if (bytes <= MAX_BYTES) return bytes;
  throw new WeirError("LIMIT", "one column cannot hold more than 2 GB of text in memory. Stream the data instead.");
}

/** Calls of one kernel that any thread can make. `progress` counts the parts that were taken, ended and failed. */
export interface KernelTask {
  readonly name: string;
  readonly parts: number;
  readonly numbers: readonly number[];
  readonly progress: Int32Array;
}

const [TAKEN, ENDED, FAILED] = [0, 1, 2];

/** The worker threads that are running, as functions that send one a task. */
export const helpers = new Set<(task: KernelTask) => void>();

/** Calls a kernel once for each of some parts, whose number is its first argument. Idle threads take some of them. */
export function callInParts(name: string, parts: number, ...args: Argument[]): void {
  withAddresses(args, (numbers) => {
    const isShared = parts > 1 && helpers.size > 0;
    const task = {
      name,
      parts,
      numbers,
      progress: new Int32Array(new (isShared ? SharedArrayBuffer : ArrayBuffer)(12)),
    };
    if (isShared) for (const send of helpers) send(task);
    takeParts(task);
    const { progress } = task;
    for (let ended = Atomics.load(progress, ENDED); ended < parts; ended = Atomics.load(progress, ENDED)) {
      Atomics.wait(progress, ENDED, ended);
    }
    if (progress[FAILED] > 0) throw new Error(`the kernel ${name} failed`);
  });
}

/** Works on a task until none of its parts is left. */
export function takeParts({ name, parts, numbers, progress }: KernelTask): void {
  for (let part = Atomics.add(progress, TAKEN, 1); part < parts; part = Atomics.add(progress, TAKEN, 1)) {
    try {
      heap().kernels[name](part, ...numbers);
    } catch {
      Atomics.add(progress, FAILED, 1);
    }
    Atomics.add(progress, ENDED, 1);
    Atomics.notify(progress, ENDED);
  }
}

/** Lends arrays to kernels for as long as `work` takes, for several calls, or to put their addresses in an array. */
export function withAddresses<Result>(args: readonly Argument[], work: (numbers: number[]) => Result): Result {
  const own = heap();
  const { stackTop } = own;
  let scratch: Arena | undefined;
  const lent: { view: View; copy: Uint8Array; isWritten: boolean }[] = [];
  const addressOf = (arg: Argument): number => {
    if (typeof arg !== "object" || arg === null) return Number(arg);
    const isWritten = arg instanceof Written;
    const view = isWritten ? arg.target : arg;
    if (own.holds(view)) return view.byteOffset;
    const known = lent.find((one) => one.view === view);
    if (known !== undefined) return known.copy.byteOffset;
    let address = own.push(view.byteLength);
    if (address === undefined) {
      scratch ??= new Arena();
      address = scratch.reserve(view.byteLength);
    }
    const copy = new Uint8Array(own.buffer, address, view.byteLength);
    if (!isWritten || arg.isRead) copyMemory(copy, view);
    lent.push({ view, copy, isWritten });
    return address;
  };
  try {
    const result = work(args.map(addressOf));
    for (const { view, copy, isWritten } of lent) if (isWritten) copyMemory(view, copy);
    return result;
  } finally {
    own.stackTop = stackTop;
    scratch?.release();
  }
}
