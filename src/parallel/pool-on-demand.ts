import type { Job } from "./job.js";
import type { ThreadPool } from "./threads/thread-pool.js";

const pools = new WeakMap<Job, Promise<ThreadPool>>();

/** The threads of a job, which start at the first call. They stop before anything else of the job is released. */
export function poolOf(job: Job): Promise<ThreadPool> {
  const started =
    pools.get(job) ??
    import("./threads/thread-pool.js").then(({ ThreadPool }) => {
      job.throwIfOver();
      const pool = new ThreadPool(job.threads - 1);
      job.signal.addEventListener("abort", () => pool.close());
      return pool;
    });
  pools.set(job, started);
  return started;
}

export function startedPoolOf(job: Job): Promise<ThreadPool> | undefined {
  return pools.get(job);
}
