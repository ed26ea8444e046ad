import { DeferredColumn } from "../../columns/vectors/deferred-column.js";
import { advise } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Origin } from "../../formats/faults.js";
import type { StoredColumn } from "../../formats/values/stored-column.js";

/**
 * A column of a type that weir cannot hold. Its rows can be selected, but asking for its type or a value is an error.
 */
export class RefusedColumn extends DeferredColumn {
  constructor(length: number, column: string, { refusal, rawType }: StoredColumn, { format, file }: Origin) {
    super(length, undefined, () => {
      const otherwise = rawType ? `, or read its raw values with ${advise("types", { [column]: rawType })}` : "";
      const reason = `column ${quoted(column)} has the ${format} type ${refusal}, which weir cannot hold. Leave it out with drop or select as the first verb${otherwise}.`;
      throw new WeirError("UNSUPPORTED", reason, { file, column });
    });
  }
}
