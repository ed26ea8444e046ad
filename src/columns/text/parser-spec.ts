import { type ScalarName, scalarType } from "../types/index.js";
import type { ParserOptions } from "../types/parser-options.js";
import type { ScalarType } from "../types/scalar-type.js";

/** One way to read a column's text as a type. It is plain data, so that it can go to another thread. */
export interface CandidateParser extends ParserOptions {
  readonly type: ScalarName;
}

/** The type of the values that a parser gives. */
export function parsedType({ type, zoned }: Pick<CandidateParser, "type" | "zoned">): ScalarType<ScalarName> {
  return scalarType(type, zoned ? { zone: "UTC" } : undefined);
}

/** The parsers that some types offer, each tagged with its type. */
export function parsersOf(
  types: readonly ScalarType<ScalarName>[],
  offered: (type: ScalarType) => readonly ParserOptions[] | undefined,
): CandidateParser[] {
  return types.flatMap((type) => offered(type)?.map((options) => ({ type: type.name, ...options })) ?? []);
}
