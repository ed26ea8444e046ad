#!/usr/bin/env bash
# Installs the package as a user would, outside the checkout, and tries it: once from `npm pack`, once from a git URL.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tools=$checkout/node_modules/.bin
MOST_MEGABYTES=20

fail() {
  echo "smoke: $*" >&2
  exit 1
}

expect() { # what, wanted, got
  [[ $2 == "$3" ]] || fail "$1: wanted $(printf %q "$2"), got $(printf %q "$3")"
}

check_command() {
  local weir=node_modules/.bin/weir fixtures=$checkout/fixtures format
  expect version "$(node -p "require('$checkout/package.json').version")" "$($weir --version)"
  for format in csv.gz json jsonl arrow parquet; do
    $weir join "$fixtures/airports.csv" --on origin=iata then group 'flights = sum(count)' --by state \
      "$fixtures/flights.csv" -o "states.$format"
    expect "$format" $'state,flights\nCA,142' "$($weir top 'flights desc' -n 1 "states.$format")"
  done
  # The optional peers are absent, and the commands that need them must say so.
  if $weir plot scatter -x temp_min -y temp_max "$fixtures/weather.csv" -o plot.svg 2>message; then
    fail "a default install has vega"
  fi
  grep -q 'npm install' message || fail "no advice on the missing package: $(cat message)"
}

check_library() {
  cat >job.mjs <<'END'
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";

// weir falls back to one thread and to its scalar kernels, so a right answer alone would prove neither.
const used = { threads: 0, wasm: 0 };
process.on("worker", () => used.threads++);
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(target, args) {
    const instance = new target(...args);
    used.wasm++;
    return instance;
  },
});

const { collect, groupBy, readCsv, run } = await import("weir-streams");
writeFileSync("large.csv", `key,n,note\n${"a,1,some padding\nb,2,more padding\n".repeat(2_000_000)}`);
const table = await run([readCsv("large.csv"), groupBy("key", { n: "sum(n)" }), collect()], { threads: 2 });
assert.deepEqual(table.toRows(), [{ key: "a", n: 2_000_000 }, { key: "b", n: 4_000_000 }]);
assert.ok(used.threads > 0, "no thread was started");
assert.ok(used.wasm > 0, "the WebAssembly kernels were not loaded");
END
  node job.mjs
}

check_types() {
  cat >typed.mts <<'END'
import { collect, readCsv, run, sort } from "weir-streams";

await run([readCsv("in.csv"), sort("a", { missingFirst: true }), collect()]);
// @ts-expect-error The types have resolved only if they refuse this.
sort("a", { missingFirst: "yes" });
END
  "$tools/tsc" --noEmit --strict --module nodenext --target es2023 --types node typed.mts
}

check_weight() {
  local kilobytes native
  kilobytes=$(du -sk --apparent-size node_modules | cut -f 1)
  ((kilobytes < MOST_MEGABYTES * 1000)) || fail "the install takes $kilobytes KB, and may take $MOST_MEGABYTES MB"
  native=$(find node_modules -name binding.gyp)
  [[ -z $native ]] || fail "these compile native code: $native"
  echo "smoke: the install takes $kilobytes KB"
}

check_install() { # name, what to install
  echo "smoke: installing from a $1"
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true }' >package.json
  npm install --no-audit --no-fund --loglevel error "$2"
  check_weight
  check_command
  check_library
  check_types
}

cd "$checkout"
npm pack --loglevel error --pack-destination "$work" >/dev/null
tarball=$(echo "$work"/*.tgz)
"$tools/publint" run --strict "$tarball"
"$tools/attw" --profile esm-only "$tarball"
check_install tarball "$tarball"

# A repository of the files as they are now, so that the test covers what is not committed yet.
cd "$checkout"
git init --quiet "$work/repository"
git --git-dir "$work/repository/.git" --work-tree . add --all
git -C "$work/repository" -c user.name=smoke -c user.email=smoke@localhost commit --quiet --message snapshot
check_install git-url "git+file://$work/repository"

echo "smoke: passed"
