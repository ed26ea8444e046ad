import type { Validity } from "../../columns/arrays/rows.js";
import type { Arena, Kind } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";

/** Numbers that belong to groups, in the order that they came in. */
export class GroupedItems<Items extends Int32Array | Float64Array> {
  length = 0;
  private readonly groupRegion = new Region(Int32Array);
  private readonly itemRegion: Region<Items>;

  constructor(private readonly kind: Kind<Items>) {
    this.itemRegion = new Region(kind);
  }

  /** Both are borrowed until the next change. */
  get groups(): Int32Array {
    return this.groupRegion.reserve().subarray(0, this.length);
  }

  get items(): Items {
    return this.itemRegion.reserve().subarray(0, this.length) as Items;
  }

  /** `write` gets room for `most` more, and says how many it wrote. */
  append(most: number, write: (groups: Int32Array, items: Items) => number): void {
    const [start, end] = [this.length, this.length + most];
    const items = this.itemRegion.reserve(end).subarray(start, end) as Items;
    this.length += write(this.groupRegion.reserve(end).subarray(start, end), items);
  }

  add(groups: Int32Array, items: Items, valid: Validity): void {
    const size = this.kind.BYTES_PER_ELEMENT;
    this.append(groups.length, (newGroups, newItems) =>
      call("appendValid", groups, items, size, valid, groups.length, out(newGroups), out(newItems)),
    );
  }

  /** The items with those of each group side by side, between its offset and the next. */
  byGroup(size: number, arena: Arena): { items: Items; offsets: Int32Array } {
    const { kind, length } = this;
    const [items, offsets] = [arena.array(kind, length), arena.array(Int32Array, size + 1)];
    call("sortByGroup", this.groups, this.items, kind.BYTES_PER_ELEMENT, length, size, offsets, items);
    return { items, offsets };
  }

  /** Makes it empty. */
  free(): void {
    this.groupRegion.free();
    this.itemRegion.free();
    this.length = 0;
  }
}
