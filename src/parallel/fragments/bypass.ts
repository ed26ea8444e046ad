/** A result that workers have already run through the next `steps` steps, and that skips them on this thread. */
export class Bypass {
  constructor(
    readonly item: unknown,
    readonly steps: number,
  ) {}

  static past(steps: number, item: unknown): unknown {
    return steps === 0 ? item : new Bypass(item, steps);
  }
}
