import { statSync } from "node:fs";
import { fileSize, type Input } from "../../sources/bytes/input.js";
import { Sink } from "../../stream/node/sink.js";
import { Source } from "../../stream/node/source.js";
import { Stage } from "../../stream/node/stage.js";
import type { Plan } from "../../stream/operator.js";
import { isRepeatable } from "../../stream/output/repeatable.js";
import { isData } from "../fragments/is-data.js";

/** Whether a job could run twice unnoticed: its inputs can be read again, and no code of the user's takes part. */
export function isRestartable([first, ...others]: readonly unknown[], params: unknown): boolean {
  const last = others.pop();
  return (
    isRereadable(first) &&
    isData(params) &&
    others.every((stage) => stage instanceof Stage && isPure(stage.plan)) &&
    (last instanceof Sink ? isPure(last.plan.format) : isRepeatable(last))
  );
}

function isPure({ args, side }: Plan<unknown>): boolean {
  return isData(args) && (side === undefined || Array.isArray(side) || "batches" in side || isRereadable(side));
}

function isRereadable(source: unknown): boolean {
  if (!(source instanceof Source && source.isUntouched)) return false;
  const [input, options] = source.plan.args;
  return [input].flat().every(isStored) && isData(options) && hasStagedRejects(options);
}

function isStored(input: unknown): input is Input {
  const isPath = typeof input === "string" || input instanceof URL;
  return isPath ? fileSize(input) !== undefined : input instanceof Uint8Array;
}

/** Rejected rows that go to a device or a pipe would be written twice. */
function hasStagedRejects(options: unknown): boolean {
  const path: unknown = Object(options).rejects;
  if (typeof path !== "string") return true;
  try {
    return !path.startsWith("/dev/") && statSync(path).isFile();
  } catch {
    return true;
  }
}
