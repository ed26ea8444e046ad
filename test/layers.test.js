import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const LAYERS = [
  ["cli", "index.ts"],
  ["table"],
  ["parallel"],
  ["sources", "transforms", "sinks"],
  ["formats"],
  ["expressions"],
  ["stream"],
  ["verbs"],
  ["inference"],
  ["columns"],
  ["kernels"],
  ["errors"],
];

const files = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));

/** Every import of one source file by another, of types too, as a pair of paths. */
const imports = files.flatMap((file) =>
  [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+?)(?:\.js)?"/g)].map(([, path]) => [
    file,
    `${join(dirname(file), path)}.ts`,
  ]),
);

const layerOf = (path) => LAYERS.findIndex((layer) => layer.includes(path.split(sep)[0]));

/** The two entries of one folder, files or folders, that an import leads from and to. */
function siblingsOf(pair) {
  const [from, to] = pair.map((path) => path.split(sep));
  const depth = from.findIndex((part, index) => part !== to[index]) + 1;
  return [from, to].map((parts) => parts.slice(0, depth).join(sep));
}

/** One path for each circle that a depth-first search closes. */
function circlesIn(edges) {
  const circles = [];
  const done = new Set();
  const visit = (node, trail) => {
    if (trail.includes(node)) circles.push([...trail.slice(trail.indexOf(node)), node].join(" -> "));
    else if (!done.has(node)) {
      for (const next of new Set(edges.filter(([from]) => from === node).map(([, to]) => to))) {
        visit(next, [...trail, node]);
      }
      done.add(node);
    }
  };
  for (const [from] of edges) visit(from, []);
  return circles;
}

test("imports point down the layers only", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.filter(([from, to]) => layerOf(to) >= 0 && layerOf(to) < layerOf(from))).toEqual([]);
});

test("the files and folders in a folder form no circle of imports, at any depth", () => {
  expect(circlesIn(imports.map(siblingsOf))).toEqual([]);
});

test("a circle between folders is found, although their files form none", () => {
  const pairs = [
    [join("a", "b", "one.ts"), join("a", "c", "two.ts")],
    [join("a", "c", "three.ts"), join("a", "b", "four.ts")],
  ];
  expect(circlesIn(pairs)).toEqual([]);
  expect(circlesIn(pairs.map(siblingsOf))).toHaveLength(1);
});
