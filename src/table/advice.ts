import { WeirError } from "../errors/weir-error.js";

/** Runs work that an edit of a table shares with the command, and restates the flags that it advises as options. */
export function advisingOptions<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof WeirError)) throw error;
    const reason = error.reason.replace(
      / --(concat|duplicates) (\w+)(?: or (?:--\1 )?(\w+))?/,
      (_, name, ...values) => {
        const choices = values.slice(0, 2).filter((value) => value !== undefined);
        return ` ${choices.map((value) => `{ ${name}: "${value}" }`).join(" or ")}`;
      },
    );
    throw new WeirError(error.code, reason, { column: error.column });
  }
}
