import type { Column } from "../../columns/vectors/column.js";
import { type Arguments, nameIn } from "../core/arguments.js";
import type { AggregateFunction } from "../core/function-kinds.js";
import { Extreme } from "./extremes.js";
import { Lists } from "./lists.js";
import { Moments } from "./moments.js";
import { Edge } from "./picks.js";
import { Quantile } from "./quantile.js";
import { Count, Mean, Product, Quantifier, Sum } from "./sums.js";
import { Distinct, Mode } from "./tally.js";

const entries: readonly AggregateFunction[] = [
  {
    signature: "count(x?)",
    description: "The rows, or those in which x is not missing.",
    operands: anything,
    accumulator: () => new Count(),
    missing: "skipped",
  },
  {
    signature: "sum(x)",
    description: "The sum: exact for ints, and for floats rounded only once.",
    operands: numbers,
    accumulator: () => new Sum(),
  },
  { signature: "prod(x)", description: "The product.", operands: numbers, accumulator: () => new Product() },
  { signature: "mean(x)", description: "The arithmetic mean.", operands: numbers, accumulator: () => new Mean() },
  {
    signature: "min(x)",
    description: "The least value.",
    operands: ordered,
    accumulator: (args) => new Extreme(-1, args),
  },
  {
    signature: "max(x)",
    description: "The greatest value.",
    operands: ordered,
    accumulator: (args) => new Extreme(1, args),
  },
  {
    signature: "median(x)",
    description: "The middle value, or the mean of the two.",
    operands: numbers,
    accumulator: () => new Quantile(0.5),
  },
  {
    signature: "quantile(x, p)",
    description: "The value that a fraction p of the rows lie below, interpolated (type 7).",
    operands: (args) => [args.numbers(0)],
    accumulator(args) {
      const fraction = args.constant(1);
      if (typeof fraction === "number" && fraction >= 0 && fraction <= 1) return new Quantile(fraction);
      throw args.error(1, "BAD_EXPRESSION", "a fraction from 0 to 1 is needed.");
    },
  },
  {
    signature: "variance(x)",
    description: "The variance, divided by n - 1.",
    operands: numbers,
    accumulator: () => new Moments([[0, 0]], (variance) => variance),
  },
  {
    signature: "std(x)",
    description: "The standard deviation, divided by n - 1.",
    operands: numbers,
    accumulator: () => new Moments([[0, 0]], Math.sqrt),
  },
  {
    signature: "cov(x, y)",
    description: "The covariance, divided by n - 1.",
    operands: numbers,
    accumulator: () => new Moments([[0, 1]], (covariance) => covariance),
  },
  {
    signature: "cor(x, y)",
    description: "Pearson's correlation.",
    operands: numbers,
    accumulator: () =>
      new Moments(
        [
          [0, 0],
          [1, 1],
          [0, 1],
        ],
        correlation,
      ),
  },
  {
    signature: "first(x)",
    description: "The value in the first row.",
    operands: anything,
    accumulator: () => new Edge(1),
    missing: "kept",
  },
  {
    signature: "last(x)",
    description: "The value in the last row.",
    operands: anything,
    accumulator: () => new Edge(-1),
    missing: "kept",
  },
  {
    signature: "nunique(x)",
    description: "How many distinct values there are.",
    operands: anything,
    accumulator: () => new Distinct(),
  },
  {
    signature: "mode(x)",
    description: "The most frequent value, and of several the earliest.",
    operands: anything,
    accumulator: () => new Mode(),
  },
  {
    signature: "any(test)",
    description: "Whether some row is true.",
    operands: bools,
    accumulator: () => new Quantifier(1),
    missing: "weighed",
  },
  {
    signature: "all(test)",
    description: "Whether every row is true.",
    operands: bools,
    accumulator: () => new Quantifier(0),
    missing: "weighed",
  },
  {
    signature: "list(x)",
    description: "The values as one list, in input order.",
    operands: anything,
    accumulator: () => new Lists(),
    missing: "kept",
  },
];

export const AGGREGATES: ReadonlyMap<string, AggregateFunction> = new Map(
  entries.map((entry) => [nameIn(entry.signature), entry]),
);

/** For names that this code spells out. */
export function aggregateNamed(name: string): AggregateFunction {
  const aggregate = AGGREGATES.get(name);
  if (aggregate === undefined) throw new Error(`there is no aggregate ${name}`);
  return aggregate;
}

function anything(args: Arguments): Column[] {
  return args.all((index) => args.column(index));
}

function numbers(args: Arguments): Column[] {
  return args.all((index) => args.numbers(index));
}

function bools(args: Arguments): Column[] {
  return [args.bools(0)];
}

function ordered(args: Arguments): Column[] {
  return [args.ordered(0)];
}

function correlation(xx: number, yy: number, xy: number): number {
  const scale = xx * yy;
  const spread = scale > 0 && scale < Infinity ? Math.sqrt(scale) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / spread));
}
