import { createRequire } from "node:module";
import { WASM_BASE64 } from "#kernels";
import { WeirError } from "../errors/weir-error.js";

export const PAGE = 1 << 16;

/** A memory and the compiled kernels for it. Posting it to a thread shares both. */
export interface Engine {
  readonly memory: { readonly buffer: SharedArrayBuffer };
  /** Absent where the scalar build runs. */
  readonly module?: object;
}

/** The exports of ./assembly/index.ts: functions of numbers, and the globals in which some leave more results. */
export type Kernels = Readonly<Record<string, ((...args: number[]) => number) & { readonly value: number }>>;

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Engine["memory"];
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/**
 * The memory has its full size from the start, as a page costs nothing until it is written. Where WebAssembly, its SIMD or
 * its address space is not to be had, the same kernels run as JavaScript over a plain buffer.
 */
export function createEngine(): Engine {
  try {
    if (process.env.WEIR_KERNELS === "scalar") return scalarEngine();
    const module = new WebAssembly.Module(Buffer.from(WASM_BASE64, "base64"));
    return {
      module,
      memory: largest(2 ** 16, (pages) => new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true })),
    };
  } catch {
    return scalarEngine();
  }
}

export function instantiate({ memory, module }: Engine): Kernels {
  if (module) return new WebAssembly.Instance(module, { env: { memory } }).exports;
  // It adds a method to the memory that it is given, which could then not be posted to a thread.
  return createRequire(import.meta.url)("#scalar-kernels")({ env: { memory: { ...memory } } });
}

/** Its addresses are signed, and under `ulimit -v` it must leave most of the address space to the rest of the process. */
function scalarEngine(): Engine {
  const { userLimits } = Object(process.report?.getReport());
  const limit = Number(userLimits?.virtual_memory_kbytes?.soft ?? userLimits?.virtual_memory_bytes?.soft) || Infinity;
  const most = Math.min(2 ** 15, Math.floor(limit / 8 / PAGE));
  return { memory: largest(most, (pages) => ({ buffer: new SharedArrayBuffer(pages * PAGE) })) };
}

/** A system may refuse to promise memory that it does not have. The count is odd, which tells the buffer from others. */
function largest<Memory>(mostPages: number, reserve: (pages: number) => Memory): Memory {
  for (let pages = mostPages; ; pages >>= 1) {
    try {
      return reserve((pages - 2) | 1);
    } catch (cause) {
      if (pages <= 512)
        throw new WeirError("LIMIT", "cannot reserve 32 MB of memory. Raise the limit with ulimit -v.", { cause });
    }
  }
}
