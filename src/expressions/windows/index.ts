import type { Arguments } from "../core/arguments.js";
import type { Running, WindowFunction } from "../core/function-kinds.js";
import { Lag } from "./lag.js";
import { Lead } from "./lead.js";
import { Ranking } from "./ranking.js";
import { Rolling, RowNumber, RunningExtreme, RunningSum } from "./running.js";

export const windowFunctions: readonly WindowFunction[] = [
  { signature: "lag(x, n?)", description: "The value n rows earlier, 1 by default.", running: lag },
  {
    signature: "lead(x, n?)",
    description: "The value n rows later, 1 by default.",
    lookahead: (args, context) => new Lead(args, context),
  },
  { signature: "cumsum(x)", description: "The sum so far.", running: () => new RunningSum() },
  {
    signature: "cummin(x)",
    description: "The least number or date so far.",
    running: (args) => new RunningExtreme(-1, args),
  },
  {
    signature: "cummax(x)",
    description: "The greatest number or date so far.",
    running: (args) => new RunningExtreme(1, args),
  },
  { signature: "rowNumber()", description: "The row's number, counting from 1.", running: () => new RowNumber() },
  {
    signature: "rank(x, direction?)",
    description: 'The rank from the least, or from the greatest with "desc". Ties share one, and leave a gap: 1, 1, 3.',
    lookahead: (args, context) => new Ranking(args, false, context),
  },
  {
    signature: "denseRank(x, direction?)",
    description: "The rank without gaps: 1, 1, 2.",
    lookahead: (args, context) => new Ranking(args, true, context),
  },
  {
    signature: "rollingSum(x, n)",
    description: "The sum of this row and the n - 1 before it. Missing until there are that many.",
    running: (args) => new Rolling(args.wholeConstant(1, 0, 1), "sum"),
  },
  {
    signature: "rollingMean(x, n)",
    description: "The mean of this row and the n - 1 before it. Missing until there are that many.",
    running: (args) => new Rolling(args.wholeConstant(1, 0, 1), "mean"),
  },
];

function lag(args: Arguments): Running {
  const queues = new Lag(args.wholeConstant(1, 1, 0));
  return {
    next: ({ groups, size }, current) => queues.next(groups, size, current.column(0)),
    get byteLength() {
      return queues.byteLength;
    },
  };
}
