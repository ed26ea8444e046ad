/**
 * A row whose columns the compiler does not know, as that of a file. Any name may be read and used as anything, so that
 * `(row) => row.count > 10` compiles. Give a row type, as in `collect<Flight>()`, to have both checked.
 */
// biome-ignore lint/suspicious/noExplicitAny: with `Value` or `unknown`, every use of a cell would need a cast.
export type AnyRow = Record<string, any>;
