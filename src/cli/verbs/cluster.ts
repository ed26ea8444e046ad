import { badOption } from "../../errors/weir-error.js";
import { ROOTS } from "../flags/running-flags.js";
import { say } from "../terminal/report.js";
import type { Verb } from "./verb.js";

export const WORKER: Verb<{ roots: typeof ROOTS }> = {
  name: "worker",
  usage: "weir worker --cluster URL [flags]",
  summary: "Runs the tasks of jobs that were started with --cluster.",
  details: "It needs the packages bullmq and ioredis, and runs until it is interrupted.",
  flags: { roots: ROOTS },
  memory: "Holds what --memory allows, and spills past that.",
  example: { files: {}, command: "weir worker --cluster redis://localhost:6379 --root /data" },
  build(_, { roots }, { running: { cluster, memory, quiet } }) {
    if (cluster === undefined) throw badOption("worker needs --cluster URL, as in --cluster redis://localhost:6379.");
    const onLog = (line: string) => quiet || say(line, "weir worker");
    return async (signal) => {
      const { startWorker } = await import("../../parallel/cluster/worker.js");
      await startWorker({ cluster, roots, memory, signal, onLog });
    };
  },
};
