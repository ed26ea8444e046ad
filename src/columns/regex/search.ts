// Regular expressions over whole columns. Kernels match the rows that they can, and `others` the rest in JavaScript.

import { beside } from "../../kernels/arena.js";
import { type Argument, call, callForRows, MAX_BYTES, out, withAddresses } from "../../kernels/call.js";
import { tidyValidity } from "../arrays/rows.js";
import { asBuffer } from "../bytes/byte-buffer.js";
import { withRowsReplaced } from "../unify/concat.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { type Automaton, automatonOf } from "./automaton.js";

type Fallback = (text: StringVector) => Column;

/** For fewer rows than this, building an automaton costs more than it saves. */
const LEAST_ROWS = 64;

/** Whether each row has a match. */
export function testEach(column: StringVector, pattern: RegExp, others: Fallback): Column {
  const automaton = column.length < LEAST_ROWS ? undefined : automatonOf(pattern);
  if (automaton === undefined) return others(column);
  const { bytes, starts, ends, valid, length } = column.forKernels();
  const found = beside(Float64Array, length, starts);
  const left = search(automaton, "testPattern", length, bytes, starts, ends, length, out(found));
  return completed(new NumberVector("bool", found, valid), left, column, others);
}

/** A group of each row's first match. */
export function extractEach(column: StringVector, pattern: RegExp, group: number, others: Fallback): Column {
  const automaton = column.length < LEAST_ROWS ? undefined : automatonOf(pattern);
  if (automaton === undefined) return others(column);
  const { bytes, starts, ends, valid, length } = column.forKernels();
  const [from, to] = [beside(Int32Array, length, starts), beside(Int32Array, length, starts)];
  const isFound = beside(Uint8Array, length, starts);
  const results = [out(from), out(to), out(isFound)];
  const left = search(automaton, "extractPattern", length, bytes, starts, ends, valid, length, group, ...results);
  return completed(new StringVector(bytes, from, to, tidyValidity(isFound)), left, column, others);
}

/** Each row with every match replaced by a template, as `String.replace` takes one. */
export function replaceEach(column: StringVector, pattern: RegExp, template: string, others: Fallback): Column {
  const automaton = column.length < LEAST_ROWS ? undefined : automatonOf(pattern);
  const parts = automaton && piecesOf(template, automaton.groupCount);
  if (automaton === undefined || parts === undefined) return others(column);
  const { bytes, starts, ends, valid, length, textLength } = column.forKernels();
  const capacity = Math.min(textLength * 2 + length * parts.literals.length * 4, MAX_BYTES);
  const [text, offsets] = [beside(Uint8Array, capacity, starts), beside(Int32Array, length + 1, starts)];
  const args = [parts.pieces, parts.pieces.length / 3, parts.literals, out(offsets), out(text), capacity];
  const left = search(automaton, "replacePattern", length, bytes, starts, ends, valid, length, ...args);
  const replaced = StringVector.fromOffsets(asBuffer(text.subarray(0, offsets[length])), offsets, valid);
  return completed(replaced, left, column, others);
}

/** Parses a replacement template. `undefined` if it has any `$` other than `$$`, `$&` and a group reference. */
function piecesOf(template: string, groupCount: number): { pieces: Int32Array; literals: Buffer } | undefined {
  const pieces: number[] = [];
  let literals = "";
  for (const token of template.match(/\$(?:\d\d?|.)?|[^$]+/gsu) ?? []) {
    const literal = token === "$$" ? "$" : token.startsWith("$") ? undefined : token;
    const group = token === "$&" ? 0 : Number(token.slice(1)) || Infinity;
    if (literal === undefined && group >= groupCount) return undefined;
    pieces.push(
      ...(literal === undefined ? [group, 0, 0] : [-1, Buffer.byteLength(literals), Buffer.byteLength(literal)]),
    );
    literals += literal ?? "";
  }
  return { pieces: Int32Array.from(pieces), literals: Buffer.from(literals) };
}

/** Runs a kernel on a pattern, and returns the rows that it left for JavaScript. */
function search(automaton: Automaton, kernel: string, length: number, ...args: Argument[]): Int32Array {
  const { classes, sources, chunks, edges, asked } = automaton;
  return withAddresses([classes, sources, chunks, edges, asked], (tables) => {
    call("openPattern", ...tables);
    return callForRows(kernel, length, ...args);
  });
}

function completed(result: Column, left: Int32Array, column: StringVector, others: Fallback): Column {
  if (left.length === 0) return result;
  if (left.length === column.length) return others(column);
  return withRowsReplaced(result, left, others(column.take(left)));
}
