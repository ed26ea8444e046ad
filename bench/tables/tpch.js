// Tables with the columns and distributions of TPC-H's lineitem and orders. They are not dbgen's output.
import { lines, oneOf, pick, seeded } from "../data.js";

const LINEITEM =
  "l_orderkey,l_partkey,l_suppkey,l_linenumber,l_quantity,l_extendedprice,l_discount,l_tax,l_returnflag,l_linestatus," +
  "l_shipdate,l_commitdate,l_receiptdate,l_shipinstruct,l_shipmode,l_comment";
const ORDERS =
  "o_orderkey,o_custkey,o_orderstatus,o_totalprice,o_orderdate,o_orderpriority,o_clerk,o_shippriority,o_comment";

const INSTRUCTIONS = ["DELIVER IN PERSON", "COLLECT COD", "NONE", "TAKE BACK RETURN"];
const MODES = ["REG AIR", "AIR", "RAIL", "SHIP", "TRUCK", "MAIL", "FOB"];
const PRIORITIES = ["1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"];
const WORDS = (
  "packages requests accounts deposits foxes ideas theodolites instructions dependencies excuses platelets asymptotes " +
  "sleep wake are cajole haggle nag use boost affix detect integrate special pending unusual express regular final " +
  "ironic even bold silent quickly carefully furiously slyly blithely fluffily about above across after along the"
).split(" ");

// Days count from 1992-01-01. The last order is on 1998-08-02, and statuses are as of 1995-06-17.
const ORDER_DAYS = 2406;
const TODAY = 1263;

/** One to seven lines for each order of `orders(rows)`, in order of their key. A part has about 30 lines. */
export function lineitem(rows) {
  const [parts, suppliers] = [Math.ceil(rows / 30), Math.ceil(rows / 600)];
  let places;
  return lines(`lineitem-${rows}.csv`, LINEITEM, rows, (random) => {
    places ??= orderLines(random);
    const [order, line] = places.next().value;
    const [part, quantity] = [pick(random, parts), pick(random, 50)];
    const ordered = orderDay(order);
    const shipped = ordered + pick(random, 121);
    const received = shipped + pick(random, 30);
    return [
      orderKey(order),
      part,
      pick(random, suppliers),
      line,
      quantity,
      money(quantity * centsOf(part)),
      money(pick(random, 11) - 1),
      money(pick(random, 9) - 1),
      received > TODAY ? "N" : oneOf(random, "RA"),
      shipped > TODAY ? "O" : "F",
      isoDate(shipped),
      isoDate(ordered + 29 + pick(random, 61)),
      isoDate(received),
      oneOf(random, INSTRUCTIONS),
      oneOf(random, MODES),
      comment(random, 10, 43),
    ].join(",");
  });
}

/** The orders of `lineitem(rows)`, which are a quarter as many. */
export function orders(rows) {
  const size = Math.ceil(rows / 4);
  return lines(`orders-${size}.csv`, ORDERS, size, (random, order) => {
    const day = orderDay(order);
    return [
      orderKey(order),
      pick(random, Math.ceil(size / 10)),
      day >= TODAY ? "O" : day + 121 <= TODAY ? "F" : "P",
      money(90_000 + pick(random, 30_000_000)),
      isoDate(day),
      oneOf(random, PRIORITIES),
      `Clerk#${String(pick(random, 1000)).padStart(9, "0")}`,
      0,
      comment(random, 19, 78),
    ].join(",");
  });
}

/** Endless `[order, line number]`. Each two orders have eight lines between them, which keeps the mean at four. */
function* orderLines(random) {
  for (let order = 0; ; order += 2) {
    const first = pick(random, 7);
    for (let line = 1; line <= 8; line++) yield line <= first ? [order, line] : [order + 1, line - first];
  }
}

/** Keys are sparse: 8 of every 32 are in use. */
const orderKey = (order) => 32 * Math.floor(order / 8) + (order % 8) + 1;
/** It depends on the order alone, so that both tables agree on it. */
const orderDay = (order) => pick(seeded(`order ${order}`), ORDER_DAYS) - 1;
const centsOf = (part) => 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);
const money = (cents) => (cents / 100).toFixed(2);
const isoDate = (day) => new Date(Date.UTC(1992, 0, 1 + day)).toISOString().slice(0, 10);

/** Words cut to a random length, and quoted if they hold a comma. */
function comment(random, shortest, longest) {
  const length = shortest - 1 + pick(random, longest - shortest + 1);
  let words = "";
  while (words.length < length) words += oneOf(random, WORDS) + (random() < 0.04 ? ", " : " ");
  const text = words.slice(0, length).trimEnd();
  return text.includes(",") ? `"${text}"` : text;
}
