// Whatever is listed here is public, and kept for good: add to the lists with care, and take nothing from them.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { spellingsIn } from "../src/cli/flags/flag.js";
import { READING } from "../src/cli/flags/reading-flags.js";
import { RUNNING } from "../src/cli/flags/running-flags.js";
import { WRITING } from "../src/cli/flags/writing-flags.js";
import { VERBS } from "../src/cli/verbs/index.js";
import * as library from "../src/index.js";

const words = (text) => text.trim().split(/\s+/);

const VALUES = words(`
  Batch Categorical CategoricalValue Column Pooled Table WeirError categorize collect cut defineStage derive describe
  design distinct drop dropMissing explode fill filter formatArrow formatCsv formatJson formatJsonl fromRows groupBy
  head join levelCode levels lm mapBatches parseArrow parseCsv parseJson parseJsonl paste plot readArrow readCsv
  readJson readJsonl readParquet recode rename run sample schema select slice sort split stack tail toRows top
  transpose unstack writeArrow writeCsv writeJson writeJsonl writeParquet
`);

const TYPES = words(`
  Aggregator AnyRow ArrowWriteOptions CategoricalOptions CategorizeOptions ConcatOptions CsvOptions CsvWriteOptions
  CutOptions DeriveOptions DescribeOptions DistinctOptions DropMissingOptions ErrorCode ExplodeOptions FillOptions
  FilterOptions FromRowsOptions GroupByOptions GroupedTable GroupsOptions Input JoinKeys JoinOptions JsonOptions
  JsonWriteOptions JsonlWriteOptions Order ParquetWriteOptions Parser PasteOptions PlotKind PlotOptions PoolOption
  PoolSetting PooledOptions Progress RenameOptions Renaming Row RowChoice RowCountOptions RunOptions SampleOptions
  Selector Sink SliceOptions SortOptions Source SplitOptions StackOptions Stage StageResult StageSteps StageTools
  TableOptions Target TransposeOptions TypeName TypedOptions UnstackOptions Value Warning
`);

const VERB_FLAGS = {
  cat: "",
  head: "-n --by",
  tail: "-n --by",
  sample: "-n --by --seed",
  slice: "--start --end",
  filter: "--by --skip-missing",
  sort: "--missing-first",
  top: "-n --by",
  distinct: "--by --keep",
  "drop-missing": "--columns",
  select: "",
  drop: "",
  rename: "--duplicates",
  derive: "--by --where --only --skip-missing",
  fill: "--value --down --by",
  categorize: "--levels --ordered --unknown",
  group: "--by --sort --skip-missing --drop-missing-keys",
  describe: "--stats --by",
  schema: "",
  levels: "",
  join: "--on --kind --match-missing --validate --indicator --duplicates --by --direction --tolerance",
  paste: "--duplicates",
  stack: "--columns --id --key --value --order",
  unstack: "--id --key --value --agg --skip-missing --fill --allow-missing --sort --name",
  explode: "--split --keep-empty",
  transpose: "--key --duplicates",
  design: "",
  lm: "",
  split: "--by -n",
  plot: "-x -y --color --title --width --height --bins",
  worker: "--root",
};

const COMMON_FLAGS = words(`
  --from --encoding --delim --quote --escape --ignore-repeated --comment --trim --header --names --skip-to
  --footer-skip --limit --keep-empty-rows --normalize-names --transposed --missing --true --false --type --type-map
  --no-infer --decimal --group-mark --date-format --pool --on-error --rejects --engine --path --concat --file-column
  --part

  -o --output --to --append --out-delim --out-missing --out-decimal --out-date-format --quote-all --no-out-header
  --crlf --normalize --excel

  --threads --memory --scratch --batch-size --param -q --quiet --explain --cluster
`);

test("the library exports these values", () => {
  expect(Object.keys(library).sort()).toEqual(VALUES.toSorted());
});

test("the library exports these types", () => {
  expect(typesExportedBy("src/index.ts").sort()).toEqual(TYPES.toSorted());
});

test("the command has these verbs, with these flags", () => {
  expect(Object.fromEntries(VERBS.map(({ name, flags }) => [name, spellingsIn(flags).join(" ")]))).toEqual(VERB_FLAGS);
});

test("every verb takes these flags", () => {
  expect([READING, WRITING, RUNNING].flatMap(spellingsIn)).toEqual(COMMON_FLAGS);
});

test("each verb is a function of the library, under its name in camelCase", () => {
  const camelCase = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const without = VERBS.map(({ name }) => name).filter((name) => !VALUES.includes(camelCase(name)));
  expect(without).toEqual(["cat", "group", "worker"]);
});

function typesExportedBy(barrel) {
  const statements = readFileSync(barrel, "utf8").matchAll(/^export (type )?(?:\{([^}]*)\}|\*) from "(.*)\.js"/gm);
  return [...statements].flatMap(([, allAreTypes, names, path]) => {
    if (names === undefined) return typesExportedBy(join(dirname(barrel), `${path}.ts`));
    const types = names.split(",").filter((name) => name.trim() && (allAreTypes || /\btype /.test(name)));
    return types.map((name) => words(name).at(-1));
  });
}
