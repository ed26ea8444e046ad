import { existsSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Batch } from "../../columns/batch/batch.js";
import { badOption, type WeirError } from "../../errors/weir-error.js";
import { originOf } from "../../sources/bytes/record-blocks.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { type Accept, acceptOf, type Fragment } from "../fragments/fragment.js";
import { received, type SentEvent, type WorkItem, WorkItemWriter } from "../fragments/messages.js";
import type { Job } from "../job.js";
import type { Flows } from "./flows.js";
import { RecordFile, writeRecords } from "./record-file.js";
import type { PartSummary, StoredWorkItem } from "./task.js";

/** A job's connection to a cluster. */
interface Cluster {
  readonly flows: Flows;
  readonly folder: string;
  readonly workers: number;
  readonly job: Job;
}

/** Each worker gets a few parts, so that a slow or dead one holds the job up for only a small share of it. */
const PARTS_PER_WORKER = 4;
const LARGEST_PART = 64 << 20;
/** A long input is sent in several flows, which bounds the memory on this machine and the files in the folder. */
const ROUND_PER_WORKER = 16;

/** Cuts the input into parts, has the workers run them through the fragment, and takes their events in input order. */
export class Parts {
  readonly summaries: PartSummary[] = [];
  private next: Batch | Block | undefined;
  private pieceCount = 0;

  constructor(
    private readonly fragment: Fragment,
    readonly cluster: Cluster,
    private readonly keepsFiles: boolean,
  ) {}

  async *over(first: Batch | Block, rest: AsyncIterator<Batch | Block>): AsyncGenerator<unknown> {
    const { flows, folder, workers } = this.cluster;
    this.next = first;
    while (this.next) {
      const round = new Map<number, Accept[]>();
      while (this.next && round.size < workers * ROUND_PER_WORKER) {
        const index = this.summaries.length + round.size;
        round.set(index, await this.writeWorkItems(index, rest));
      }
      for await (const [index, failure] of flows.run(folder, "part", [...round.keys()])) {
        const path = join(folder, `part-${index}`);
        if (failure && !existsSync(path)) throw failure;
        yield* this.replay(new RecordFile(path), round.get(index) ?? []);
        rmSync(join(folder, `work-${index}`));
        if (!this.keepsFiles) rmSync(path);
      }
    }
  }

  /** Writes the work items of one part, and returns for each the callback that takes its parse notes. */
  private async writeWorkItems(index: number, rest: AsyncIterator<Batch | Block>): Promise<Accept[]> {
    const { folder, workers, job } = this.cluster;
    const partSize = Math.min((job.totalBytes ?? LARGEST_PART) / (workers * PARTS_PER_WORKER), LARGEST_PART);
    const accepts: Accept[] = [];
    const writer = new WorkItemWriter();
    await writeRecords(join(folder, `work-${index}`), async (file) => {
      for (let size = 0; this.next && size <= partSize; this.next = (await rest.next()).value) {
        const piece = this.next;
        const work = writer.itemFor(piece, this.pieceCount++);
        if (work === undefined) throw closureError("the reader");
        file.add("work", stored(work, piece));
        size += piece instanceof Batch ? piece.byteLength : piece.task.bytes.length;
        accepts.push(acceptOf(piece));
        job.throwIfOver();
      }
    });
    return accepts;
  }

  private *replay(part: RecordFile, accepts: readonly Accept[]): Iterable<unknown> {
    let piece = 0;
    for (const sent of part.records<SentEvent>("events")) {
      const event = received(sent);
      if (event.kind === "item") yield event.item;
      else if (event.kind === "end") piece++;
      else this.cluster.job.advance(this.fragment.take(event, accepts[piece]));
    }
    this.summaries.push(part.only<PartSummary>("summary"));
  }
}

/** The workers read a plain file themselves. Anything else, such as a pipe or gzip, reaches them through the folder. */
function stored(work: WorkItem, piece: Batch | Block): StoredWorkItem {
  const origin = piece instanceof Batch ? undefined : originOf(piece.task.bytes);
  if (origin === undefined || work.kind !== "block") return { work };
  const { path, offset } = origin;
  return {
    work: { ...work, bytes: new Uint8Array(0) },
    origin: { path: resolve(path), offset, length: work.bytes.length, fileSize: statSync(path).size },
  };
}

export function closureError(where: string): WeirError {
  const reason = `${where} uses a JS function, which cannot go to a cluster. Give an expression as text, or run without a cluster.`;
  return badOption(reason);
}
