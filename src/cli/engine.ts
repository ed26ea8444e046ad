// The command owns its process, so it may tune V8 for a job. The library leaves its host's settings alone.

import { startUp } from "../parallel/threads/start-up.js";
import { parseSize, processBudget } from "../stream/context/memory.js";

/** Flags come and go between versions of V8, and an unknown one prints an error. These are known to Node 20's. */
const KNOWS_FLAGS = process.versions.v8.startsWith("11.3.");

/** Up to this budget, the garbage that V8 would leave uncollected is more than what the stages hold. */
const SMALL_BUDGET = 64 << 20;
const MOST_GARBAGE = 32 << 20;

export function tuneEngine(memory: number | string | undefined): void {
  const budget = memory === undefined ? processBudget().limit : parseSize(memory);
  // A short job is over before it has made much garbage.
  if (budget <= SMALL_BUDGET) setTimeout(collectPromptly, 100).unref();
  else if (KNOWS_FLAGS) startUp.flags = FLAGS_FOR_THREADS;
}

/** Collects garbage whenever buffers have piled up, which makes a job take a tenth to a third longer. */
async function collectPromptly(): Promise<void> {
  const [v8, vm] = await Promise.all([import("node:v8"), import("node:vm")]);
  const flags = KNOWS_FLAGS ? ["--semi-space-growth-factor=1", "--no-concurrent-array-buffer-sweeping"] : [];
  for (const flag of ["--expose-gc", ...flags]) v8.setFlagsFromString(flag);
  const collect: () => void = vm.runInNewContext("gc");
  const inBuffers = () => v8.getHeapStatistics().external_memory;
  let least = 0;
  setInterval(() => {
    least = Math.min(least, inBuffers());
    if (inBuffers() - least < MOST_GARBAGE) return;
    collect();
    least = inBuffers();
  }, 10).unref();
}

/**
 * A long job makes large buffers that die young, and runs most of its functions once a batch. V8 responds with full
 * collections of a tiny heap, and by optimising barely warm code, on cores that our threads could use. It also compiles
 * each kernel with Liftoff first, and a kernel that is called once on all the rows would never tier up.
 */
const FLAGS_FOR_THREADS = [
  "--heap-growing-percent=300",
  "--interrupt-budget=1000000",
  "--no-turbo-inlining",
  "--no-liftoff",
  "--no-parallel-scavenge",
  "--no-concurrent-array-buffer-sweeping",
];
