import type { Output } from "../operator.js";

/** Buffers the bytes for an output, so that a job that restarts can discard them. */
export class HeldOutput {
  heldBytes = 0;
  private readonly held: Uint8Array[] = [];
  private written: Promise<void> = Promise.resolve();

  constructor(readonly output: Output) {}

  hold(bytes: Uint8Array): void {
    this.held.push(bytes);
    this.heldBytes += bytes.length;
  }

  /** Empties the buffer, and returns what it held. */
  takeBack(): Uint8Array[] {
    this.heldBytes = 0;
    return this.held.splice(0);
  }

  /** Writes the buffered bytes. If nobody awaits a failure, the next call reports it. */
  release(): Promise<void> {
    const pieces = this.takeBack();
    this.written = this.written.then(async () => {
      for (const bytes of pieces) await this.output.write(bytes);
    });
    this.written.catch(() => {});
    return this.written;
  }
}
