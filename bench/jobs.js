// The file-to-file jobs, as each engine states them. A job has:
//   rows, target   its size, and the most that weir's time may be over that of the faster peer
//   input, right   functions from a number of rows to a file. Only a join has `right`
//   weir           the arguments, or for a join a function from the right file to them
//   duckdb         SQL, in which the input is `x` and the right file is `y`
//   polars         a function from `(x, pl, y)` to a lazy frame, or to the promise of one
//   polarsModes    which of "collect" and "sink" to try, if not both
//   to, isPiped    the output's extension if it is not csv, and whether the input comes through a pipe
//   order          the columns that the result is sorted by, if its order is part of the answer
import { FORMATS } from "./jobs/formats.js";
import { GROUPS } from "./jobs/groups.js";
import { QUESTIONS } from "./jobs/questions.js";
import { ROWS } from "./jobs/rows.js";

/** The jobs of the `speed` suite. */
export const JOBS = { ...GROUPS, ...ROWS, ...FORMATS };
export { QUESTIONS };

export const jobNamed = (name) => JOBS[name] ?? QUESTIONS[name];
