/** One way to read text as a type. With no option set, it is the standard spelling. */
export interface ParserOptions {
  /** Timestamps that carry an offset, and are held in UTC. */
  readonly zoned?: boolean;
  /** The decimal mark, where it is not a point. */
  readonly decimal?: string;
  /** The characters that may separate groups of digits. */
  readonly groups?: string;
  /** A family of date spellings. */
  readonly style?: DateStyle;
  /** Whether it takes year-first and named dates beside those of its style, as a column from several files may hold. */
  readonly isMixed?: boolean;
  /** A strftime pattern. */
  readonly pattern?: string;
  /** The spellings of false, and those of true. */
  readonly words?: readonly [readonly string[], readonly string[]];
  /** The user asked for this type, so it takes what inference would not, such as `007` for an int. */
  readonly lenient?: boolean;
  /** Whether nanoseconds are truncated to microseconds. The caller must warn when they are. */
  readonly cuts?: boolean;
  /** Whether a CSV sink writes the standard spelling of what is read this way. */
  readonly respell?: boolean;
  /** Whether a column that fits this parser is still typed as a string. */
  readonly staysText?: boolean;
  /** Set on rival parsers, such as day-first and month-first. While two fit, the column is text. Names the flag. */
  readonly doubt?: string;
}

/** The families of date spellings. Those of one family never disagree about a cell, so a column may mix them. */
export type DateStyle = "year first" | "day first" | "month first" | "named" | "short year" | "clock";

/** How a column spells its values, as far as flags and the head of the input have settled that. */
export interface Spelling {
  readonly marks: NumberMarks;
  readonly dateFormat?: string;
  readonly words?: ParserOptions["words"];
}

/**
 * What the marks in a column's numbers mean. No character has two roles, so the parsers that follow from it never
 * give one cell two values, and a late cell cannot change what the earlier ones were taken for.
 */
export interface NumberMarks {
  readonly decimals: readonly string[];
  readonly groups: string;
  /** Whether the marks were given by a flag, and not detected. */
  readonly isExplicit?: boolean;
}
