import { TextColumn } from "../columns/text/text-column.js";
import { typeError } from "../columns/text/type-errors.js";
import { dataType, isScalarName } from "../columns/types/index.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { advise } from "../errors/advice.js";
import type { Warning } from "../errors/warning.js";
import { located, type Place, quoted, WeirError } from "../errors/weir-error.js";
import type { Commit, Reliance, TypeSoFar } from "./commit.js";

/**
 * The warning or error, if any, when a stage has made both of these commits about one column and the job cannot
 * restart. `relied` is the commit whose rows would be wrong, which need not be the earlier.
 */
export function conflictOf(relied: Commit, other: Commit): Warning | WeirError | undefined {
  return CONFLICTS[relied.reliance](relied, other) || undefined;
}

const CONFLICTS: Record<Reliance, (relied: Commit, other: Commit) => Warning | WeirError | false> = {
  type: () => false,
  missing: (relied, other) =>
    isText(other.type) &&
    strayCell(
      "go on with",
      relied,
      other,
      ` Earlier cells of ${quoted(other.name)} such as NA were taken as missing, and would now be text.`,
    ),
  text: (_, other) =>
    isTyped(other.type) &&
    warning(
      "LATE_TYPE",
      other,
      `${quoted(other.name)} turned out to be ${other.type} after cells such as NA were taken as text. Use ${advise("missing", ["NA"])}.`,
    ),
  compared: (relied, other) => turnedToText(relied, other) && strayCell(relied.detail ?? "compare", relied, other),
  keyed: (relied, other) =>
    turnedToText(relied, other) && lateText(other, `other rows were compared as ${relied.type}`),
  exact: (_, other) =>
    other.type === "float" &&
    warning(
      "LATE_TYPE",
      other,
      `${quoted(other.name)} turned out to be float, after other rows were computed exactly as int. Use ${declaring(other, "float")}.`,
    ),
  matched: (relied, other) =>
    turnedToText(relied, other) &&
    new WeirError(
      "BAD_VALUE",
      `cannot join on ${quoted(other.name)}: ${culprit(other)} makes it text, but other rows were matched as numbers. Use ${declaring(other, "string")}, or ${advise("missing")} for that value.`,
      placeOf(other),
    ),
  ranked: (relied, other) =>
    turnedToText(relied, other) &&
    new WeirError(
      "TYPE_MISMATCH",
      `cannot rank by ${quoted(other.name)}: it turned to text after rows were dropped by its value. Give it one type, or use sort and head.`,
      { column: other.name },
    ),
  chosen: (relied, other) => isChoice("left out", relied, other) && changedChoice(relied, other),
  "left out": (relied, other) => isChoice("chosen", relied, other) && changedChoice(relied, other),
  picked: (relied, other) => isChoice("not picked", relied, other) && asWarning(changedChoice(relied, other)),
  "not picked": (relied, other) => isChoice("picked", relied, other) && asWarning(changedChoice(relied, other)),
  emptied: (relied, other) => other.reliance === "kept" && mixedMarkers(relied),
  kept: (relied, other) => other.reliance === "emptied" && mixedMarkers(relied),
  shown: (relied, other) =>
    turnedToText(relied, other)
      ? lateText(other, `other rows were given out as ${relied.type}`)
      : (relied.type === "blank" || relied.type === "doubtful") &&
        isTyped(other.type) &&
        warning(
          "LATE_TYPE",
          other,
          `${quoted(other.name)} turned out to be ${other.type}, after other rows were given out as text. Use ${declaring(other, other.type)}.`,
        ),
  respelled: (relied, other) =>
    turnedToText(relied, other) && lateText(other, `other rows were written as values of type ${relied.type}`),
  written(relied, other) {
    const reason = jsonVariation(relied, other);
    return reason !== undefined && warning("LATE_WIDENING", other, `column ${quoted(other.name)} ${reason}`);
  },
};

