import { unpack } from "../../columns/batch/pack.js";
import { asBuffer } from "../../columns/bytes/byte-buffer.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Arena } from "../../kernels/arena.js";
import { formatArrow, formatCsv, formatJson, formatJsonl } from "../../sinks/index.js";
import { CONDENSE } from "../../sinks/typed/condense.js";
import { framerOf, parseTask, type Task } from "../../sources/tasks.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import type { FileRanges, RangeCursor } from "../../stream/blocks/ranges.js";
import { RangeReader } from "../../stream/blocks/ranges.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { EarlyFilter, Plan } from "../../stream/operator.js";
import * as transforms from "../../transforms/index.js";
import { earlyFilter } from "../planner/early-filter.js";
import { Fragment, parsedEach, type Step, type WorkerEvent } from "./fragment.js";
import type { WorkItem } from "./messages.js";
import type { SerializedPlan, SerializedStep } from "./serialized-plan.js";

/** A copy of a job's fragment, on a worker thread or another machine. */
export class FragmentCopy {
  private task: Task | undefined;

  constructor(
    readonly fragment: Fragment,
    private readonly batchSize: number,
  ) {}

  /**
   * Work items must come in the order that one `WorkItemWriter` wrote them. With an arena, they are processed there.
   */
  work(item: WorkItem, arena?: Arena, unpackBatch = unpack): Iterable<WorkerEvent> {
    if (item.kind === "batch") {
      return this.fragment.work(
        () => [{ batch: unpackBatch(item.batch), notes: undefined }],
        item.index,
        this.batchSize,
      );
    }
    const { line, lines } = this.changed(item.changes);
    return this.workOn(() => [{ bytes: asBuffer(arena?.copy(item.bytes) ?? item.bytes), line, lines }], item.index);
  }

  /** Parses blocks of the input of the latest task, and runs them through the fragment. */
  workOn(read: () => Iterable<RecordBlock>, index: number): Iterable<WorkerEvent> {
    const task = this.changed({});
    return this.fragment.work(
      () => parsedEach(read(), (records) => parseTask({ ...task, ...records })),
      index,
      this.batchSize,
    );
  }

  readerFor(changes: object, ranges: FileRanges, cursor: RangeCursor): RangeReader {
    return new RangeReader(ranges, framerOf(this.changed(changes)), cursor);
  }

  private changed(changes: object): Task {
    this.task = { ...this.task, ...changes } as Task;
    return this.task;
  }
}

/** Rebuilds steps from a serialized plan, primed to the originals' state after their first batch. */
export async function copySteps(serialized: SerializedPlan, parent: Context): Promise<Step[]> {
  const { batchSize, params } = serialized;
  const steps: Step[] = [];
  for (const step of serialized.steps) {
    const plan = planFrom(step);
    const context = parent.child({ ...parent.settings, batchSize, params });
    const operator = await plan.create(context);
    if (step.side) operator.side?.adopt?.({ ...step.side, table: unpack(step.side.table) });
    steps.push({ plan, operator, context });
  }
  // Discard the results, such as a header: the original steps have output them already.
  Array.from(new Fragment(steps).push(unpack(serialized.primer)));
  if (serialized.sample.length > 0 && !new Fragment(steps).canRunInParallel) {
    Array.from(new Fragment(steps).push(unpack(serialized.sample)));
    Array.from(new Fragment(steps).partial?.drain() ?? []);
  }
  return steps;
}

/** What a serialized plan may name: verbs and formatters, none of which opens a file. */
const MAKERS: Readonly<Record<string, unknown>> = {
  ...transforms,
  formatArrow,
  formatCsv,
  formatJson,
  formatJsonl,
  [CONDENSE.verb]: () => new Stage(CONDENSE),
  earlyFilter: (filter: EarlyFilter) => new Stage(earlyFilter(filter)),
};

/** Calls the library function that made a plan. */
function planFrom({ verb, args, side }: SerializedStep): Plan<unknown> {
  const make = Object.hasOwn(MAKERS, verb) ? MAKERS[verb] : undefined;
  const stage = typeof make === "function" ? make(...(side ? [[], ...args] : args)) : undefined;
  if (stage instanceof Stage && (side === undefined) === (stage.plan.side === undefined)) return stage.plan;
  throw new WeirError("WORKER", `${quoted(verb)} cannot run on a worker.`);
}
