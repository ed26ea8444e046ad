import type { CandidateParser } from "../columns/text/parser-spec.js";
import { parsersOf } from "../columns/text/parser-spec.js";
import type { ScalarName } from "../columns/types/index.js";
import { SCALAR_TYPES, scalarType } from "../columns/types/index.js";
import type { Spelling } from "../columns/types/parser-options.js";

/** The parsers that inference tries, in order. What the user spelled out comes first. */
export function inferredParsers(spelling: Spelling): CandidateParser[] {
  const isGiven = ({ pattern, words }: CandidateParser) => Number((pattern ?? words) !== undefined);
  return parsersOf(SCALAR_TYPES, (type) => type.inference?.parsers(spelling)).sort((a, b) => isGiven(b) - isGiven(a));
}

/** The parsers from which the head of the input chooses one for a column of a declared type. */
export function declaredParsers(name: ScalarName, spelling: Spelling): CandidateParser[] {
  const parsers = parsersOf([scalarType(name)], (type) => type.declaredParsers(spelling));
  return parsers.map((parser) => ({ ...parser, lenient: true, respell: true }));
}
