import { expectTypeOf, test } from "vitest";
import { checkCall } from "../../src/verbs/check-call.js";

interface Distinct {
  by?: string;
  keep?: "first" | "last" | "none";
}

const given = <Options>() => ({}) as Options;

test("an option with a default is there once checked", () => {
  const { by, keep } = checkCall("distinct", given<Distinct>());
  expectTypeOf(keep).toEqualTypeOf<"first" | "last" | "none">();
  expectTypeOf(by).toEqualTypeOf<string | undefined>();
});

test("an options interface cannot drift from its description", () => {
  // @ts-expect-error: an option is not described
  checkCall("distinct", given<Distinct & { extra?: string }>());
  // @ts-expect-error: a described option is not declared
  checkCall("distinct", given<Pick<Distinct, "by">>());
  // @ts-expect-error: the choices differ
  checkCall("distinct", given<{ by?: string; keep?: "first" | "last" }>());
  // @ts-expect-error: the kind differs
  checkCall("sort", given<{ missingFirst?: number }>());
});
