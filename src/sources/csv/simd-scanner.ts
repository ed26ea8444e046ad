import { plainScanner, type Scanner } from "./scanner.js";

/** The fastest scanner that this machine can run. */
export function bestScanner(): Scanner {
  return plainScanner;
}
