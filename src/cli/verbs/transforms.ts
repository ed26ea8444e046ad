import type { Stage } from "../../stream/node/stage.js";
import { entriesOf, type TRANSFORMS, type TransformName } from "../../verbs/index.js";
import { type Verb, verbFrom } from "./verb.js";

/** The command's verbs for a group of transforms. Each calls the library function of its name. */
export function transformsIn(group: Partial<typeof TRANSFORMS>): Verb[] {
  return entriesOf(group).map(([name, description]) =>
    verbFrom(name, description, async (word, given, { readRight }) => {
      const { leading = {}, argument, options } = description;
      const args = Object.keys(leading).map((key) => given[key]);
      if (argument) args.push(argument.kind === "input" ? readRight(word) : word);
      if (options) args.push(Object.fromEntries(Object.entries(given).filter(([key]) => key in options)));
      return Reflect.apply(await load(name), undefined, args);
    }),
  );
}

async function load<Name extends TransformName>(name: Name): Promise<Maker> {
  return (await MODULES[name]())[name];
}

type Maker = (...args: never[]) => Stage;

/** Each is imported by itself, since importing them all would slow every start. */
const MODULES: { readonly [Name in TransformName]: () => Promise<Record<Name, Maker>> } = {
  categorize: () => import("../../transforms/categorize.js"),
  derive: () => import("../../transforms/derive.js"),
  describe: () => import("../../transforms/describe.js"),
  distinct: () => import("../../transforms/distinct.js"),
  drop: () => import("../../transforms/drop.js"),
  dropMissing: () => import("../../transforms/drop-missing.js"),
  explode: () => import("../../transforms/explode.js"),
  fill: () => import("../../transforms/fill/fill.js"),
  filter: () => import("../../transforms/filter.js"),
  groupBy: () => import("../../transforms/group-by/group-by.js"),
  head: () => import("../../transforms/head.js"),
  join: () => import("../../transforms/join/join.js"),
  levels: () => import("../../transforms/levels.js"),
  design: () => import("../../transforms/models/design.js"),
  lm: () => import("../../transforms/models/lm.js"),
  paste: () => import("../../transforms/paste.js"),
  rename: () => import("../../transforms/rename.js"),
  sample: () => import("../../transforms/sample.js"),
  schema: () => import("../../transforms/schema.js"),
  select: () => import("../../transforms/select.js"),
  slice: () => import("../../transforms/slice.js"),
  sort: () => import("../../transforms/sort.js"),
  stack: () => import("../../transforms/stack.js"),
  tail: () => import("../../transforms/tail.js"),
  top: () => import("../../transforms/top.js"),
  transpose: () => import("../../transforms/transpose.js"),
  unstack: () => import("../../transforms/unstack/unstack.js"),
};
