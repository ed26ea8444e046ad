import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { formatCsv, run, stack } from "../../src/index.js";
import { csv } from "../support/tables.js";

test("numbers with a decimal comma take the standard spelling when they are mixed with text", async () => {
  const written = await run([csv("g;x;s\na;1,5;t,u\n"), stack({ id: "g" }), formatCsv(), text]);
  expect(written).toBe('g,variable,value\na,x,1.5\na,s,"t,u"\n');
});
