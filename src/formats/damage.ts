import { WeirError } from "../errors/weir-error.js";

/** The error for input that ends before its format says it does. */
export function cutOff(format: string, file: string | undefined, line?: number): WeirError {
  return new WeirError("BAD_FILE", `the ${format} data is cut off. Copy or make it again.`, { file, line });
}

/** The error for input that breaks its format in the way that `detail` says. */
export function corrupt(format: string, detail: string, file: string | undefined): WeirError {
  return new WeirError("BAD_FILE", `the ${format} data is corrupt (${detail}). Copy or make it again.`, { file });
}
