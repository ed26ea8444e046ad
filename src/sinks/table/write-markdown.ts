import { checkOptions } from "../../errors/options.js";
import { buffered } from "../../stream/buffered.js";
import { Sink } from "../../stream/node/sink.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { openOutput, type Target } from "../output.js";
import { cellsOf } from "./cells.js";
import { harmless } from "./harmless.js";
import { bytesOf } from "./write-table.js";

/** Writes a Markdown table. Its heading depends on the final columns and types, so rows wait, on disk if they must. */
export function writeMarkdown(target: Target, options: object = {}): Sink {
  checkOptions("markdown output", options, []);
  return new Sink({
    format: { verb: "writeMarkdown", args: [], create: (context) => buffered(context, markdownTable) },
    open: (context) => openOutput(target, context),
  });
}

function* markdownTable(store: BatchStore): Iterable<Uint8Array> {
  const { names, columns } = store.empty;
  if (names.length === 0) return;
  const line = (cells: readonly string[]) => `| ${cells.join(" | ")} |`;
  const rules = columns.map(({ dataType }) => (dataType.align === "right" ? "---:" : "---"));
  yield bytesOf([line(names.map(escaped)), line(rules)]);
  for (const batch of store.batches()) {
    const cells = batch.columns.map((column) => cellsOf(column, escaped));
    yield bytesOf(Array.from({ length: batch.length }, (_, row) => line(cells.map((column) => column[row] ?? ""))));
  }
}

/**
 * Escapes text so that it cannot end a cell, or make a tag, link or emphasis. An underscore inside a word is harmless.
 */
function escaped(text: string): string {
  const plain = text.replace(/[\\|`*[\]<~]|&(?=#?\w+;)|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&");
  return harmless(plain.replace(/\r\n?|\n/g, "<br>"));
}
