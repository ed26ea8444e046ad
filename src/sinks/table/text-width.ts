import { createRequire } from "node:module";

/** How many cells of a terminal a text takes: two for a Chinese character or an emoji, and none for an accent. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  measure ??= canRequire() ? createRequire(import.meta.url)("string-width").default : graphemeCount;
  return (measure ?? graphemeCount)(text);
}

/** A text cut to at most `width` cells, with an ellipsis if anything was cut. No character is split. */
export function clipped(text: string, width: number): string {
  // Not measuring all of a huge cell keeps this quick; no real character takes more than this many code units.
  const start = text.slice(0, (width + 1) * 16);
  if (start.length === text.length && widthOf(text) <= width) return text;
  let kept = "";
  let room = width - 1;
  for (const grapheme of graphemesOf(start)) {
    room -= widthOf(grapheme);
    if (room < 0) break;
    kept += grapheme;
  }
  return `${kept}…`;
}

/** Before 20.19 Node cannot load an ES module synchronously, so a caller that can wait loads it ahead. */
export async function prepareWidths(): Promise<void> {
  if (!canRequire()) measure = (await import("string-width")).default;
}

let measure: ((text: string) => number) | undefined;
let segmenter: Intl.Segmenter | undefined;

function canRequire(): boolean {
  return "require_module" in process.features && process.features.require_module === true;
}

function graphemesOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return [...text];
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function graphemeCount(text: string): number {
  return graphemesOf(text).length;
}
