import { choice, commaList, toggle } from "../flag.js";

export const duplicates = choice(
  ["error", "suffix", "coalesce"],
  "What two columns of one name do: fail, get _1, or merge into the first value that is not missing.",
);

export const skipMissing = toggle("Leaves missing values out of every aggregate.");

export const windowKeys = commaList("KEYS", "The groups over which aggregates and window functions run.");
