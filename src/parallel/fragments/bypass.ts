/** A result of the next few steps, which copies of them made elsewhere, on its way past the originals. */
export class Bypass {
  constructor(
    readonly item: unknown,
    readonly steps: number,
  ) {}

  static past(steps: number, item: unknown): unknown {
    return steps === 0 ? item : new Bypass(item, steps);
  }
}
