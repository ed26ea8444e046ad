export interface JsonWriteOptions {
  /** Whether lines end in CR LF. */
  readonly crlf?: boolean;
  /** Whether numbers and dates take their standard spelling, where they would go as they were typed. */
  readonly normalize?: boolean;
}

export interface JsonlWriteOptions extends JsonWriteOptions {
  /** Whether to add to a file instead of replacing it. */
  readonly append?: boolean;
}
