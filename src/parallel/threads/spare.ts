import type { Worker } from "node:worker_threads";

/** Threads that the command started before it knew its job. A pool takes these before it starts any. */
export const spareWorkers: Worker[] = [];

/** One that fails before it is taken is forgotten. */
export function offerSpare(worker: Worker): void {
  spareWorkers.push(worker.on("error", () => {}).on("exit", () => spareWorkers.splice(0)));
}
