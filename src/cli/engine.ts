/**
 * A long job makes large buffers that die young, and runs most of its functions once a batch. The V8 of Node 20 answers
 * with full collections of a tiny heap, and by optimising code that is only lukewarm, on cores that our threads could
 * use. The command owns its process, so it may say otherwise; the library leaves its host's settings alone.
 */
const FLAGS = [
  "--heap-growing-percent=600",
  "--interrupt-budget=400000",
  "--no-parallel-scavenge",
  "--no-concurrent-array-buffer-sweeping",
];

/** Once a flag has changed, V8 refuses every code cache. So this waits until the threads have loaded their code. */
export function tuneEngineForThreads(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  let starting = 0;
  process.on("worker", (worker) => {
    starting++;
    worker.once("message", async () => {
      const { setFlagsFromString } = await import("node:v8");
      if (--starting === 0) for (const flag of FLAGS) setFlagsFromString(flag);
    });
  });
}
