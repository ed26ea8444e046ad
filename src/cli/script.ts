// What launch.cts runs. A worker thread starts from the same script as the command, to share its code cache.
import type { Worker } from "node:worker_threads";
import { offerSpare } from "../parallel/threads/start-up.js";

declare const weirHost: { readonly isThread: boolean; readonly spare?: Worker };

if (weirHost.spare) offerSpare(weirHost.spare);

if (weirHost.isThread) import("../parallel/thread.js");
else import("./main.js");
