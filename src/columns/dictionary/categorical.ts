import { checkOptions, oneOf } from "../../errors/options.js";
import { didYouMean } from "../../errors/suggest.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { positionIn } from "../arrays/positions.js";
import { type ColumnLike, columnOf } from "../batch/batch.js";
import type { Value } from "../types/names.js";
import { CategoricalValue } from "../unify/categorical-value.js";
import { concatColumns } from "../unify/concat.js";
import { CategoricalVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { textOf } from "../vectors/vector.js";
import { categorizeColumn } from "./categorize.js";
import { type CodeWidth, EditableColumn } from "./editing/editable-column.js";
import { fitted } from "./editing/fit.js";
import { givenCodes, givenPool } from "./editing/given-codes.js";

export interface CategoricalOptions {
  /** The levels, in order. By default the sorted distinct values, or the levels that the values already know. */
  readonly levels?: ColumnLike;
  /** Whether the order of the levels has a meaning, which `<`, `min` and `max` need. */
  readonly ordered?: boolean;
  /** What becomes of a value that is not among `levels`. By default it is an error. */
  readonly unknown?: "error" | "missing";
  /** The least bits in a code. By default codes are as narrow as the levels allow. */
  readonly codeWidth?: CodeWidth;
}

/**
 * A column whose values come from a list of levels. The levels, their order and the `ordered` flag are part of the data.
 * Methods that change a column do so in place, and return it.
 *
 * @example
 * const size = Categorical.from(["S", "L", "S"], { levels: ["S", "M", "L"], ordered: true });
 * size.copy().dropLevels().levels; // ["S", "L"]
 */
export class Categorical extends EditableColumn<Categorical> {
  private constructor(values: ColumnLike = [], options: CategoricalOptions = {}) {
    checkOptions("Categorical.from", options, ["levels", "ordered", "unknown", "codeWidth"]);
    super(categorizeColumn(columnOf(values)), options.codeWidth);
    if (options.levels !== undefined) this.setLevels(options.levels, { unknown: options.unknown });
    if (options.ordered !== undefined) this.setOrdered(options.ordered);
  }

  /** A categorical of any iterable or column. */
  static from(values?: ColumnLike, options?: CategoricalOptions): Categorical {
    return new Categorical(values, options);
  }

  /** A categorical of codes into levels: 1 for the first level, and 0 or `null` for missing. */
  static fromCodes(
    codes: Iterable<number | null>,
    levels: ColumnLike,
    options: Pick<CategoricalOptions, "ordered" | "codeWidth"> = {},
  ): Categorical {
    checkOptions("Categorical.fromCodes", options, ["ordered", "codeWidth"]);
    const pool = givenPool(levels, "level");
    return new Categorical(new CategoricalVector(givenCodes(codes, pool.length), pool), options);
  }

  override get levels(): Value[] {
    return this.snapshot().levels;
  }

  /** The value in a row together with its levels, or `null` where it is missing. `get` gives the plain value. */
  value(row: number): CategoricalValue | null {
    const column = this.snapshot();
    const code = column.codes[positionIn(column.length, row)];
    return code === 0 ? null : new CategoricalValue(column, code);
  }

  /** Says whether the order of the levels has a meaning. */
  setOrdered(ordered = true): this {
    if (typeof ordered !== "boolean") throw badOption("ordered must be true or false.");
    this.draft.replace(categorizeColumn(this.snapshot(), { ordered }));
    return this;
  }

  /** Replaces the levels. No value changes: leaving out a used level is an error, unless `unknown` is `"missing"`. */
  setLevels(levels: ColumnLike, options: Pick<CategoricalOptions, "unknown"> = {}): this {
    checkOptions("setLevels", options, ["unknown"]);
    const unknown = oneOf("unknown", options.unknown ?? "error", ["error", "missing"]);
    const column = this.snapshot();
    const pool = givenPool(fitted(columnOf(levels).toArray(), column, undefined), "level");
    const next = categorizeColumn(column, { levels: pool, unknown: "missing" });
    const lost = next.codes.findIndex((code, row) => code === 0 && column.codes[row] !== 0);
    if (lost >= 0 && unknown === "error") {
      const reason = `row ${lost} holds ${quoted(textOf(column.get(lost)))}, which the levels leave out. Add it, or give { unknown: "missing" }.`;
      throw new WeirError("BAD_VALUE", reason);
    }
    this.draft.replace(next);
    return this;
  }

  /** Adds levels after the others. One that is there already stays in its place. */
  addLevels(levels: Iterable<Value>): this {
    const added = fitted(columnOf(levels).toArray(), this.snapshot(), undefined);
    return this.setLevels(new Set([...this.levels, ...added]));
  }

  /** Puts the same levels in another order, given as a list or as a function that compares two of them. */
  reorderLevels(order: Iterable<Value> | ((a: NonNullable<Value>, b: NonNullable<Value>) => number)): this {
    const present = this.levels.filter((level) => level !== null);
    const levels = typeof order === "function" ? present.toSorted(order) : columnOf(order).toArray();
    this.checkLevels(levels);
    const given = new Set(levels);
    const lacking = present.find((level) => !given.has(level));
    if (lacking === undefined) return this.setLevels(levels);
    throw new WeirError("BAD_VALUE", `the order lacks ${quoted(textOf(lacking))}. List every level, or use setLevels.`);
  }

  /** Renames levels, and with them the values: by `{ old: "new" }` or a `Map` like it, a full list, or a function. */
  renameLevels(
    names: Readonly<Record<string, Value>> | Map<Value, Value> | Value[] | ((level: NonNullable<Value>) => Value),
  ): this {
    const column = this.snapshot();
    const levels = this.levels.filter((level) => level !== null);
    const renamed = Array.isArray(names) ? names : levels.map(typeof names === "function" ? names : this.namer(names));
    if (renamed.length !== levels.length) {
      throw new WeirError("BAD_VALUE", `there are ${levels.length} levels and ${renamed.length} names. Name each.`);
    }
    this.draft.replace(column.withCodes(column.codes, givenPool(renamed, "level")));
    return this;
  }

  /** Drops the levels that no row uses, or just the given ones, which must be unused unless `unknown` is `"missing"`. */
  dropLevels(levels?: Iterable<Value>, options?: Pick<CategoricalOptions, "unknown">): this {
    if (levels === undefined) return this.setLevels(this.snapshot().withoutUnused().pool);
    const dropped = new Set(columnOf(levels));
    this.checkLevels(dropped);
    return this.setLevels(
      this.levels.filter((level) => !dropped.has(level)),
      options,
    );
  }

  /** Narrows the codes to the least width that numbers the levels. */
  compress(): this {
    this.leastWidth = 8;
    return this;
  }

  /** A new categorical of these rows and then the others'. It stays ordered if all are, and leave one possible order. */
  concat(...others: ColumnLike[]): Categorical {
    return this.like(concatColumns([this.snapshot(), ...others.map(columnOf)]));
  }

  /** @internal */
  override snapshot(): CategoricalVector {
    const { column } = this.draft;
    return column instanceof CategoricalVector ? column : categorizeColumn(column);
  }

  /** @internal */
  protected like(column: Column): Categorical {
    return new Categorical(column, { codeWidth: this.leastWidth });
  }

  /** The keys of an object are strings, so levels are looked up by their text. */
  private namer(names: Readonly<Record<string, Value>> | Map<Value, Value>): (level: Value) => Value {
    const pairs = names instanceof Map ? [...names] : Object.entries(names);
    const byText = new Map(pairs.map(([level, name]) => [textOf(level), name]));
    this.checkLevels(byText.keys());
    return (level) => (byText.has(textOf(level)) ? (byText.get(textOf(level)) ?? null) : level);
  }

  private checkLevels(given: Iterable<Value>): void {
    const known = new Set(this.levels.map(textOf));
    const odd = Array.from(given, textOf).find((level) => !known.has(level));
    if (odd !== undefined) throw new WeirError("BAD_VALUE", `${quoted(odd)} is not a level.${didYouMean(odd, known)}`);
  }
}
