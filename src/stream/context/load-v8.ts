import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** Loaded on first use, as most jobs never serialise, and loading it takes a thirtieth of a short one. */
let v8: typeof V8 | undefined;

export function loadV8(): typeof V8 {
  v8 ??= createRequire(import.meta.url)("node:v8") as typeof V8;
  return v8;
}
