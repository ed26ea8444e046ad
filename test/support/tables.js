import { Readable, Writable } from "node:stream";
import { concatBatches } from "../../src/columns/batch/concat-batches.js";
import { readCsv, run, writeCsv } from "../../src/index.js";

/** A source that reads the given CSV text. */
export const csv = (text, options) => readCsv(Buffer.from(text), options);

/** The same from a stream, which a job cannot read again. */
export const pipedCsv = (text, options) => readCsv(Readable.from([Buffer.from(text)]), options);

/** Runs a source and stages, and gives the batches that come out. `options` are those of `run`. */
export const batchesOf = (stages, options) =>
  run(
    [
      ...stages,
      async (batches) => {
        const all = [];
        for await (const batch of batches) all.push(batch);
        return all;
      },
    ],
    options,
  );

/** Runs a source and stages, and gives the rows that come out, in their final types. */
export const rowsOf = async (stages, options) => (await batchOf(stages, options)).toRows();

/** Runs a source and stages, and gives all that comes out as one batch. */
export const batchOf = async (stages, options) => concatBatches(await batchesOf(stages, options));

/** Runs a source and stages into the sink that `write(target)` makes, and gives its bytes. */
export async function bytesOf(stages, write, options) {
  const chunks = [];
  const target = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  await run([...stages, write(target)], options);
  return Buffer.concat(chunks);
}

/** Runs a source and stages, and gives the result as CSV text. */
export const textOf = async (stages, options) => String(await bytesOf(stages, writeCsv, options));
