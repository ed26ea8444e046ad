import { jsonParser, type Token } from "stream-json/core/parser.js";
import { BACKSLASH, QUOTE } from "../../columns/bytes/ascii.js";
import { MAX_DEPTH } from "../../columns/bytes/json/syntax.js";
import { advise } from "../../errors/advice.js";
import { asError, WeirError } from "../../errors/weir-error.js";
import { cutOff } from "../../formats/damage.js";
import { MAX_ROW_BYTES } from "../../stream/blocks/framing.js";
import { likelyCause, tooDeep } from "./faults.js";
import { tooLong } from "./record-picker.js";

/**
 * stream-json's tokenizer, called directly: a trip through a stream for each token would cost more than making it.
 * It also takes `NaN` and `Infinity`, which Python writes.
 */
export class Tokenizer {
  private readonly tokenize = jsonParser({
    jsonStreaming: true,
    streamValues: false,
    maxDepth: MAX_DEPTH,
    maxPackedLength: MAX_ROW_BYTES,
  });
  /** The tokenizer's marker for no tokens in its output, and for the end of its input. */
  private readonly none = this.tokenize("");
  private state: "outside" | "string" | "escape" = "outside";
  /** The last text that was not blank, for messages. */
  private previous = "";

  constructor(private readonly file: string | undefined) {}

  get isInString(): boolean {
    return this.state !== "outside";
  }

  /** The tokens that some text completes. It must not end inside `NaN` or `Infinity`. */
  push(text: string, line: number): readonly Token[] {
    try {
      const tokens = NON_FINITE.test(text)
        ? text.split(NON_FINITE).flatMap((part, index) => (index % 2 === 1 ? this.nonFinite(part) : this.plain(part)))
        : this.plain(text);
      if (tokens.length > 0) this.previous = text;
      return tokens;
    } catch (cause) {
      throw this.restated(asError(cause), text, line);
    }
  }

  end(line: number): readonly Token[] {
    try {
      return tokensOf(Reflect.apply(this.tokenize, undefined, [this.none]));
    } catch {
      throw cutOff("JSON", this.file, line);
    }
  }

  private plain(text: string): readonly Token[] {
    let { state } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (state === "escape") state = "string";
      else if (code === QUOTE) state = state === "string" ? "outside" : "string";
      else if (code === BACKSLASH) state = "escape";
    }
    this.state = state;
    return tokensOf(this.tokenize(text));
  }

  /** The tokenizer gets a 0, to check that a number is allowed here. The word then replaces that token's value. */
  private nonFinite(word: string): readonly Token[] {
    if (this.isInString) return this.plain(word);
    return [...this.plain(" 0 ").slice(0, -1), { name: "numberValue", value: word }];
  }

  private restated(cause: Error, text: string, line: number): WeirError {
    const place = { file: this.file, line };
    if (cause instanceof RangeError) return cause.message.includes("maxDepth") ? tooDeep(place) : tooLong(place);
    const detail = cause.message.replace(/^Parser (cannot parse input:|has) /, "");
    const reason = `this is not valid JSON: ${detail}${likelyCause(this.previous, text.trimStart())}`;
    return new WeirError("BAD_FILE", `${reason}. Mend it, or name its format with ${advise("from")}.`, {
      ...place,
      cause,
    });
  }
}

const NON_FINITE = /(NaN|-?Infinity)/;

function tokensOf(result: ReturnType<ReturnType<typeof jsonParser>>): readonly Token[] {
  return typeof result === "symbol" ? [] : result.values;
}
