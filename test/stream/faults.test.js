import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join as joinPath } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { readCsv, run, sort, writeCsv } from "../../src/index.js";
import { tempFolder } from "../support/files.js";

/** Which system call is to fail, and after how many more that succeed. */
const fault = vi.hoisted(() => ({ call: undefined, countdown: 0, hasFired: false }));

vi.mock("node:fs", async (original) => {
  const real = await original();
  const faulty =
    (call, code) =>
    (...args) => {
      if (fault.call !== call || fault.countdown-- !== 0) return real[call](...args);
      fault.hasFired = true;
      throw Object.assign(new Error(code), { code });
    };
  const faultyLater =
    (call) =>
    (...args) => {
      if (fault.call !== call || fault.countdown-- !== 0) return real[call](...args);
      fault.hasFired = true;
      setImmediate(args.at(-1), Object.assign(new Error("ENOSPC"), { code: "ENOSPC" }));
    };
  return {
    ...real,

    fdatasync: faultyLater("fdatasync"),
    writeSync: faulty("writeSync", "ENOSPC"),
    readSync: faulty("readSync", "EIO"),
    fsyncSync: faulty("fsyncSync", "EIO"),
    renameSync: faulty("renameSync", "EIO"),
  };
});

afterEach(() => Object.assign(fault, { call: undefined }));

const keys = Array.from({ length: 40_000 }, (_, i) => (i * 7919) % 40_009);
const lines = (numbers) => numbers.map((key) => `${key},some text to fill the row\n`).join("");
const INPUT = `k,v\n${lines(keys)}`;
const OLD = "k,v\n0,old\n";

function folderWithInput() {
  const folder = tempFolder();
  const [input, target] = ["in.csv", "out.csv"].map((name) => joinPath(folder, name));
  fs.writeFileSync(input, INPUT);
  fs.writeFileSync(target, OLD);
  return { folder, input, target };
}

test("a read, a spill or a write that fails at any point is one clear error, and leaves the old file whole", async () => {
  const { folder, input, target } = folderWithInput();
  const sorted = lines(keys.toSorted((a, b) => a - b));
  const point = fc.oneof(
    { weight: 4, arbitrary: fc.record({ call: fc.constantFrom("writeSync", "readSync"), countdown: fc.nat(60) }) },
    fc.record({ call: fc.constantFrom("fsyncSync", "renameSync"), countdown: fc.constant(0) }),
  );
  let failures = 0;
  const property = fc.asyncProperty(point, fc.boolean(), async (point, append) => {
    fs.writeFileSync(target, OLD);
    Object.assign(fault, point, { hasFired: false });
    const job = run([readCsv(input), sort("k"), writeCsv(target, { append })], { memory: "1MB", scratch: folder });
    const error = await job.catch((thrown) => thrown);
    fault.call = undefined;
    failures += fault.hasFired;
    if (fault.hasFired) expect(error).toMatchObject({ name: "WeirError", code: "IO" });
    const expected = fault.hasFired ? OLD : `${append ? OLD : "k,v\n"}${sorted}`;
    expect(fs.readFileSync(target, "utf8") === expected).toBe(true);
    expect(fs.readdirSync(folder)).toEqual(["in.csv", "out.csv"]);
  });
  await fc.assert(property, { numRuns: 30 });
  expect(failures).toBeGreaterThan(15);
});

test.each([
  ["writeSync", 0],
  ["writeSync", 15],
  ["fdatasync", 0],
  [undefined, 0],
])("a large file is written beside the job, and a failure of %s is not lost", async (call, countdown) => {
  const { folder, input, target } = folderWithInput();
  const large = `k,v\n${lines(keys).repeat(16)}`;
  fs.writeFileSync(input, large);
  Object.assign(fault, { call, countdown });
  const error = await run([readCsv(input), writeCsv(target)], { threads: 1 }).catch((thrown) => thrown);
  expect(error?.code).toBe(call && "IO");
  expect(fs.readFileSync(target, "utf8") === (call ? OLD : large)).toBe(true);
  expect(fs.readdirSync(folder)).toEqual(["in.csv", "out.csv"]);
});

describe("a target", () => {
  const sortInto = (input, target) => run([readCsv(input), sort("k"), writeCsv(target)]);

  test("may be the input, and keeps its mode", async () => {
    const { input } = folderWithInput();
    fs.chmodSync(input, 0o640);
    await sortInto(input, input);
    expect(fs.readFileSync(input, "utf8")).toMatch(/^k,v\n0,some.*\n1,some/);
    expect(fs.statSync(input).mode & 0o777).toBe(0o640);
  });

  test("that is a symbolic link stays one", async () => {
    const { folder, input, target } = folderWithInput();
    const link = joinPath(folder, "link.csv");
    fs.symlinkSync("out.csv", link);
    await sortInto(input, link);
    expect([fs.lstatSync(link).isSymbolicLink(), fs.statSync(target).size]).toEqual([true, INPUT.length]);
  });

  test.skipIf(!fs.existsSync("/dev/full"))("that is a device is written directly", async () => {
    const { input } = folderWithInput();
    await sortInto(input, "/dev/null");
    await expect(sortInto(input, "/dev/full")).rejects.toThrow(/the disk is full/);
  });
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"])(
  "%s in mid-write leaves the old file whole, and no scratch",
  async (signal) => {
    const { folder, target } = folderWithInput();
    const scratch = tempFolder();
    const args = ["dist/weir.cjs", "cat", "--scratch", scratch, "-o", target];
    const child = spawn(process.execPath, args, { stdio: ["pipe", "ignore", "ignore"] });
    child.stdin.on("error", () => {}).write(INPUT);
    const staged = () => fs.readdirSync(folder).filter((name) => name.startsWith("."));
    await expect
      .poll(() => staged().some((name) => fs.statSync(joinPath(folder, name)).size > 0), { timeout: 20_000 })
      .toBe(true);
    child.kill(signal);
    await once(child, "exit");
    expect(fs.readFileSync(target, "utf8")).toBe(OLD);
    expect(fs.readdirSync(scratch)).toEqual([]);
    if (signal !== "SIGKILL") expect(staged()).toEqual([]);
  },
);
