import { pipeline } from "node:stream/promises";
import { pipe } from "it-pipe";
import { describe, expectTypeOf, test } from "vitest";
import {
  type AnyRow,
  type Batch,
  Categorical,
  collect,
  cut,
  derive,
  filter,
  formatCsv,
  groupBy,
  join,
  Pooled,
  parseCsv,
  readCsv,
  recode,
  run,
  Table,
  type Value,
  writeCsv,
} from "../../src/index.js";

interface Flight {
  origin: string;
  destination: string;
  count: number;
}

declare const flights: Table<Flight>;
declare const airports: Table<{ iata: string; state: string }>;
declare const untyped: Table;

/** The row type of a table. */
const rowOf = <R extends object>(table: Table<R>) => expectTypeOf(table.row(0));

describe("a row type comes from", () => {
  test("collect, under each way of running", async () => {
    rowOf(await pipeline(readCsv("f.csv"), collect<Flight>())).toEqualTypeOf<Flight>();
    rowOf(await pipeline(readCsv("f.csv"), filter("count > 1"), collect<Flight>())).toEqualTypeOf<Flight>();
    rowOf(await pipe(readCsv("f.csv"), filter("count > 1"), collect<Flight>())).toEqualTypeOf<Flight>();
    rowOf(await run([readCsv("f.csv"), filter("count > 1"), collect<Flight>()])).toEqualTypeOf<Flight>();
  });

  test("rows and columns, as they are stored", () => {
    const rows: { at: Date; n?: number }[] = [];
    rowOf(Table.fromRows(rows)).toEqualTypeOf<{ at: string; n: number | null }>();
    rowOf(Table.fromColumns({ n: [1, null], x: new Float64Array(2), s: "same" })).toEqualTypeOf<{
      n: number | null;
      x: number;
      s: string;
    }>();
  });
});

test("every kind of stream fits in a pipeline, and says what it gives", async () => {
  await pipeline(process.stdin, parseCsv(), filter("count > 1"), formatCsv(), process.stdout);
  await pipeline(flights.stream(), filter("count > 1"), writeCsv("out.csv"));
  await run([flights, filter("count > 1"), writeCsv("out.csv")]);
  for await (const batch of readCsv("f.csv").pipe(filter("count > 1"))) expectTypeOf(batch).toEqualTypeOf<Batch>();
  for await (const batch of process.stdin.pipe(parseCsv())) expectTypeOf(batch).toEqualTypeOf<Batch>();
});

describe("the type follows", () => {
  test("select and drop", () => {
    rowOf(flights.select("origin, count")).toEqualTypeOf<{ origin: string; count: number }>();
    rowOf(flights.select(["count"])).toEqualTypeOf<{ count: number }>();
    rowOf(flights.select("!origin, !destination")).toEqualTypeOf<{ count: number }>();
    rowOf(flights.drop("origin,destination")).toEqualTypeOf<{ count: number }>();
    rowOf(Table.fromRows([{ "a, (b)": 1, c: "" }]).select("a, (b)")).toEqualTypeOf<{ "a, (b)": number }>();
  });

  test("rename", () => {
    rowOf(flights.rename({ n: "count", origin: "destination", destination: "origin" })).toEqualTypeOf<{
      n: number;
      origin: string;
      destination: string;
    }>();
    rowOf(flights.select("origin, count").rename("n = count")).toEqualTypeOf<{ origin: string; n: number }>();
  });

  test("derive", () => {
    const counts = flights.select("count");
    rowOf(counts.derive({ busy: (row) => row.count > 9 })).toEqualTypeOf<{ count: number; busy: boolean }>();
    rowOf(counts.derive({ count: (row) => `${row.count}` })).toEqualTypeOf<{ count: string }>();
    rowOf(counts.derive((row) => ({ half: row.count / 2 }), { only: true })).toEqualTypeOf<{ half: number }>();
    rowOf(counts.derive({ one: () => 1 }, { where: "count > 9" })).toEqualTypeOf<{
      count: number;
      one: number | null;
    }>();
    rowOf(flights.derive({ all: (group) => group.toColumns().count }, { by: "origin", only: true })).toEqualTypeOf<{
      origin: string;
      all: number;
    }>();
    expectTypeOf(counts.derive({ half: "count / 2" }).get(0, "half")).toBeAny();
  });

  test("groupBy", () => {
    rowOf(flights.groupBy("origin", { n: (group) => group.length })).toEqualTypeOf<{ origin: string; n: number }>();
    rowOf(flights.groupBy([], (group) => ({ n: group.length }))).toEqualTypeOf<{ n: number }>();
    rowOf(flights.groupBy("origin", (group) => group.select("count"))).toEqualTypeOf<{
      origin: string;
      count: number;
    }>();
    flights.groupBy("origin", (_, key) => expectTypeOf(key).toEqualTypeOf<{ origin: string }>());
    expectTypeOf(flights.groups("origin").keys()).toEqualTypeOf<{ origin: string }[]>();
  });

  test("join", () => {
    const left = flights.drop("destination");
    type Inner = { origin: string; count: number; state: string };
    rowOf(left.join(airports, { on: { origin: "iata" } })).toEqualTypeOf<Inner>();
    rowOf(left.join(airports, { on: "origin = iata", kind: "left" })).toEqualTypeOf<{
      origin: string;
      count: number;
      state: string | null;
    }>();
    rowOf(left.join(airports, { on: ["origin=iata"], kind: "outer", indicator: "from" })).toEqualTypeOf<{
      origin: string;
      count: number | null;
      state: string | null;
      from: "left_only" | "right_only" | "both";
    }>();
    rowOf(flights.join(airports, { on: "origin=iata", kind: "anti" })).toEqualTypeOf<Flight>();
    rowOf(left.join(airports, { on: "origin=iata", kind: "left" }).dropMissing()).toEqualTypeOf<Inner>();
    rowOf(left.join(airports, { kind: "cross" }).drop("iata")).toEqualTypeOf<Inner>();
  });

  test("the verbs that keep their columns", () => {
    const kept = flights
      .filter((row) => row.count > 1)
      .sort("count desc, origin")
      .head(2)
      .distinct()
      .view([0])
      .copy();
    rowOf(kept.concat(flights)).toEqualTypeOf<Flight>();
    expectTypeOf(kept.get(0, "count")).toEqualTypeOf<number>();
  });
});

