// Runs the built command once, and saves the bytecode of all that the run compiled.
const { readFileSync, writeFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = require.resolve("../dist/command.js");
const script = new Script(readFileSync(filename, "latin1"), { filename });
process.on("exit", () => writeFileSync(`${filename}.cache`, script.createCachedData()));
script.runInThisContext()({ url: pathToFileURL(filename).href, require, load: (name) => import(name) });
