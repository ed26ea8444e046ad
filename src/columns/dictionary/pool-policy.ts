import { unknownColumn } from "../../errors/suggest.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import type { Field, PoolRule } from "../batch/batch.js";

/** `true`, `false`, a fraction of the rows that the distinct values must stay under, or that and a limit on them. */
export type PoolSetting = boolean | number | readonly [fraction: number, limit: number];

/**
 * Which columns to pool. One setting applies to all string columns; a list, a map by name, or a function of the 0-based
 * index and the name applies to columns of any type, and leaves those it omits unpooled. The default is `[0.2, 500]`.
 *
 * @example
 * readCsv("flights.csv", { pool: { origin: true, year: [0.5, 100] } });
 */
export type PoolOption =
  | PoolSetting
  | readonly PoolSetting[]
  | Readonly<Record<string, PoolSetting>>
  | ReadonlyMap<string, PoolSetting>
  | ((index: number, name: string) => PoolSetting | null | undefined);

export const DEFAULT_RULE: PoolRule = { fraction: 0.2, limit: 500, anyType: false };

/** The rule that keeps a column in the storage that it has. */
export function storageRule(isPooled: boolean): PoolRule {
  return ruleOf(isPooled, true);
}

/** Records on each field the rule that `option` sets for it. The decision itself waits for the end of the input. */
export function withPoolRules(fields: readonly Field[], option: PoolOption | undefined): readonly Field[] {
  if (option === undefined) return fields;
  if (isSetting(option)) {
    const pool = ruleOf(option, false);
    return fields.map((field) => ({ ...field, pool }));
  }
  const names = fields.map(({ name }) => name);
  return settingsOf(option, names).map((setting, index) => ({
    ...fields[index],
    pool: ruleOf(setting ?? false, true),
  }));
}

/** Like `withPoolRules`, for input whose other columns are not all known yet. */
export function withPoolRule(field: Field, index: number, option: PoolOption | undefined): Field {
  if (option === undefined || isSetting(option)) return withPoolRules([field], option)[0];
  const { name } = field;
  const setting =
    typeof option === "function"
      ? option(index, name)
      : Array.isArray(option)
        ? option[index]
        : settingsByName(option).get(name);
  return { ...field, pool: ruleOf(setting ?? false, true) };
}

function settingsByName(option: object): Map<string, PoolSetting> {
  return new Map(option instanceof Map ? option : Object.entries(option));
}

/** Two numbers are a fraction and a limit when the second is 1 or more, and else two columns' fractions. */
function isSetting(option: PoolOption): option is PoolSetting {
  if (!Array.isArray(option)) return typeof option !== "object" && typeof option !== "function";
  return option.length === 2 && typeof option[0] === "number" && typeof option[1] === "number" && option[1] >= 1;
}

function settingsOf(
  option: Exclude<PoolOption, PoolSetting>,
  names: readonly string[],
): (PoolSetting | null | undefined)[] {
  if (typeof option === "function") return names.map((name, index) => option(index, name));
  if (Array.isArray(option)) {
    if (option.length === names.length) return option;
    throw badOption(`pool lists ${option.length} settings for ${names.length} columns. Give one for each.`);
  }
  const byName = settingsByName(option);
  for (const name of byName.keys()) if (!names.includes(name)) throw unknownColumn(name, names);
  return names.map((name) => byName.get(name));
}

function ruleOf(setting: PoolSetting, anyType: boolean): PoolRule {
  if (typeof setting === "boolean")
    return { fraction: setting ? Infinity : 0, limit: setting ? Infinity : -1, anyType };
  const [fraction, limit] = Array.isArray(setting) ? setting : [setting, Infinity];
  if (typeof fraction === "number" && fraction >= 0 && fraction <= 1 && limit >= 0) {
    return { fraction: fraction === 1 ? Infinity : fraction, limit, anyType };
  }
  throw badOption(
    `${quoted(String(setting))} is not a pool setting. Give true, false, a fraction from 0 to 1, or a fraction and a limit.`,
  );
}
