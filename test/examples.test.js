import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "./support/shell.js";

const withExample = (name, files) => sandbox({ [name]: readFileSync(`examples/${name}`), ...files });

test("the ETL job sets a bad row aside, and writes the rest", () => {
  const flights = "origin,destination,count\nSFO,JFK,42\nLAX,JFK,lots\nLAX,SEA,20\nAUS,JFK,9\nDEN,JFK,10\n";
  const folder = withExample("etl.js", { "in.csv": flights });
  const { stdout, stderr } = folder.bash("node etl.js in.csv fixtures/airports.csv out.arrow && weir cat out.arrow");
  expect(stdout).toBe("state,flights,routes,traffic\nCA,62,2,busy\nCO,10,1,light\n");
  expect(stderr).toMatch(/^warning: .*1 /);
  expect(folder.bash("cat out.arrow.rejects.csv").stdout).toContain("LAX,JFK,lots");
});

test("the ETL job fails with one line, and leaves no file", () => {
  const { stdout, stderr } = withExample("etl.js").bash(
    "node etl.js no.csv fixtures/airports.csv out.arrow; echo $?; ls",
  );
  expect([stdout, stderr]).toEqual(["1\netl.js\nfixtures\n", expect.stringMatching(/^no\.csv: .*\n$/)]);
});

test("the it-pipe example", () => {
  const input = "city,precipitation\nOslo,1.5\nLima,0\nOslo,2\n";
  expect(withExample("it-pipe.js").bash("node it-pipe.js", input).stdout).toBe("Oslo: 3.5 mm, wet days: 2\n");
});

test("the custom stage, in a stream and on a table", () => {
  const files = { "in.csv": "date,city,weather\n3,Oslo,sun\n1,Oslo,rain\n2,Oslo,rain\n" };
  expect(withExample("custom-stage.js", files).bash("node custom-stage.js in.csv").stdout).toBe(
    "city,date,weather\nOslo,1,rain\nOslo,3,sun\n2 of 3 rows\n",
  );
});
