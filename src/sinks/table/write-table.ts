import { checkOptions } from "../../errors/options.js";
import { buffered } from "../../stream/buffered.js";
import type { Context } from "../../stream/context/context.js";
import { Sink } from "../../stream/node/sink.js";
import type { Operator } from "../../stream/operator.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { openOutput, type Target } from "../output.js";
import { cellsOf } from "./cells.js";
import { ColumnLayout, linesOf, sizeOf, stylesFor } from "./column-layout.js";
import { Preview, type PreviewOptions } from "./preview.js";
import { prepareWidths } from "./text-width.js";

/** Writes every row and column, aligned. The widths depend on all rows, so these wait, on disk if they must. */
export function writeTable(target: Target, options: object = {}, color = false): Sink {
  checkOptions("table output", options, []);
  return alignedSink(target, "formatTable", (context) => buffered(context, (store) => wholeTable(store, color)));
}

/** Writes as much of a table as fits a screen, and holds no more than that. */
export function writePreview(target: Target, options: PreviewOptions): Sink {
  return alignedSink(target, "formatPreview", () => {
    const preview = new Preview(options);
    return {
      push(batch) {
        preview.add(batch);
        return [];
      },
      finish: () => [bytesOf([preview.render()])],
    };
  });
}

function alignedSink(target: Target, verb: string, make: (context: Context) => Operator<Uint8Array>): Sink {
  const create = (context: Context) => prepareWidths().then(() => make(context));
  return new Sink({ format: { verb, args: [], create }, open: (context) => openOutput(target, context) });
}

function* wholeTable(store: BatchStore, color: boolean): Iterable<Uint8Array> {
  const styles = stylesFor(color);
  const { names, columns } = store.empty;
  const layouts = names.map((name, index) => new ColumnLayout(name, columns[index].type, styles));
  for (const batch of store.batches()) {
    for (const [index, layout] of layouts.entries()) layout.measure(cellsOf(batch.columns[index]));
  }
  yield bytesOf(linesOf(layouts.map((layout) => layout.heading())));
  for (const batch of store.batches()) {
    yield bytesOf(linesOf(layouts.map((layout, index) => layout.render(cellsOf(batch.columns[index])))));
  }
  yield bytesOf([styles.faint(sizeOf(store.rows, names.length))]);
}

export function bytesOf(lines: readonly string[]): Buffer {
  return Buffer.from(lines.map((line) => `${line}\n`).join(""));
}
