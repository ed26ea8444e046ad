import type { ParquetType, SchemaElement } from "hyparquet";
import { dataType } from "../../columns/types/index.js";
import type { CategoricalVector } from "../../columns/vectors/coded-column.js";
import { check, checkSchemaSize } from "../../formats/faults.js";
import type { StoredColumn } from "../../formats/values/stored-column.js";
import type { Hint, Hints } from "./hints.js";
import { typeOfValues, type ValueType, valueTypeOf } from "./value-type.js";

export interface ParquetColumn extends StoredColumn {
  /** The column's index among the column chunks of a row group. */
  readonly leaf: number;
  readonly physical: ParquetType | undefined;
  readonly values: ValueType;
  /** For each list around the values, outermost first, the definition level from which it is not missing. */
  readonly lists: readonly number[];
  /** The definition level of a value that is not missing. */
  readonly defined: number;
  readonly categorical: CategoricalVector | undefined;
}

/** The columns of a schema, which lists its tree in depth-first order. A struct gives one for each of its members. */
export function columnsOf(schema: readonly SchemaElement[], hints: Hints): ParquetColumn[] {
  function* under(node: Node, path: readonly string[], level: number): Iterable<ParquetColumn> {
    const lists: number[] = [];
    let defined = level;
    let inner = node;
    // In a legacy list with no wrapper group, the repeated field is the item itself.
    for (let isItem = false; ; ) {
      const repetition = isItem ? "REQUIRED" : inner.element.repetition_type;
      if (repetition === "OPTIONAL") defined++;
      if (repetition !== "REPEATED" && !isList(inner)) break;
      lists.push(defined++);
      if (repetition === "REPEATED") isItem = true;
      else {
        const [repeated] = inner.children;
        isItem = isBareItem(repeated, inner);
        inner = isItem ? repeated : repeated.children[0];
      }
    }
    if (lists.length > 0 || groupType(inner) !== "struct" || inner.children.length === 0) {
      yield columnOf(inner, { path, lists, defined }, hints(path));
    } else for (const child of inner.children) yield* under(child, [...path, child.element.name], defined);
  }
  return treeOf(schema).children.flatMap((node) => [...under(node, [node.element.name], 0)]);
}

interface Node {
  readonly element: SchemaElement;
  readonly children: readonly Node[];
  /** The first leaf at or under the node. */
  readonly leaf: number;
}

function treeOf(schema: readonly SchemaElement[]): Node {
  let next = 0;
  let leaves = 0;
  const read = (depth: number): Node => {
    const element = schema.at(next++);
    check(typeof element?.name === "string", "its schema is incomplete");
    const leaf = leaves;
    const children: Node[] = [];
    const count = element.num_children ?? 0;
    check(depth === 0 || count > 0 || element.type !== undefined, "a column has no type");
    // A list takes two levels of the tree.
    checkSchemaSize(count === 0 ? ++leaves : leaves, Math.floor(depth / 2));
    while (children.length < count) children.push(read(depth + 1));
    return { element, children, leaf };
  };
  const root = read(0);
  check(next === schema.length, "its schema has columns left over");
  return root;
}

function groupType({ element: { logical_type, converted_type }, children }: Node): string | undefined {
  if (children.length === 0) return undefined;
  return (logical_type?.type ?? converted_type ?? "struct").toLowerCase().replace("_key_value", "");
}

function isList(node: Node): boolean {
  return (
    groupType(node) === "list" && node.children.length === 1 && node.children[0].element.repetition_type === "REPEATED"
  );
}

/** Whether a list's repeated field is the item itself, by the format's backward-compatibility rules. */
function isBareItem({ element, children }: Node, list: Node): boolean {
  const isNamedAsItem = element.name === "array" || element.name === `${list.element.name}_tuple`;
  return children.length !== 1 || isNamedAsItem || children[0].element.repetition_type === "REPEATED";
}

function columnOf(
  node: Node,
  place: Pick<ParquetColumn, "path" | "lists" | "defined">,
  hint: Hint | undefined,
): ParquetColumn {
  let first = node;
  while (first.children.length > 0) [first] = first.children;
  const { values, refusal: own, rawType } = valueTypeOf(first.element, hint?.innermost);
  const group = groupType(node);
  const refused = group ?? own;
  const isFlat = place.lists.length === 0;
  return {
    ...place,
    leaf: node.leaf,
    physical: first.element.type,
    values,
    categorical: hint?.categorical,
    nesting: hint?.nesting,
    storage: hint?.storage,
    type: isFlat ? typeOfValues(values) : dataType("list"),
    isEager: isFlat && (hint?.categorical !== undefined || values.kind === "decimal"),
    refusal: refused && place.lists.reduce((type) => `list<${type}>`, refused),
    rawType: isFlat && group === undefined ? rawType : undefined,
  };
}
