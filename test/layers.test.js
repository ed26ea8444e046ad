import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const LAYERS = [
  ["cli", "index.ts"],
  ["table"],
  ["parallel"],
  ["sources", "transforms", "sinks"],
  ["expressions"],
  ["stream"],
  ["columns"],
  ["errors.ts"],
];

const layerOf = (path) => LAYERS.findIndex((layer) => layer.includes(path.split(sep)[0].replace(/\.js$/, ".ts")));

test("imports point down the layers only", () => {
  const files = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = files.flatMap((file) =>
    [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((target) => layerOf(target) < layerOf(file))
      .map((target) => `${file} -> ${target}`),
  );
  expect(upward).toEqual([]);
});
