import { execFileSync } from "node:child_process";

/** Tests of the command and of threads run the bundle, so it is built first. */
export function setup() {
  execFileSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" });
}
