import { implies, readCells } from "../text/candidate-parser.js";
import { chosenParser, remainingParsers, VALUES } from "../text/inference-state.js";
import type { CandidateParser } from "../text/parser-spec.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { unpooled } from "./unify.js";

/**
 * A column decoded as each type that later input may yet give it. A stage need not commit if it drops only rows that it
 * would drop under all of them.
 */
export function possibleValues(given: Column): Column[] {
  const column = unpooled(given);
  if (!(column instanceof TextColumn) || column.format.final) return [column];
  const { cells, inference, format } = column;
  if (inference.seen !== VALUES) return column.isBlank ? [cells, NumberVector.missing(cells.length)] : [cells];
  const possible = remainingParsers(format.parsers, inference);
  const own = chosenParser(format.parsers, inference);
  const decoded = own && column.decode();
  // An int that becomes a float keeps its value, and so does a cell under a parser that only takes more spellings.
  const isSame = (parser: CandidateParser) =>
    (parser.type === "float" && possible[0].type === "int") ||
    (own !== undefined && decoded instanceof NumberVector && parser.type === own.type && implies(own, decoded, parser));
  const distinct = possible.filter((parser) => parser === own || !isSame(parser));
  const typed = distinct.map((parser) =>
    parser === own ? column.decode() : readCells(cells, parser, format.missing === null),
  );
  return [...typed.filter((vector) => vector instanceof NumberVector), cells];
}
