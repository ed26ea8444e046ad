import { isDeepStrictEqual } from "node:util";
import type { ParquetForm, StoredType } from "./stored-type.js";

/**
 * All that is particular to one type. Code outside this folder asks a type these questions, and never lists types.
 * To add one, describe it in a file of its own and export it from `registry.ts`.
 */
export interface DataType<Name extends string = string> {
  /** What `column.type` gives. */
  readonly name: Name;
  /** With the name, the type as plain data, which can go to a thread or a spill file. */
  readonly parameters: TypeParameters;
  /** Which vector holds the values: `NumberVector`, `StringVector`, `ListVector` or `CategoricalVector`. */
  readonly storage: "fixed" | "string" | "list" | "coded";
  /** Values can be equal, and hash alike, only within one kind. Messages use it as a noun. */
  readonly kind: string;
  /** Whether the user can ask that text be read as this type. */
  readonly isDeclarable: boolean;
  /** Whether `<`, `min` and `max` apply. */
  readonly hasOrder: boolean;
  /** Whether arithmetic takes its values as plain numbers. */
  readonly isAddable: boolean;
  readonly isNumeric: boolean;
  /** Whether it is a point on the calendar or the clock, which strftime patterns can spell. */
  readonly isTemporal: boolean;
  /** Whether its values, though not strings, appear in JS and in expressions as text in the standard spelling. */
  readonly isSpelled: boolean;
  /** The kind of JSON value that is written for it. */
  readonly json: "null" | "bool" | "number" | "string" | "list";
  /** Its alignment in a printed table. */
  readonly align: "left" | "right";
  /** How Arrow stores it. A coded type is stored as its levels are, and has no form of its own. */
  readonly arrow?: StoredType;
  /** How Parquet stores one value. Only the types of leaves have this. */
  readonly parquet?: ParquetForm;

  /** The same type with other parameters. Absent from a type that takes none. */
  withParameters?(parameters: TypeParameters): this;
  equals(other: DataType): boolean;
  /** The type that holds the values of both, or `undefined` if only text does. */
  widen(other: DataType<Name>): DataType<Name> | undefined;
}

export interface TypeParameters {
  /** The zone of a timestamp. Its values are in UTC whichever it is. */
  readonly zone?: string;
}

/** The defaults that a type's description overrides. */
export const DEFAULT_TRAITS = {
  parameters: {},
  isDeclarable: true,
  hasOrder: true,
  isAddable: false,
  isNumeric: false,
  isTemporal: false,
  isSpelled: false,
  json: "string",
  align: "left",
  equals(this: DataType, other: DataType): boolean {
    return this === other || (this.name === other.name && isDeepStrictEqual(this.parameters, other.parameters));
  },
  widen<Name extends string>(this: DataType<Name>, other: DataType<Name>): DataType<Name> | undefined {
    return other.kind === this.kind ? this : undefined;
  },
} as const;

/**
 * A cell as JS sees it. An int is a `number` while safe and a `bigint` beyond. Dates, times and timestamps are ISO 8601
 * text, because a `Date` would drop microseconds and invent a zone.
 */
export type Value = null | boolean | number | bigint | string | Value[];
