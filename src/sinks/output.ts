import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { badOption, ioError, WeirError } from "../errors/weir-error.js";
import type { Context } from "../stream/context/context.js";
import type { Output } from "../stream/operator.js";
import { openFile } from "../stream/output/file-output.js";

/** Where bytes go: a path (`-` is standard output, and one that ends in `.gz` is compressed), a `file:` URL, or a stream. */
export type Target = string | URL | Writable;

/** Opens a target. A stream is ended on success and destroyed on failure, as `pipeline()` would, unless it is the process's own. */
export async function openOutput(target: Target, context: Context, append = false): Promise<Output> {
  const path = targetPath(target);
  if (path === "-") return streamOutput(process.stdout, context);
  if (path !== undefined) {
    if (/\.(zst|bz2|xz|zip|lz4)$/i.test(path)) {
      const reason = "only gzip can be written. End the name in .gz, or pipe the output through a compressor.";
      throw new WeirError("BAD_OPTION", reason, { file: path });
    }
    const file = await openFile(path, append, context);
    return /\.gz$/i.test(path) ? gzipped(file, context) : file;
  }
  if (typeof target === "object" && target !== null && "write" in target) return streamOutput(target, context);
  throw badOption("a target must be a path or a writable stream.");
}

export function targetPath(target: Target): string | undefined {
  return target instanceof URL ? fileURLToPath(target) : typeof target === "string" ? target : undefined;
}

function streamOutput(stream: Writable, context: Context): Output {
  const isShared = stream === process.stdout || stream === process.stderr;
  const restate = (cause: Error) => (isShared ? ioError("write", "stdout", cause) : cause);
  let isWhole = false;
  // Failures arrive through the write's callback. They are also emitted, and without a listener would end the process.
  let failure: Error | undefined;
  const onError = (error: Error) => {
    failure ??= error;
  };
  stream.on("error", onError);
  context.onClose(() => {
    if (!isShared && !isWhole) stream.destroy();
    setImmediate(() => stream.off("error", onError));
  });
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        const settle = (error?: Error | null) => {
          stream.off("close", onClose);
          if (error) reject(restate(failure ?? error));
          else resolve();
        };
        const onClose = () => settle(new WeirError("IO", "the output stream closed before all was written."));
        stream.once("close", onClose).write(bytes, settle);
      }),
    async commit() {
      if (!isShared) await finished(stream.end(), { readable: false });
      isWhole = true;
    },
  };
}

async function gzipped(output: Output, context: Context): Promise<Output> {
  const gzip = (await import("node:zlib")).createGzip({ chunkSize: 1 << 16 });
  const input = streamOutput(gzip, context);
  const copied = (async () => {
    for await (const bytes of gzip) await output.write(bytes);
  })();
  // The file's own failure says more than the compressor's, which only reports having been closed.
  const explain = async (error: unknown) => {
    await copied;
    throw error;
  };
  copied.catch(() => {});
  return {
    isStaged: output.isStaged,
    write: async (bytes) => input.write(bytes)?.catch(explain),
    async commit() {
      await input.commit()?.catch(explain);
      await copied;
      await output.commit();
    },
  };
}
