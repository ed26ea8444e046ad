import { quoted, WeirError } from "../../errors/weir-error.js";
import { check } from "../faults.js";

/** What weir keeps in an Arrow field's metadata, as JSON under `NOTE_KEY`, because Arrow's types cannot say it. */
export interface FieldNote {
  readonly version: number;
  /** Arrow has one kind of unordered dictionary, and weir has two. */
  readonly storage: "plain" | "pooled" | "categorical";
  /** The keys that led to a dotted column in nested input. */
  readonly path?: readonly string[];
}

export const NOTE_KEY = "weir";

/** Raise the version only for a change that an older reader would misread. Readers ignore unknown keys. */
export const NOTE_VERSION = 1;

export function parseNote(json: string, column: string): FieldNote {
  const { version, storage, path } = JSON.parse(json) ?? {};
  if (version > NOTE_VERSION) {
    const reason = `column ${quoted(column)} has weir metadata of version ${Number(version)}, and this weir reads up to version ${NOTE_VERSION}. Upgrade weir.`;
    throw new WeirError("UNSUPPORTED", reason);
  }
  const isPath = path === undefined || (Array.isArray(path) && path.every((key) => typeof key === "string"));
  const isStorage = storage === "plain" || storage === "pooled" || storage === "categorical";
  check(version === NOTE_VERSION && isStorage && isPath, "a column's weir metadata is malformed");
  return { version, storage, path };
}
