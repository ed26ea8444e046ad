import { mayBeEmpty, type Repetition, type Syntax, syntaxOf } from "./syntax.js";

/** The tables of a pattern, which kernels/assembly/text/regex.ts explains. A set of positions takes two words. */
export interface Automaton {
  readonly classes: Int32Array;
  readonly sources: Int32Array;
  readonly chunks: number;
  readonly edges: Int32Array;
  readonly asked: number;
  readonly groupCount: number;
}

const [START, ACCEPT, CHUNK] = [63, -1, 10];
const MOST_POSITIONS = 60;
const MOST_GROUPS = 16;

/**
 * A state of Thompson's construction. A `Step` consumes no character, and its `next` states are in order of preference.
 */
type State = { readonly position: number } | Step;

interface Step {
  next: readonly State[];
  /** The capture slots that the step sets and clears, as bits. */
  readonly sets?: number;
  readonly clears?: number;
  readonly test?: { readonly context: number; readonly holds: boolean };
}

const made = new Map<string, Automaton | undefined>();

/** `undefined` for a pattern that is too large, or that only backtracking can match. */
export function automatonOf(pattern: RegExp): Automaton | undefined {
  const key = String(pattern);
  if (made.size > 64) made.clear();
  if (!made.has(key)) made.set(key, compiled(pattern));
  return made.get(key);
}

function compiled(pattern: RegExp): Automaton | undefined {
  const syntax = syntaxOf(pattern);
  if (syntax === undefined || syntax.groupCount > MOST_GROUPS || !(sizeOf(syntax.tree) <= MOST_POSITIONS))
    return undefined;
  const graph = new Graph();
  const start: Step = {
    next: [graph.before({ position: ACCEPT }, syntax.tree)],
    clears: slotsOf([1, syntax.groupCount]),
  };
  const { positions, asked } = graph;
  const chunks = Math.max(Math.ceil(positions.length / CHUNK), 1);
  const sources = new Int32Array(((asked + 1) * chunks * 2) << CHUNK);
  const edges: number[] = new Array((asked + 1) * 64).fill(0);
  const origins = [...positions.map(({ next }, position) => [position, next] as const), [START, start] as const];
  for (let context = 0; context <= asked; context++) {
    if (context & ~asked) continue;
    const tables = sources.subarray((context * chunks * 2) << CHUNK, ((context + 1) * chunks * 2) << CHUNK);
    for (const [position, state] of origins) {
      edges[context * 64 + position] = edges.length;
      for (const edge of edgesFrom(state, context)) {
        edges.push(...edge);
        const [target] = edge;
        add(tables, target === ACCEPT ? 0 : (Math.floor(target / CHUNK) << CHUNK) + (1 << (target % CHUNK)), position);
      }
    }
    fillUnions(tables);
  }
  const classes = classesOf(
    positions.map(({ source }) => source),
    pattern,
  );
  return { classes, sources, chunks, edges: Int32Array.from(edges), asked, groupCount: syntax.groupCount };
}

/** The character positions in a tree. NaN if a repeated part may be empty, as JS has its own rules for that. */
function sizeOf(syntax: Syntax): number {
  if ("parts" in syntax) return syntax.parts.reduce((sum, part) => sum + sizeOf(part), 0);
  if (syntax.kind !== "repetition") return "body" in syntax ? sizeOf(syntax.body) : Number(syntax.kind === "character");
  const { body, least, most } = syntax;
  return mayBeEmpty(body) ? Number.NaN : sizeOf(body) * (most === Infinity ? Math.max(least, 1) : most);
}

class Graph {
  readonly positions: { readonly source: string; readonly next: State }[] = [];
  asked = 0;

  /** The state that matches `syntax`, and goes on to `next`. */
  before(next: State, syntax: Syntax): State {
    switch (syntax.kind) {
      case "character":
        return { position: this.positions.push({ source: syntax.source, next }) - 1 };
      case "assertion":
        this.asked |= syntax.context;
        return { next: [next], test: syntax };
      case "sequence":
        return syntax.parts.reduceRight((after, part) => this.before(after, part), next);
      case "choice":
        return { next: syntax.parts.map((part) => this.before(next, part)) };
      case "group":
        return {
          sets: 1 << (syntax.index * 2),
          next: [this.before({ sets: 2 << (syntax.index * 2), next: [next] }, syntax.body)],
        };
      case "repetition":
        return this.repeated(next, syntax);
    }
  }

  private repeated(next: State, { body, least, most, isLazy, groups }: Repetition): State {
    const once = (after: State): State => ({ clears: slotsOf(groups), next: [this.before(after, body)] });
    const orDone = (again: State) => (isLazy ? [next, again] : [again, next]);
    let state = next;
    if (most === Infinity) {
      const loop: Step = { next: [] };
      const last = once(loop);
      loop.next = orDone(last);
      state = least === 0 ? loop : last;
    } else for (let count = least; count < most; count++) state = { next: orDone(once(state)) };
    for (let count = Number(most === Infinity); count < least; count++) state = once(state);
    return state;
  }
}

function slotsOf([first, end]: readonly [number, number]): number {
  return (4 ** end - 4 ** first) | 0;
}

/** The positions after a state, in order of preference, with the capture slots set and cleared on the way. */
function edgesFrom(origin: State, context: number): [target: number, sets: number, clears: number][] {
  const edges: [number, number, number][] = [];
  const seen = new Set<State>();
  const visit = (state: State, sets: number, clears: number) => {
    if (seen.has(state)) return;
    seen.add(state);
    if ("position" in state) edges.push([state.position, sets, clears]);
    else if (state.test === undefined || Boolean(context & state.test.context) === state.test.holds) {
      const { sets: own = 0, clears: cleared = 0 } = state;
      for (const next of state.next) visit(next, (sets & ~cleared) | own, clears | cleared);
    }
  };
  visit(origin, 0, 0);
  return edges;
}

function add(sets: Int32Array, index: number, position: number): void {
  sets[index * 2 + (position >> 5)] |= 1 << (position & 31);
}

/** Fills in the entry of each set of positions, as the union of the entries for its members and for the empty set. */
function fillUnions(tables: Int32Array): void {
  for (let table = 0; table < tables.length; table += 2 << CHUNK) {
    for (let set = 1; set < 1 << CHUNK; set++) {
      for (let word = table; word < table + 2; word++)
        tables[word + set * 2] |= tables[word + (set & (set - 1)) * 2] | tables[word + (set & -set) * 2];
    }
  }
}

/** UTF-8 lead bytes of non-ASCII spaces, the two letters that case-fold to ASCII, and characters past U+FFFF. */
const SPECIAL_LEADS = [0xc2, 0xc5, 0xe1, 0xe2, 0xe3, 0xef, 0xf0, 0xf1, 0xf2, 0xf3, 0xf4];

/**
 * For each byte, the positions that match it, as tested with JavaScript's engine. A pattern that names no non-ASCII
 * character treats all ordinary ones alike.
 */
function classesOf(sources: readonly string[], pattern: RegExp): Int32Array {
  const classes = new Int32Array(512);
  const namesOthers = /[^\0-\x7f]|\\[pPux]/.test(pattern.source);
  const takers = sources.map((source) => new RegExp(source, pattern.flags.replace("g", "")));
  for (let byte = 0; byte < 256; byte++) {
    const character = byte < 0x80 ? String.fromCharCode(byte) : "é";
    if (byte >= 0x80 && (namesOthers || SPECIAL_LEADS.includes(byte))) add(classes, byte, START);
    else for (const [position, taker] of takers.entries()) if (taker.test(character)) add(classes, byte, position);
  }
  return classes;
}
