import { existsSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Batch } from "../../columns/batch/batch.js";
import { WeirError } from "../../errors/weir-error.js";
import { originOf } from "../../sources/bytes/record-blocks.js";
import type { Block } from "../../stream/source-plan.js";
import type { Job } from "../job.js";
import { type Accept, acceptOf, type Lead } from "../lead.js";
import { type Order, OrderWriter, received, type SentOutcome } from "../messages.js";
import type { Flows } from "./flows.js";
import { RecordFile, writeRecords } from "./record-file.js";
import type { FiledOrder, PartSummary } from "./task.js";

/** A job's hold on a cluster. */
export interface Cluster {
  readonly flows: Flows;
  readonly folder: string;
  readonly workers: number;
  readonly job: Job;
}

/** Each worker gets a few parts, so that a slow or dead one holds the job up for only a small share of it. */
const PARTS_PER_WORKER = 4;
const LARGEST_PART = 64 << 20;
/** A long input goes in several flows, which bounds what this machine remembers and what the folder holds. */
const ROUND_PER_WORKER = 16;

/** Cuts the input into parts, has the workers run them through the lead, and takes their outcomes in input order. */
export class Parts {
  readonly summaries: PartSummary[] = [];
  private next: Batch | Block | undefined;
  private pieceCount = 0;

  constructor(
    private readonly lead: Lead,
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
        round.set(index, await this.writeOrders(index, rest));
      }
      for await (const [index, failure] of flows.run(folder, "part", [...round.keys()])) {
        const path = join(folder, `part-${index}`);
        if (failure && !existsSync(path)) throw failure;
        yield* this.replay(new RecordFile(path), round.get(index) ?? []);
        rmSync(join(folder, `orders-${index}`));
        if (!this.keepsFiles) rmSync(path);
      }
    }
  }

  /** It gives, for each piece of the part, where its notes go back to. */
  private async writeOrders(index: number, rest: AsyncIterator<Batch | Block>): Promise<Accept[]> {
    const { folder, workers, job } = this.cluster;
    const partSize = Math.min((job.totalBytes ?? LARGEST_PART) / (workers * PARTS_PER_WORKER), LARGEST_PART);
    const accepts: Accept[] = [];
    const writer = new OrderWriter();
    await writeRecords(join(folder, `orders-${index}`), async (file) => {
      for (let size = 0; this.next && size <= partSize; this.next = (await rest.next()).value) {
        const piece = this.next;
        const order = writer.orderFor(piece, this.pieceCount++);
        if (order === undefined) throw closureError("the reader");
        file.add("orders", filed(order, piece));
        size += piece instanceof Batch ? piece.byteLength : piece.task.bytes.length;
        accepts.push(acceptOf(piece));
        job.throwIfOver();
      }
    });
    return accepts;
  }

  private *replay(part: RecordFile, accepts: readonly Accept[]): Iterable<unknown> {
    let piece = 0;
    for (const sent of part.records<SentOutcome>("outcomes")) {
      const outcome = received(sent);
      if (outcome.kind === "item") yield outcome.item;
      else if (outcome.kind === "end") piece++;
      else this.cluster.job.advance(this.lead.take(outcome, accepts[piece]));
    }
    this.summaries.push(part.only<PartSummary>("summary"));
  }
}

/** The workers read a plain file themselves. Anything else, such as a pipe or gzip, reaches them through the folder. */
function filed(order: Order, piece: Batch | Block): FiledOrder {
  const origin = piece instanceof Batch ? undefined : originOf(piece.task.bytes);
  if (origin === undefined || order.kind !== "block") return { order };
  const { path, offset } = origin;
  return {
    order: { ...order, bytes: new Uint8Array(0) },
    origin: { path: resolve(path), offset, length: order.bytes.length, fileSize: statSync(path).size },
  };
}

export function closureError(where: string): WeirError {
  const reason = `${where} uses a JS function, which cannot go to a cluster. Give an expression as text, or run without a cluster.`;
  return new WeirError("BAD_OPTION", reason);
}