function jsonVariation(relied: Commit, other: Commit): string | undefined {
  // Values that were read from JSON keep their own kinds, whatever the type of their column.
  const isFromJson = relied.text?.inference.kinds !== undefined;
  if (relied.type === "blank" && isTyped(other.type) && !isFromJson)
    return `turned out to be ${other.type} after cells such as "NA" were written as strings. Use ${advise("missing", ["NA"])} to make them null.`;
  if (relied.type === "doubtful" && isTyped(other.type) && !isFromJson)
    return `turned out to be dates after some were written as they were typed, so all are. Use ${advise("dateFormat")} to get ISO dates.`;
  const [was, is] = [jsonKind(relied.type), jsonKind(other.type)];
  const varies = isText(other.type) ? !(isFromJson && was === "string") : isTyped(other.type) && was !== is;
  if (!isTyped(relied.type) || !varies) return undefined;
  const cause = other.text?.inference.misfit ? culprit(other) : "values of another type";
  return `holds ${cause} after values of type ${relied.type} were written, so its type in the JSON varies. Use ${declaring(other, "string")} to write them all as strings.`;
}

function jsonKind(type: TypeSoFar): string {
  if (type === "blank" || type === "doubtful") return type;
  return type === "categorical" ? type : dataType(type).json;
}

function isText(type: TypeSoFar): boolean {
  return type === "string" || type === "doubtful";
}

function isTyped(type: TypeSoFar): boolean {
  return type === "list" || (type !== "blank" && type !== "doubtful" && type !== "null" && isScalarName(type));
}

function turnedToText(relied: Commit, other: Commit): boolean {
  return isTyped(relied.type) && isText(other.type);
}

/** The error that blames the cell which made a column text. */
function strayCell(action: string, relied: Commit, { name, text }: Commit, note = ""): WeirError {
  const cells = StringVector.from([""]);
  const column = text ? new TextColumn(cells, text.format, text.inference, null, true) : cells;
  const kind = jsonKind(relied.type) === "number" ? "number" : relied.type;
  const { template, file, line } = typeError(
    action,
    name,
    column,
    isTyped(relied.type) ? `a ${kind}` : "of the type so far",
  );
  return new WeirError("BAD_VALUE", template + note, { file, line, column: name });
}

function isChoice(choice: Reliance, relied: Commit, other: Commit): boolean {
  return other.reliance === choice && other.detail === relied.detail;
}

function asWarning({ template, file, column }: WeirError): Warning {
  return { code: "LATE_TYPE", message: located(template, { file }), file, column };
}

function changedChoice(before: Commit, after: Commit): WeirError {
  const [was, is] = [before, after].map(({ type }) => (type === "blank" || type === "doubtful" ? "string" : type));
  const reason = `${quoted(after.name)} was ${was} when ${quoted(after.detail ?? "")} chose columns, and turns out to be ${is}. Name the columns, or use ${declaring(after, is)}.`;
  return new WeirError("TYPE_MISMATCH", reason, { file: after.text?.format.file, column: after.name });
}

function mixedMarkers({ name, detail }: Commit): Warning | false {
  const message = `a type changed after rows were passed on, so cells of ${quoted(name)} such as NA are missing in some rows and text in others. Use ${advise("missing", ["NA"])}.`;
  return detail !== undefined && { code: "LATE_TYPE", message, column: name };
}

function lateText(commit: Commit, but: string): Warning {
  const reason = `${culprit(commit)} makes column ${quoted(commit.name)} text, but ${but}. Use ${advise("missing")} for it, or ${declaring(commit, "string")}.`;
  return warning("LATE_TYPE", commit, reason);
}

function warning(code: string, commit: Commit, reason: string): Warning {
  const place = placeOf(commit);
  return { code, message: located(reason, place), ...place };
}

function placeOf({ name, text }: Commit): Place {
  const misfit = text?.inference.misfit;
  return misfit ? { file: misfit.file, line: misfit.line, column: name } : { column: name };
}

function culprit({ text }: Commit): string {
  const misfit = text?.inference.misfit;
  return misfit ? quoted(misfit.text) : "a late value";
}

function declaring({ name, text }: Commit, type: string): string {
  return advise("types", { [text?.format.name ?? name]: type });
}
