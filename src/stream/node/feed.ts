import type { Writable } from "node:stream";
import { asError } from "../../errors/weir-error.js";

/**
 * Writes an iterable into a stream with backpressure, and ends it: it-pipe's `sink`. It resolves once the stream has
 * taken all that it wants. Leaving early closes the iterable, which stops whatever produces it.
 */
export async function feed(
  input: AsyncIterable<unknown> | Iterable<unknown>,
  stream: Writable,
  isDone: () => boolean,
): Promise<void> {
  try {
    for await (const chunk of input) {
      await new Promise((resolve) => {
        stream.once("close", resolve);
        stream.write(chunk, () => {
          stream.off("close", resolve);
          resolve(undefined);
        });
      });
      if (stream.destroyed || isDone()) break;
    }
    if (!stream.destroyed) stream.end();
  } catch (error) {
    stream.destroy(asError(error));
  }
}
