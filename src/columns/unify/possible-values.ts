import { readCells } from "../text/candidate-parser.js";
import { chosenParser, remainingParsers, VALUES } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { unpooled } from "./unify.js";

/** A column in each type that later input may yet give it. A stage that drops only what it would in all need not commit. */
export function possibleValues(given: Column): Column[] {
  const column = unpooled(given);
  if (!(column instanceof TextColumn) || column.format.final) return [column];
  const { cells, inference, format } = column;
  if (inference.seen !== VALUES) return column.isBlank ? [cells, NumberVector.missing(cells.length)] : [cells];
  const possible = remainingParsers(format.parsers, inference);
  // An int that becomes a float keeps its value.
  const distinct = possible.filter((parser) => parser.type !== "float" || possible[0].type !== "int");
  const own = chosenParser(format.parsers, inference);
  const typed = distinct.map((parser) =>
    parser === own ? column.decode() : readCells(cells, parser, format.missing === null),
  );
  return [...typed.filter((vector) => vector instanceof NumberVector), cells];
}
