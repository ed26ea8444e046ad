export const duplicates = {
  kind: "choice",
  choices: ["error", "suffix", "coalesce"],
  orFunction: true,
  default: "error",
  help: "What two columns of one name do: fail, get _1, or merge into the first value that is not missing.",
} as const;

export const skipMissing = { kind: "toggle", help: "Leaves missing values out of every aggregate." } as const;

export const windowKeys = {
  kind: "commaList",
  value: "KEYS",
  help: "The groups over which aggregates and window functions run.",
} as const;

/** The command has one flag for the parameters of the whole job. */
export const params = { kind: "object" } as const;
