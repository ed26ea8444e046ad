import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCsv, run, writeCsv } from "../../src/index.js";
import { fixture, tempFolder } from "../support/files.js";
import { inPieces } from "../support/pieces.js";
import { csv, textOf } from "../support/tables.js";

const textIn = (input) => textOf([readCsv(input)]);

/** A zstd frame of stored blocks, without a checksum. */
function storedFrame(...blocks) {
  const block = (text, i) => {
    const start = Buffer.alloc(3);
    start.writeUIntLE(text.length * 8 + Number(i === blocks.length - 1), 0, 3);
    return [start, Buffer.from(text)];
  };
  return Buffer.concat([Buffer.from("28b52ffd0038", "hex"), ...blocks.flatMap(block)]);
}

describe.each([
  ["gzip", gzipSync],
  ["zstd", storedFrame],
])("%s", (format, compress) => {
  const members = [compress("a,b\n1,x\n"), compress(""), compress("2,y\n")];
  const whole = Buffer.concat(members);

  test.each([1, 3, members[0].length, 1000])("all members are read, in pieces of %i bytes", async (size) => {
    expect(await textIn(inPieces(whole, size))).toBe("a,b\n1,x\n2,y\n");
  });

  test("a file that is cut anywhere inside a member is an error", async () => {
    const path = join(tempFolder(), format === "gzip" ? "cut.csv.gz" : "cut.csv.zst");
    const boundaries = [members[0].length, members[0].length + members[1].length];
    for (let size = 0; size < whole.length; size++) {
      if (boundaries.includes(size)) continue;
      writeFileSync(path, whole.subarray(0, size));
      await expect(textIn(path), `cut at ${size}`).rejects.toMatchObject({ code: "BAD_FILE", file: path });
    }
  });

  test.each(["3,z\n", "\x00\x00\x003,z\n"])("data after the end, %j, is an error", async (rest) => {
    const bytes = Buffer.concat([whole, Buffer.from(rest)]);
    for (const size of [1, 1000]) await expect(textIn(inPieces(bytes, size))).rejects.toThrow(`the ${format} data`);
  });

  test("rows flow while a pipe is still open", async () => {
    const pipe = new PassThrough();
    pipe.write(members[0]);
    for await (const batch of readCsv(pipe)) {
      expect(batch.toRows()).toEqual([{ a: 1, b: "x" }]);
      break;
    }
  });
});

test("zeros may pad a gzip file", async () => {
  const bytes = Buffer.concat([gzipSync("a\n1\n"), Buffer.alloc(100)]);
  for (const size of [7, 1000]) expect(await textIn(inPieces(bytes, size))).toBe("a\n1\n");
});

test("a gzip file is inflated only as far as it is read", async () => {
  const member = gzipSync("1\n".repeat(1 << 22));
  const bomb = Buffer.concat([gzipSync("a\n"), ...Array(1000).fill(member)]);
  expect(await textOf([readCsv(bomb, { limit: 2 })])).toBe("a\n1\n1\n");
});

describe("a file from the zstd command", () => {
  // (echo n; seq 0 39999 | awk '{ print $1 % 97 * 1001 }') | zstd
  const bytes = readFileSync(fixture("json", "numbers.csv.zst"));
  const digest = (text) => createHash("sha1").update(text).digest("hex");
  const text = `n\n${Array.from({ length: 40000 }, (_, i) => `${(i % 97) * 1001}\n`).join("")}`;

  test("is read, also after a skippable frame", async () => {
    const skippable = Buffer.from("502a4d180300000001ff02", "hex");
    expect(digest(await textIn(inPieces(Buffer.concat([skippable, bytes]), 50)))).toBe(digest(text));
  });

  test("is never misread when a bit is flipped", async () => {
    for (let at = 4; at < bytes.length; at += 7) {
      const flipped = Buffer.from(bytes);
      flipped[at] ^= 1 << (at % 8);
      const outcome = await textIn(flipped).then(digest, (error) => error.name);
      expect([digest(text), "WeirError"]).toContain(outcome);
    }
  });
});

test("a zstd window that would take gigabytes is refused", async () => {
  await expect(textIn(Buffer.from("28b52ffd00a0010000", "hex"))).rejects.toMatchObject({ code: "LIMIT" });
});

test.each([
  ["BZh91AY&SY", "bzip2 -dc"],
  ["\xfd7zXZ\x00\x00\x04", "xz -dc"],
  ["PK\x03\x04\x14\x00\x00\x00", "save the sheet as CSV"],
])("another container, %j, is named", async (start, advice) => {
  await expect(textIn(Buffer.from(start, "latin1"))).rejects.toThrow(advice);
});

test("a target that ends in .gz is compressed", async () => {
  const path = join(tempFolder(), "out.csv.gz");
  await run([csv("a\n1\n"), writeCsv(path)]);
  expect(String(gunzipSync(readFileSync(path)))).toBe("a\n1\n");
});

test("a target that names another compression is refused", async () => {
  const path = join(tempFolder(), "out.csv.zst");
  await expect(run([csv("a\n1\n"), writeCsv(path)])).rejects.toThrow("only gzip can be written");
});
