import type { Field } from "../../columns/batch/batch.js";
import { ByteBuffer, copyWords, SLACK, viewOf } from "../../columns/bytes/byte-buffer.js";
import { CLOSE_OBJECT, OPEN_OBJECT } from "../../columns/bytes/json/syntax.js";
import type { Printer } from "../../columns/text/json-printers.js";

/** An output key. It can hold both a value and an object, as the input may have had either in different rows. */
interface Member {
  /** A comma, the key and a colon, with room after them for `copyWords`. */
  readonly label: DataView;
  readonly size: number;
  /** The index of the column that it holds. */
  column?: number;
  readonly members: Map<string, Member>;
  /** Whether it is left out of the rows in which it has no value. */
  isOptional: boolean;
}

/** The keys for some fields: nested again where a field came from nested input and has kept its name. */
export function nest(fields: readonly Field[], isOptional: (name: string) => boolean): Member {
  const root = member("");
  for (const [column, { name, path }] of fields.entries()) {
    const dotted = path?.join(".");
    const isNested = path !== undefined && (dotted === name || dotted === name.replace(/_\d+$/, ""));
    const nested = isNested ? descend(root, path, isOptional(name)) : undefined;
    const holder = nested && nested.column === undefined ? nested : descend(root, [name], isOptional(name));
    holder.column = column;
  }
  return root;
}

function descend(root: Member, path: readonly string[], isOptional: boolean): Member {
  return path.reduce((parent, key) => {
    const child = parent.members.get(key) ?? member(key);
    parent.members.set(key, child);
    child.isOptional &&= isOptional;
    return child;
  }, root);
}

function member(key: string): Member {
  const text = new ByteBuffer();
  text.text(`,${JSON.stringify(key)}:`);
  text.reserve(SLACK);
  return { label: viewOf(text.bytes), size: text.length, members: new Map(), isOptional: true };
}

/** Prints a row as an object, and returns whether any of its columns had a value. */
export function objectPrinter({ members }: Member, columns: readonly Printer[]): Printer {
  const list = [...members.values()];
  const printers = [...members].map(([key, child]) => valuePrinter(key, child, columns));
  return (out, row) => {
    const start = out.length;
    let hasValue = false;
    for (let i = 0; i < list.length; i++) {
      const before = out.length;
      printLabel(out, list[i]);
      const labelled = out.length;
      if (printers[i](out, row)) hasValue = true;
      else if (list[i].isOptional) out.length = before;
      else if (out.length === labelled) out.text("null");
    }
    // The brace takes the place of the first label's comma.
    if (out.length === start) out.byte(OPEN_OBJECT);
    else out.bytes[start] = OPEN_OBJECT;
    out.byte(CLOSE_OBJECT);
    return hasValue;
  };
}

function printLabel(out: ByteBuffer, { label, size }: Member): void {
  out.reserve(size + SLACK);
  out.length = copyWords(label, 0, size, out.view, out.length);
}

function valuePrinter(key: string, holder: Member, columns: readonly Printer[]): Printer {
  if (holder.column === undefined) return objectPrinter(holder, columns);
  const printOwn = columns[holder.column];
  if (holder.members.size === 0) return printOwn;
  const printObject = objectPrinter(holder, columns);
  const beside = dottedMembers(key, holder).map(({ dotted, column }) => ({
    flat: member(dotted),
    print: columns[column],
  }));
  return (out, row) => {
    const start = out.length;
    if (!printOwn(out, row)) {
      if (printObject(out, row)) return true;
      out.length = start;
      return false;
    }
    // The key is taken, so any values that would nest under it follow with dotted keys.
    for (const { flat, print } of beside) {
      const before = out.length;
      printLabel(out, flat);
      if (!print(out, row)) out.length = before;
    }
    return true;
  };
}

function dottedMembers(prefix: string, { members }: Member): { dotted: string; column: number }[] {
  return [...members].flatMap(([key, child]) => {
    const dotted = `${prefix}.${key}`;
    return [...(child.column === undefined ? [] : [{ dotted, column: child.column }]), ...dottedMembers(dotted, child)];
  });
}

/**
 * An object as the text between its values, and the column of each value. `undefined` if its keys differ from row to row.
 * There is one more text than there are columns.
 */
export function templateOf(root: Member): { texts: string[]; columns: number[] } | undefined {
  const [texts, columns]: [string[], number[]] = [[""], []];
  const append = (text: string) => texts.push(texts.pop() + text);
  const add = ({ members }: Member): boolean => {
    append("{");
    for (const [index, [key, child]] of [...members].entries()) {
      if (child.isOptional || (child.column !== undefined && child.members.size > 0)) return false;
      append(`${index > 0 ? "," : ""}${JSON.stringify(key)}:`);
      if (child.column === undefined && !add(child)) return false;
      if (child.column === undefined) continue;
      columns.push(child.column);
      texts.push("");
    }
    append("}");
    return true;
  };
  return add(root) ? { texts, columns } : undefined;
}
