import { badOption, quoted, WeirError } from "./weir-error.js";

/** The error for a name that no column has. */
export function unknownColumn(name: string, names: readonly string[]): WeirError {
  if (typeof name !== "string") return badOption(`a column is asked for by its name, not as ${String(name)}.`);
  const listed = names.slice(0, 12).map(quoted).join(", ") + (names.length > 12 ? ", ..." : "");
  const advice =
    didYouMean(name, names) || (names.length > 0 ? ` The columns are ${listed}.` : " There are no columns.");
  return new WeirError("UNKNOWN_COLUMN", `unknown column ${quoted(name)}.${advice}`, { column: name });
}

/** ` Did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const nearest = nearestTo(word, candidates);
  return nearest === undefined ? "" : ` Did you mean ${quoted(nearest)}?`;
}

export function nearestTo(word: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(1, Math.ceil(Math.min(word.length, 60) / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.trim().length - word.length) >= least || candidate.length > 200) continue;
    const distance = editDistance(word.toLowerCase(), candidate.trim().toLowerCase());
    if (distance < least && distance < word.length) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** Insertions, deletions, substitutions and swaps of neighbours each cost one. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}
