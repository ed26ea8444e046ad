import * as registry from "./registry.js";

export type { Value } from "./data-type.js";

export type TypeName = (typeof registry)[keyof typeof registry]["name"];

export const TYPE_NAMES: readonly TypeName[] = Object.values(registry)
  .map(({ name }) => name)
  .sort();
