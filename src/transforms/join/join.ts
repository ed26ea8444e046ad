import { advise } from "../../errors/advice.js";
import { badOption } from "../../errors/weir-error.js";
import { read } from "../../sources/read.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { BatchInput, Operator } from "../../stream/operator.js";
import { checkCall } from "../../verbs/check-call.js";
import { AsofJoin } from "./asof-join.js";
import { CrossJoin } from "./cross-join.js";
import { EquiJoin } from "./equi-join.js";
import type { JoinOptions, JoinRules } from "./join-options.js";
import { joinPlanning } from "./planning.js";

/**
 * Joins each row to its matches on the right, which is a file, a stream of batches or a `Table`. Rows come in left
 * order, matches in right order, and unmatched right rows last. The left side streams; the right side is held, and
 * spills past the memory budget.
 *
 * @example
 * join(readCsv("airports.csv"), { on: { origin: "iata" }, kind: "left" });
 */
export function join(right: BatchInput | string | URL, options: JoinOptions = {}): Stage {
  const rules = rulesOf(options);
  return new Stage({
    verb: "join",
    args: [options],
    side: sideOf(right),
    create: (context) => joiner(rules, context),
    ...joinPlanning(rules),
  });
}

function joiner(rules: JoinRules, context: Context): Operator {
  if (rules.kind === "cross") return new CrossJoin(rules, context);
  return rules.kind === "asof" ? new AsofJoin(rules, context) : new EquiJoin(rules, context);
}

export function sideOf(right: BatchInput | string | URL): BatchInput {
  if (typeof right === "string" || right instanceof URL) return read(right);
  if (typeof right === "object" && right !== null) return right;
  throw badOption("the right side must be a path, a stream of batches or a Table.");
}

function rulesOf(options: JoinOptions): JoinRules {
  const settings = checkCall("join", options);
  const { kind, validate } = settings;
  const misplaced = (["by", "direction", "tolerance"] as const).find((name) => options[name] !== undefined);
  if (kind !== "asof" && misplaced) throw badOption(`${advise(misplaced)} needs ${advise("kind", "asof")}.`);
  if ((kind === "cross") !== (options.on === undefined)) {
    const reason =
      kind === "cross"
        ? `a cross join has no keys. Leave ${advise("on")} out.`
        : `a join needs keys. Give ${advise("on", "id")}, or ${advise("on", { left: "right" })} where the names differ.`;
    throw badOption(reason);
  }
  if (options.validate !== undefined && (kind === "cross" || kind === "asof")) {
    throw badOption(`${advise("validate")} does not apply to ${advise("kind", kind)}. Leave it out.`);
  }
  return { ...settings, unique: { left: validate.startsWith("1"), right: validate.endsWith("1") } };
}
