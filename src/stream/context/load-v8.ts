import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** Loaded on first use: most jobs never serialize, and loading takes about 3% of a short job. */
let v8: typeof V8 | undefined;

export function loadV8(): typeof V8 {
  v8 ??= createRequire(import.meta.url)("node:v8") as typeof V8;
  return v8;
}
