import { LIST } from "../columns/bytes/json/syntax.js";
import {
  BLANKS,
  chosenParser,
  remainingParsers,
  type TextFormat,
  typeFor,
  VALUES,
} from "../columns/text/inference-state.js";
import { isNumeric } from "../columns/types/index.js";
import type { TypeName } from "../columns/types/names.js";
import { uniteFormats } from "../columns/unify/unite-text.js";

/** Knows the type so far of each column of one source, across all its files and all the attempts of a job. */
export class Tracker {
  private readonly byName = new Map<string, TrackedColumn>();

  constructor(private readonly mayRestart: () => boolean = () => false) {}

  get columns(): TrackedColumn[] {
    return [...this.byName.values()];
  }

  /**
   * A format that was inferred from the head of a file, widened by all that is known of its column. With `isPreview`, the
   * read is a preliminary one whose rows no stage will see.
   */
  track(format: TextFormat, isPreview: boolean): TextFormat {
    if (format.final || format.isDeclared || format.parsers.length === 0 || (format.head.kinds ?? 0) & LIST)
      return format;
    const column = this.byName.get(format.name) ?? new TrackedColumn(format.name);
    this.byName.set(format.name, column);
    return { ...column.track(format, isPreview), mayRestart: this.mayRestart() };
  }

  /** The column that a format's `head` is about, if it is one of this source's. */
  columnOf({ name, head }: TextFormat): TrackedColumn | undefined {
    const column = this.byName.get(name);
    return column?.origin === head.origin ? column : undefined;
  }
}

let origins = 0;

export class TrackedColumn {
  readonly origin = ++origins;
  /** The merged state of all cells so far: one format, unless files are spelled too differently to share one. */
  private readonly known: TextFormat[] = [];
  /** The formats by which this attempt has read rows, one for each way of decoding. */
  private readonly inUse = new Map<string, TextFormat>();

  /** Whether every cell has been seen. */
  private isWhole = false;

  constructor(readonly name: string) {}

  /** Whether a later cell could still change the type. */
  get mayWiden(): boolean {
    return !this.known.some(isFinalText);
  }

  /** Whether this attempt has read rows by a narrower type than is known by now. */
  get hasWidened(): boolean {
    return [...this.inUse].some(([key, format]) => decodingKey(this.widened(format)) !== key);
  }

  track(inferred: TextFormat, isPreview: boolean): TextFormat {
    const own = { ...inferred, head: { ...inferred.head, origin: this.origin } };
    this.learn(own);
    const format = this.widened(own);
    if (!isPreview) this.inUse.set(decodingKey(format), format);
    return format;
  }

  /** Merges in the inference state of some cells, given as the `head` of their format. */
  learn(format: TextFormat): void {
    const { index, united } = this.unitedWith(format);
    this.known[index] = united;
  }

  /** Notes that `learn` has had all the cells. */
  end(): void {
    this.isWhole = true;
  }

  startOver(): void {
    this.inUse.clear();
  }

  private unitedWith(format: TextFormat): { index: number; united: TextFormat } {
    for (const [index, known] of this.known.entries()) {
      const united = uniteFormats(format, known);
      if (united) return { index, united: withMisfitType(united, [known, format]) };
    }
    return { index: this.known.length, united: format };
  }

  /** A file that shares no format with the others keeps its own spelling, but takes the type that holds them all. */
  private widened(own: TextFormat): TextFormat {
    const { united } = this.unitedWith(own);
    const { parsers, head } = united;
    // The whole column is cells such as `NA`, and no later number can turn them into missing values.
    if (this.isWhole && this.known.length === 1 && head.seen === BLANKS) return { ...united, final: true };
    const decided = this.known.filter((format) => isFinalText(format) || chosenParser(format.parsers, format.head));
    const type = commonType(decided);
    if (type === undefined || isFinalText(united)) return united;
    const isInDoubt = head.seen === VALUES && chosenParser(parsers, head) === undefined;
    if (type !== "string" && (isInDoubt || type === typeFor(parsers, head))) return united;
    const ruledOut = parsers.reduce(
      (bits, parser, i) => (parser.type === type ? bits : bits | (1 << i)),
      head.ruledOut,
    );
    const misfit = decided.find((format) => format.head.misfit)?.head.misfit;
    return { ...united, head: { ...head, seen: VALUES, ruledOut, misfit } };
  }
}

/** Records in a misfit, the cell that made one file text, the type that the column has in another file. */
function withMisfitType(united: TextFormat, parts: readonly TextFormat[]): TextFormat {
  const { misfit } = united.head;
  if (misfit === undefined || misfit.among !== undefined) return united;
  const among = parts.map(({ parsers, head }) => chosenParser(parsers, head)?.type).find(Boolean);
  return { ...united, head: { ...united.head, misfit: { ...misfit, among } } };
}

function commonType(formats: readonly TextFormat[]): TypeName | undefined {
  const types = [...new Set(formats.map(({ parsers, head }) => typeFor(parsers, head)))];
  if (types.length <= 1) return types[0];
  return types.every(isNumeric) && !formats.some(({ head }) => head.isWide) ? "float" : "string";
}

function isFinalText({ parsers, head }: TextFormat): boolean {
  return head.seen === VALUES && remainingParsers(parsers, head).length === 0;
}

/** Equal for two formats of one column if they make the same values of its cells. */
function decodingKey(format: TextFormat): string {
  const { parsers, head } = format;
  const parser = chosenParser(parsers, head);
  return JSON.stringify([head.seen, format.final, isFinalText(format), parser, parser && head.isWide === true]);
}
