import { dirname, normalize, sep } from "node:path";
import { advise } from "../../errors/advice.js";
import { badOption, quoted } from "../../errors/weir-error.js";

const PLACEHOLDER = /\{([^{}]*)\}/g;

/** A path such as `out/{year}/{city}.csv`. Whatever a key holds, it stays one part of one name below `folder`. */
export class PathTemplate {
  /** The leading folders of the path, which hold no placeholder. */
  readonly folder: string;
  /** The columns that the path names. */
  readonly names: readonly string[];
  readonly isCompressed: boolean;
  private readonly below: string;
  private readonly holes: readonly string[];

  constructor(path: string) {
    const whole = typeof path === "string" ? normalize(path) : "";
    const first = whole.search(PLACEHOLDER);
    if (first < 0 || whole.endsWith(sep)) {
      const reason = `${quoted(String(path))} does not name a file for each key. Put {} or {column} in a file's path, as in "out/{}.csv".`;
      throw badOption(reason);
    }
    this.folder = dirname(whole.slice(0, first + 1));
    this.below = whole.slice(whole.lastIndexOf(sep, first) + 1);
    this.holes = Array.from(this.below.matchAll(PLACEHOLDER), ([, name]) => name);
    this.names = [...new Set(this.holes)].filter((name) => name !== "");
    this.isCompressed = /\.gz$/i.test(whole);
  }

  /** Refuses key columns that are not those of the path. */
  check(keys: readonly string[]): void {
    const stray = this.names.find((name) => !keys.includes(name));
    const unused = this.holes.includes("") ? undefined : keys.find((name) => !this.names.includes(name));
    if (stray !== undefined) {
      throw badOption(`the path names ${quoted(stray)}, which is not a key. Add it to ${advise("by")}.`);
    }
    if (unused !== undefined) {
      throw badOption(`the path has no place for the key ${quoted(unused)}. Add {${unused}} or {}.`);
    }
  }

  /** The path of one key's file, below `folder`. From the second attempt on, `~2` and so on follow the last key. */
  fill(keys: readonly string[], labels: readonly (string | null)[], attempt: number): string {
    const room = Math.floor(KEY_BYTES / this.holes.length);
    let left = this.holes.length;
    return this.below.replace(PLACEHOLDER, (_, name: string) => {
      const text = (name === "" ? labels : [labels[keys.indexOf(name)]]).map(safeName).join("_") || safeName("");
      return shortened(text, room) + (--left === 0 && attempt > 1 ? `~${attempt}` : "");
    });
  }
}

/** File systems allow 255 bytes in a name, of which some are left for the rest of the template. */
const KEY_BYTES = 180;

/**
 * Percent-encodes what a file system or a terminal would act on, and the characters that are special in these names.
 */
function safeName(label: string | null): string {
  if (label === null) return "@missing";
  if (label === "") return "@empty";
  return label.replace(/^[.@]|[/\\:*?"<>|%~\p{Cc}\p{Cf}]/gu, (char) =>
    Buffer.from(char).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

function shortened(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
