import type { TemporalName } from "./calendar/date-parts.js";
import type { DataType, TypeParameters } from "./data-type.js";
import type { TypeName } from "./names.js";
import * as registry from "./registry.js";
import type { ScalarType } from "./scalar-type.js";

/** The types that a `NumberVector` stores. */
export type ScalarName = Extract<(typeof registry)[keyof typeof registry], { storage: "fixed" }>["name"];

/** Each type with its default parameters. */
const TYPES: readonly DataType<TypeName>[] = Object.values(registry);
const BY_NAME = new Map(TYPES.map((type) => [type.name, type]));

/** The fixed-width types, in the order in which inference tries them. Those that it never tries come last. */
export const SCALAR_TYPES = TYPES.filter(isScalar).sort((a, b) => rankOf(a) - rankOf(b));

/** The type of a name. A user's own column may have any name, and one that is not known is taken for text. */
export function dataType(name: TypeName, parameters?: TypeParameters): DataType<TypeName> {
  const type = BY_NAME.get(name) ?? registry.stringType;
  return (parameters && type.withParameters?.(parameters)) ?? type;
}

export function scalarType(name: ScalarName, parameters?: TypeParameters): ScalarType<ScalarName> {
  const type = dataType(name, parameters);
  if (isScalar(type)) return type;
  throw new Error(`${name} is not a fixed-width type`);
}

/** The type that holds the values of all: `null` widens to anything, and any mix that has no wider type to `string`. */
export function widest(types: readonly DataType<TypeName>[]): DataType<TypeName> {
  const [first = registry.nullType, ...others] = types.filter(({ name }) => name !== "null");
  return others.reduce((wide, type) => wide.widen(type) ?? registry.stringType, first);
}

export function isScalar(type: DataType<TypeName>): type is ScalarType<ScalarName> {
  return type.storage === "fixed";
}

export function isScalarName(name: TypeName): name is ScalarName {
  return isScalar(dataType(name));
}

export function isNumeric(name: TypeName): boolean {
  return dataType(name).isNumeric;
}

export function isTemporal(name: TypeName): name is TemporalName {
  return dataType(name).isTemporal;
}

function rankOf({ inference }: ScalarType): number {
  return inference?.rank ?? Number.MAX_SAFE_INTEGER;
}
