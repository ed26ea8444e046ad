import { expect, test } from "vitest";
import { plot } from "../../../src/index.js";
import { bytesOf, csv } from "../../support/tables.js";

const drawn = async (input, kind, options) =>
  `\n${await bytesOf([csv(input)], (output) => plot(kind, { to: "text", width: 30, ...options, output }))}`;

test("bars count rows, to an eighth of a character", async () => {
  expect(await drawn("weather\nsun\nrain\nsun\nsun\n", "bar", { x: "weather", title: "Days" })).toBe(`
Days
weather  count
rain         1  ████▋
sun          3  ██████████████
`);
});

test("negative bars go left, and a tiny one still shows", async () => {
  expect(await drawn("k,v\na,-10\nb,30\nc,0\nd,0.001\n", "bar", { x: "k", y: "v" })).toBe(`
k      v
a    -10  ▒▒▒▒▒
b     30       ███████████████
c      0
d  0.001       ▏
`);
});

test("a histogram has a panel for each colour, with the same bins", async () => {
  expect(await drawn("v,g\n1,b\n12,a\n15,a\n29,b\n", "histogram", { x: "v", color: "g", bins: 3 })).toBe(`
g  v         count
a  [0, 10)       0
   [10, 20)      2  ██████████
   [20, 30)      0
b  [0, 10)       1  █████
   [10, 20)      0
   [20, 30)      1  █████
`);
});

test("labels line up, are cut to fit, and cannot steer the terminal", async () => {
  expect(await drawn(`k\n東京\n\u001b[2J\n${"w".repeat(100)}\n`, "bar", { x: "k" })).toBe(`
k              count
\\u001b[2J          1  ████████
wwwwwwwwwwww…      1  ████████
東京               1  ████████
`);
});

test("no rows give the header alone", async () => {
  expect(await drawn("v\n", "histogram", { x: "v" })).toBe("\nv  count\n");
});
