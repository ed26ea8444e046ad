import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { describeProgress } from "../../src/cli/terminal/progress.js";
import { sandbox, WEIR } from "../support/shell.js";

const PATIENCE = { timeout: 60_000 };

/** Starts a program whose standard input stays open. */
function start({ folder, env }, program, args) {
  const child = spawn(program, args, { cwd: folder, env });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
    });
  }
  child.stdin.on("error", () => {});
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, seen, closed: once(child, "close") };
}

describe("the process", () => {
  test.each([[[]], [["--help"]], [["help"]], [["sort", "--help"]]])(
    "prints help for %j, and waits for no input",
    async (args) => {
      const { seen, closed } = start(sandbox(), WEIR, args);
      expect(await closed).toEqual([0, null]);
      expect(seen).toEqual({ stdout: expect.stringMatching(/^Usage: weir /), stderr: "" });
    },
  );

  test("prints the version of the package", () => {
    expect(sandbox().bash("weir --version").stdout).toBe(`${JSON.parse(readFileSync("package.json")).version}\n`);
  });

  test.each([
    ["(echo n; seq 1000000) | weir cat", "n\n1\n"],
    ["(echo n; yes 1) | weir cat --to jsonl", '{"n":1}\n{"n":1}\n'],
    ["(echo n; yes 1) | weir cat -o /dev/stdout", "n\n1\n"],
  ])("ends quietly when its reader does: %s", (command, stdout) => {
    expect(sandbox().bash(`${command} | head -n 2; exit \${PIPESTATUS[1]}`)).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("finishes writing the rejects to a pipe", () => {
    const script =
      "(echo n; seq 20000 | sed s/^/x/) | weir cat -q --type n=int --rejects /dev/stdout -o out.csv | wc -l";
    expect(sandbox().bash(script).stdout.trim()).toBe("20001");
  });

  test("ends once head has its rows, though the input stays open", async () => {
    const { child, seen, closed } = start(sandbox(), WEIR, ["head", "-n", "1"]);
    child.stdin.write("a,b\n1,2\n3,4\n");
    expect(await closed).toEqual([0, null]);
    expect(seen).toEqual({ stdout: "a,b\n1,2\n", stderr: "" });
  });

  test("gives a slow reader all of its output", () => {
    expect(sandbox().bash("(echo n; seq 200000) | weir cat | (sleep 0.5; tail -n 1)").stdout).toBe("200000\n");
  });

  test("dies of a signal while its reader has stalled", () => {
    const script = `mkfifo out; (echo n; seq 1000000) > in.csv; weir cat in.csv --rejects bad.csv > out & exec 3< out
      head -c 1 <&3 > /dev/null; sleep 0.3; kill $!; wait $!`;
    expect(sandbox().bash(script).status).toBe(143);
  });

  test.skipIf(!existsSync("/dev/full"))("reports a full disk", () => {
    const { status, stderr } = sandbox().bash("weir cat fixtures/weather.csv > /dev/full");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^weir: .*the disk is full[^\n]*\n$/)]);
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("dies of %s, and leaves only the old file", async (signal) => {
    const box = sandbox({ "out.csv": "old\n" });
    const { child, seen, closed } = start(box, WEIR, [
      "sort",
      "n",
      "--memory",
      "1MB",
      "--scratch",
      ".",
      "-o",
      "out.csv",
    ]);
    await new Promise((resolve) => child.stdin.write(`n\n${"12345\n".repeat(600_000)}`, resolve));
    await vi.waitFor(() => expect(readdirSync(box.folder).length).toBeGreaterThan(2), PATIENCE);
    child.kill(signal);
    expect(await closed).toEqual([null, signal]);
    expect(seen.stderr).toBe("");
    expect(readdirSync(box.folder)).toEqual(["fixtures", "out.csv"]);
    expect(readFileSync(join(box.folder, "out.csv"), "utf8")).toBe("old\n");
  });

  test("cleans up though a signal comes again and again", async () => {
    const box = sandbox();
    const { child, closed } = start(box, WEIR, ["cat", "-o", "out.csv"]);
    await new Promise((resolve) => child.stdin.write(`n\n${"12345\n".repeat(600_000)}`, resolve));
    await vi.waitFor(() => expect(readdirSync(box.folder).length).toBeGreaterThan(1), PATIENCE);
    for (const end = Date.now() + 200; Date.now() < end; ) child.kill("SIGINT");
    expect(await closed).toEqual([null, "SIGINT"]);
    expect(readdirSync(box.folder)).toEqual(["fixtures"]);
  });
});

const hasScript = /util-linux/.test(spawnSync("script", ["--version"]).stdout);

describe.skipIf(!hasScript)("on a terminal", () => {
  const scriptArgs = (command) => ["-qec", `stty cols 50 rows 18; ${command}`, "/dev/null"];
  const screenOf = (command) => sandbox().run("script", scriptArgs(command)).stdout.replaceAll("\r\n", "\n");

  test("the output is a table that fits, with no colour under NO_COLOR", () => {
    expect(screenOf("NO_COLOR=1 weir cat fixtures/weather.csv")).toMatchInlineSnapshot(`
      "date        city    weather  temp_max  temp_min
      date        string  string      float     float
      ──────────  ──────  ───────  ────────  ────────
      2024-05-01  Oslo    rain         11.5       4.2
      2024-05-01  Lima    fog          22.4      17.1
      2024-05-01  Kyoto   sun          24.8      12.6
      2024-05-02  Oslo    rain          9.8       5.1
      2024-05-02  Lima    sun          23.9      17.4
      ⋮           ⋮       ⋮             ⋮         ⋮
      2024-05-03  Lima    fog          21.7      16.8
      2024-05-03  Kyoto   rain         21.1      15.5
      2024-05-04  Oslo    fog          12.6       6.4
      2024-05-04  Lima    sun          24.3      17.9
      2024-05-04  Kyoto   sun          26.2      13.7
      12 rows × 6 columns; not shown: 2 rows, 1 column:…
      --to table shows all.
      "
    `);
    expect(screenOf("weir cat fixtures/weather.csv")).toContain("\x1b[1mdate");
  });

  test("rows that were asked for by number are all shown", () => {
    expect(screenOf("NO_COLOR=1 weir head -n 12 then select city fixtures/weather.csv")).toMatch(
      /\n12 rows × 1 column\n$/,
    );
  });

  test.each([
    ["slice --start 1 --end 31", 30],
    ["head -n 25 then transpose then schema", 26],
  ])("%s shows all its rows", (call, rows) => {
    const screen = screenOf(`(echo k,n; seq 99 | sed 's/.*/k&,1/') | weir ${call}`);
    expect(screen).toContain(`${rows} rows ×`);
    expect(screen).not.toContain("⋮");
  });

  test("--to gives that format, unless it is binary", () => {
    expect(screenOf("weir head -n 1 --to csv fixtures/flights.csv")).toBe("origin,destination,count\nSFO,JFK,42\n");
    expect(screenOf("weir cat --to arrow fixtures/flights.csv; echo $?")).toMatch(/^weir: arrow is binary.*\n2\n$/);
  });

  test("a file in the place of an argument is refused, and not waited on", () => {
    expect(screenOf("weir sort fixtures/flights.csv")).toMatch(/^weir: sort needs ORDER before the file/);
  });

  test("progress keeps off the screen of a pager", () => {
    const screen = screenOf("(echo n; seq 1000000) | weir cat | (head -n 2; echo paging; sleep 1.5)");
    expect(screen).toMatch(/n\n1\npaging\n$/);
  });

  test("progress shows until the table does, and not under --quiet", async () => {
    const box = sandbox();
    const slow = (flag) =>
      `(echo n; yes 1 | head -n 2000000; until [ -e go ]; do sleep 0.1; done) | weir tail -n 1 ${flag}`;
    const quiet = start(box, "script", scriptArgs(slow("--quiet")));
    const shown = start(box, "script", scriptArgs(slow("")));
    await vi.waitFor(() => expect(shown.seen.stdout).toMatch(/MB {2}[\d,]+ rows {2}[\d.]+ .?B\/s/), PATIENCE);
    box.bash("touch go");
    await Promise.all([quiet.closed, shown.closed]);
    expect(quiet.seen.stdout).toContain("1 row × 1 column");
    expect(shown.seen.stdout.split("\r\x1b[K").at(-1)).toBe(quiet.seen.stdout);
  });
});

test.each([
  [
    { bytes: 100 * 2 ** 20, totalBytes: 2 ** 33, rows: 2_050_000 },
    "1%  100 MB of 8.0 GB  2,050,000 rows  50 MB/s  2m 42s left",
  ],
  [{ bytes: 3000, totalBytes: undefined, rows: 1 }, "2.9 KB  1 row  1.5 KB/s  2s"],
  [{ bytes: 500, totalBytes: 500, rows: 20 }, "read 500 B  20 rows  finishing  2s"],
])("progress after two seconds of %j", (progress, line) => {
  expect(describeProgress(progress, 2)).toBe(line);
});

test.each(["short", "long"])("V8 accepts the code cache that the build has made for %s jobs", (kind) => {
  const check = `
    const { readFileSync } = require("node:fs");
    const file = process.argv[1].replace("weir.cjs", "command.js");
    const script = new (require("node:vm").Script)(readFileSync(file, "latin1"), { cachedData: readFileSync(file + ".${kind}.cache") });
    console.log(script.cachedDataRejected);`;
  expect(spawnSync(process.execPath, ["-e", check, WEIR], { encoding: "utf8" }).stdout).toBe("false\n");
});
