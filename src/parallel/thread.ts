// The entry point of a worker thread.

import { parentPort } from "node:worker_threads";
import { takeParts } from "../kernels/call.js";
import { joinHeap } from "../kernels/heap.js";
import { loadV8 } from "../stream/context/load-v8.js";
import { FragmentServer } from "./threads/fragment-server.js";
import type { Birth, FromThread, ToThread } from "./threads/protocol.js";

const post = (message: FromThread) => parentPort?.postMessage(message);
const servers = new Map<number, FragmentServer>();

parentPort?.on("message", (message: Birth | ToThread) => {
  if ("engine" in message) {
    if (Atomics.sub(message.loading, 0, 1) === 1)
      for (const flag of message.flags ?? []) loadV8().setFlagsFromString(flag);
    return joinHeap(message.engine, message.owner);
  }
  if ("task" in message) return takeParts(message.task);
  const { fragment, request } = message;
  const server = servers.get(fragment) ?? new FragmentServer((report) => post({ fragment, report }));
  servers.set(fragment, server);
  if (request.kind === "used") server.releaseOldest();
  else server.enqueue(request);
});
