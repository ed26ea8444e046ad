// Every verb, under the name that its plan carries: a worker makes the same plan by calling the function of that name.

export { join } from "./join/join.js";
export type { JoinKeys, JoinOptions } from "./join/join-options.js";
export { design } from "./models/design.js";
export { lm } from "./models/lm.js";
export { select } from "./select.js";
export { type SortOptions, sort } from "./sort.js";
