import { race, ratio, table, weir } from "../measure.js";
import { groups } from "../tables/db-benchmark.js";

/** What a call costs before it has any work to do. */
export function startUp({ runs }) {
  const contenders = [weir("head", groups(100)), [process.execPath, "-e", "0"]].map((command) => ({
    command,
    isBare: true,
  }));
  const [own, bare] = race(contenders, runs * 8);
  const row = table("`weir head` on a small file", "`node -e 0`", "ratio");
  row(...[own, bare].map(({ seconds }) => `${Math.round(seconds * 1000)} ms`), ratio(own.seconds, bare.seconds));
}
