import type { Field } from "../../columns/batch/batch.js";
import type { TextFormat } from "../../columns/text/inference-state.js";
import type { ErrorMode } from "../rows/bad-rows.js";
import type { ScanRules } from "./scan-block.js";

/** All that the head of a CSV input settled. It is plain data: with it, any thread can parse any block of the input. */
export interface CsvLayout extends ScanRules {
  readonly file: string | undefined;
  readonly fields: readonly Field[];
  readonly formats: readonly TextFormat[];
  readonly onError: ErrorMode;
  readonly engine: "auto" | "csv-parse";
}
