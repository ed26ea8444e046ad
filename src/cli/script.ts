// What launch.cts runs. A worker thread starts from the same script as the command, to gain from the same code cache.
declare const weirHost: { readonly isThread: boolean };

if (weirHost.isThread) import("../parallel/thread.js");
else import("./main.js");
