import { createReadStream } from "node:fs";
import { CR, LF } from "../columns/bytes/ascii.js";
import { decompressed } from "../sources/bytes/decompress.js";
import { fileSize, openInput } from "../sources/bytes/input.js";
import type { Context } from "../stream/context/context.js";

/** Whether a file, compressed or not, has a last line that must be ended before more lines are added. */
export async function endsMidLine(file: string, parent: Context): Promise<boolean> {
  const size = fileSize(file);
  if (!size) return false;
  const context = parent.silent();
  try {
    const raw = await openInput(file, context);
    const text = await decompressed(raw, context);
    let last = LF;
    for await (const chunk of text === raw ? createReadStream(file, { start: size - 1 }) : text.chunks())
      last = chunk.at(-1) ?? last;
    return last !== LF && last !== CR;
  } finally {
    context.close();
  }
}
