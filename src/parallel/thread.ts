// The entry point of a worker thread.
import { parentPort } from "node:worker_threads";
import { takeParts } from "../kernels/call.js";
import { joinHeap } from "../kernels/heap.js";
import { FragmentServer } from "./threads/fragment-server.js";
import type { Birth, FromThread, ToThread } from "./threads/protocol.js";

const post = (message: FromThread) => parentPort?.postMessage(message);
const servers = new Map<number, FragmentServer>();

parentPort?.on("message", (message: Birth | ToThread) => {
  if ("engine" in message) {
    joinHeap(message.engine, message.owner);
    return post({});
  }
  if ("task" in message) return takeParts(message.task);
  const { fragment, request } = message;
  const server = servers.get(fragment) ?? new FragmentServer((report) => post({ fragment, report }));
  servers.set(fragment, server);
  if (request.kind === "used") server.releaseOldest();
  else server.enqueue(request);
});
