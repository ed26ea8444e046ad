import { lines, oneOf, pick } from "../data.js";

const TYPES = ["view", "view", "view", "click", "click", "search", "purchase", "error"];
const PLANS = ["free", "free", "plus", "team"];
const SYSTEMS = ["android", "ios", "linux", "macos", "windows"];
const TAGS = ["mobile", "beta", "promo", "returning", "organic", "été"];
const PLACES = [
  { country: "BR", city: "São Paulo" },
  { country: "CH", city: "Zürich" },
  { country: "DE", city: "Berlin" },
  { country: "GB", city: "London" },
  { country: "IN", city: "Mumbai" },
  { country: "JP", city: "東京" },
  { country: "PL", city: "Kraków" },
  { country: "US", city: "Chicago" },
  { country: "US", city: "New York" },
];
const NOTES = [
  'said "fine", then left',
  "first line\nsecond line",
  "C:\\temp\\cart",
  "très bien 👍",
  "\u001b[0m",
  "ok",
];

/** JSON Lines as an application would log them: objects two deep, optional keys, escapes, and a small array. */
export function events(rows) {
  const start = Date.UTC(2024, 0, 1);
  return lines(`events-${rows}.jsonl`, undefined, rows, (random, row) => {
    const type = oneOf(random, TYPES);
    return JSON.stringify({
      id: row + 1,
      time: new Date(start + row * 1000 + pick(random, 999)).toISOString(),
      type,
      user: { id: pick(random, Math.ceil(rows / 20)), plan: oneOf(random, PLANS), geo: oneOf(random, PLACES) },
      device: { os: oneOf(random, SYSTEMS), touch: random() < 0.6 },
      ms: pick(random, 2000),
      amount: type === "purchase" ? pick(random, 50_000) / 100 : undefined,
      note: random() < 0.2 ? oneOf(random, NOTES) : undefined,
      tags: Array.from({ length: pick(random, 4) - 1 }, () => oneOf(random, TAGS)),
    });
  });
}
