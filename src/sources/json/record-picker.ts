import type { Token } from "stream-json/core/parser.js";
import { advise } from "../../errors/advice.js";
import { didYouMean } from "../../errors/suggest.js";
import { warnAt } from "../../errors/warning.js";
import { type Place, quoted, WeirError } from "../../errors/weir-error.js";
import { MAX_ROW_BYTES } from "../../stream/blocks/framing.js";
import type { Context } from "../../stream/context/context.js";

/**
 * Picks the records out of a stream of tokens, and writes each as a numbered line. The value at the path is an array of
 * records, or one record. All else is passed over without being kept.
 */
export class RecordPicker {
  private readonly wanted: string;
  /** The path to the current token, down to the records: a key or an index for each enclosing object or array. */
  private readonly trail: (string | number)[] = [];
  /** The length of the trail inside the array of records, while that is open. */
  arrayDepth = -1;
  /** How many arrays and objects are open in the current record. */
  private depth = 0;
  private record = "";
  private recordLine = 0;
  private needsComma = false;
  private lines = "";
  private documents = 0;
  private isFound = false;
  /** The paths of the first few arrays, to suggest where the records may be. */
  private readonly arrays = new Set<string>();
  /** The keys that lead to the current token, while the record is a whole document. */
  private keys: (string | number)[] | undefined;

  constructor(
    private readonly path: string | undefined,
    private readonly file: string | undefined,
  ) {
    this.wanted = dotted(path ?? "");
  }

  get isBetweenRecords(): boolean {
    return this.depth === 0 && this.trail.length === this.arrayDepth;
  }

  add(tokens: readonly Token[], line: number): void {
    for (const token of tokens) {
      if (this.depth > 0) this.copy(token);
      else this.walk(token, line);
    }
    if (this.record.length > MAX_ROW_BYTES) throw tooLong({ file: this.file, line: this.recordLine });
  }

  /** The lines that were completed since the last call. */
  take(): string {
    const { lines } = this;
    this.lines = "";
    return lines;
  }

  end(context: Context): void {
    const { file, path, wanted, arrays } = this;
    if (this.documents === 0) throw new WeirError("BAD_FILE", "there is no JSON here: the input is empty.", { file });
    if (!this.isFound) {
      const listed = arrays.size > 0 ? ` There are arrays at ${[...arrays].map(quoted).join(", ")}.` : "";
      const reason = `there is nothing at the path ${quoted(path ?? "")}.${didYouMean(wanted, arrays) || listed}`;
      throw new WeirError("BAD_OPTION", reason, { file });
    }
    const [inner] = arrays;
    if (path !== undefined || this.documents > 1 || inner === undefined) return;
    const reason = `this document is one object, and was read as one row. If the rows are under ${quoted(inner)}, say so with ${advise("path")}.`;
    warnAt(context, "ONE_RECORD", reason, { file });
  }

  /** Follows a token that is outside every record, or starts one. */
  private walk(token: Token, line: number): void {
    const { trail } = this;
    const isInArray = trail.length === this.arrayDepth;
    if (token.name === "endArray" && isInArray) this.arrayDepth = -1;
    if (!follow(trail, token)) return;
    if (trail.length === 0) this.documents++;
    const isWanted = !isInArray && trail.join(".") === this.wanted;
    this.isFound ||= isWanted;
    if (isInArray || (isWanted && token.name !== "startArray")) {
      this.recordLine = line;
      this.keys = trail.length === 0 && this.documents === 1 ? [] : undefined;
      this.copy(token);
      return;
    }
    if (token.name === "startArray" && trail.length > 0) this.noteArray(trail);
    enter(trail, token);
    if (isWanted) this.arrayDepth = trail.length;
  }

  private copy(token: Token): void {
    const { name } = token;
    const opens = name === "startObject" || name === "startArray";
    const closes = name === "endObject" || name === "endArray";
    if (this.needsComma && !closes) this.record += ",";
    this.record += spelled(token);
    this.needsComma = !opens && name !== "keyValue";
    if (this.keys && follow(this.keys, token)) {
      if (name === "startObject" && this.keys.at(-1) === 0) this.noteArray(this.keys.slice(0, -1));
      enter(this.keys, token);
    }
    this.depth += opens ? 1 : closes ? -1 : 0;
    if (this.depth > 0) return;
    this.lines += `${this.recordLine}\t${this.record}\n`;
    this.record = "";
    this.needsComma = false;
  }

  private noteArray(trail: readonly (string | number)[]): void {
    if (this.arrays.size < 8 && !trail.some((step) => typeof step === "number" && step > 0))
      this.arrays.add(trail.join("."));
  }
}

/** Advances a trail by one token, and returns whether the token starts a value. */
function follow(trail: (string | number)[], token: Token): boolean {
  const last = trail.at(-1);
  if (token.name === "endArray" || token.name === "endObject") trail.pop();
  else if (token.name === "keyValue") trail[trail.length - 1] = token.value;
  else {
    if (typeof last === "number") trail[trail.length - 1] = last + 1;
    return true;
  }
  return false;
}

function enter(trail: (string | number)[], { name }: Token): void {
  if (name === "startArray" || name === "startObject") trail.push(name === "startArray" ? -1 : "");
}

function spelled(token: Token): string {
  switch (token.name) {
    case "keyValue":
      return `${JSON.stringify(token.value)}:`;
    case "stringValue":
      return JSON.stringify(token.value);
    case "startObject":
      return "{";
    case "endObject":
      return "}";
    case "startArray":
      return "[";
    case "endArray":
      return "]";
    default:
      return "value" in token ? String(token.value) : "";
  }
}

/** Paths are also understood as jq, JSONPath and JSON Pointer spell them: `.a[0].b[]`, `$.a[0].b[*]` and `/a/0/b`. */
function dotted(path: string): string {
  if (path.startsWith("/")) return path.slice(1).replaceAll("/", ".").replaceAll("~1", "/").replaceAll("~0", "~");
  return path
    .replace(/\[\*?\]$/, "")
    .replace(/\[(\d+)\]/g, ".$1")
    .replace(/^\$$|^\$?\.+/, "");
}

export function tooLong(place: Place): WeirError {
  const reason = `this record is longer than the limit of 64 MB. If the records are inside it, say where with ${advise("path")}.`;
  return new WeirError("LIMIT", reason, place);
}