test("a wrong name or value does not compile", () => {
  // @ts-expect-error
  flights.select("origin, cuont");
  // @ts-expect-error
  flights.drop(["cuont"]);
  // @ts-expect-error
  flights.sort("cuont desc");
  // @ts-expect-error
  flights.rename({ n: "cuont" });
  // @ts-expect-error
  flights.rename({ n: "count" }).column("count");
  // @ts-expect-error
  flights.filter((row) => row.cuont > 1);
  // @ts-expect-error
  flights.derive({ n: (row) => row.cuont });
  // @ts-expect-error
  flights.groupBy("orign", { n: "count()" });
  // @ts-expect-error
  flights.groupBy("origin", { n: "count()" }).get(0, "destination");
  // @ts-expect-error
  flights.join(airports, { on: { origin: "code" } });
  // @ts-expect-error
  flights.join(airports, { on: "origin" });
  // @ts-expect-error
  flights.set(0, "count", "many");
  // @ts-expect-error
  flights.push({ cuont: 1 });
  // @ts-expect-error
  filter<Flight>((row) => row.cuont > 1);
  // @ts-expect-error
  derive<Flight>({ n: (row) => row.cuont });
  // @ts-expect-error
  groupBy<Flight>("origin", (group) => group.select("cuont"));
});

test("what the compiler cannot follow is untyped, and never wrong", () => {
  const name: string = "count";
  for (const table of [flights.select(/^o/), flights.select(name), flights.select("origin:count"), flights.stack()]) {
    rowOf(table).toEqualTypeOf<AnyRow>();
  }
  rowOf(flights.derive("count = string(count)")).toEqualTypeOf<AnyRow>();
  rowOf(flights.groupBy("big = count > 9", { n: "count()" })).toEqualTypeOf<AnyRow>();
});

test("untyped use needs no annotation", async () => {
  const table = await pipeline(
    readCsv("f.csv"),
    filter((row) => row.count > 1),
    join(airports, { on: "k" }),
    collect(),
  );
  const result = table
    .filter((row) => row.count > 1)
    .derive({ name: (row) => row.city.toUpperCase() })
    .rename({ n: "count" })
    .join(airports, { on: "iata" })
    .groupBy("state", { n: (group) => group.get(0, "n") + 1 })
    .select("state, n");
  rowOf(result).toEqualTypeOf<AnyRow>();
  untyped
    .set("n > 1", "n", 0)
    .push({ anything: 1 })
    .setColumn("twice", (row) => row.n * 2);
  new Table({ a: [1] }).push({ a: null }).concat(flights, { concat: "union" });
  untyped.set(null, "n", (row) => row.n + 1).set(0, { at: new Date(), tags: ["a"], n: (row) => row.n });
  expectTypeOf(flights).toExtend<Table>();
});

test("columns of your own making fit in a table", () => {
  const size = Categorical.from(["S"], { levels: ["S", "L"] }).dropLevels();
  const table = Table.fromColumns({ size, base: Pooled.from(["AT"]).push("GC"), band: cut([1], [0, 2]) });
  expectTypeOf(table.get(0, "size")).toEqualTypeOf<Value>();
  expectTypeOf(recode(size, [["S", "L"], "any"], { default: "other" })).toEqualTypeOf<Categorical>();
  table.push({ size: size.value(0) }).setColumn("size", Categorical.from(table.column("size")).setOrdered());
});

test("long pipelines, lists of stages and functions in run need no casts", async () => {
  const pass = () => filter("a");
  await pipeline(readCsv("f"), pass(), pass(), pass(), pass(), pass(), pass(), formatCsv(), process.stdout);
  const stages = [readCsv("f"), pass(), collect()];
  expectTypeOf(await run(stages)).toEqualTypeOf<Table>();
  const first = await run([
    readCsv("f"),
    async function* (batches) {
      for await (const batch of batches) yield batch.slice(1);
    },
    async (batches) => {
      for await (const batch of batches) return Number(batch.length);
      return 0;
    },
  ]);
  expectTypeOf(first).toEqualTypeOf<number>();
});
