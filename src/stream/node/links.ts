import { type Readable, Writable } from "node:stream";
import { badOption, type WeirError } from "../../errors/weir-error.js";

/** One of weir's streams. Those that can be read can also be asked to end early. */
type Own = (Readable & { stop(): void }) | Writable;

const LINKS = new WeakMap<object, Links>();

/**
 * What one of weir's streams is piped to and from. Node's `pipe()` carries data and the end, and `pipeline()` takes any
 * destroyed stream for a failure, so early exits and unheard errors travel along these links instead.
 */
export class Links {
  private readonly inputs = new Set<Readable>();
  private readonly outputs = new Set<Writable>();
  /** The number of async iterators made from the stream. */
  private loops = 0;
  private isLeft = false;

  constructor(
    private readonly stream: Own,
    private readonly verb: string,
  ) {
    LINKS.set(stream, this);
    if (!(stream instanceof Writable)) return;
    // A closed stream cannot be destroyed again, so the error is emitted as it is.
    const refuse = (used: Links = this) => process.nextTick(() => stream.emit("error", used.usedError()));
    // `pipeline()` feeds an iterable to a stream without `pipe()`, and begins by listening for this event.
    stream.on("newListener", (event) => {
      if (event !== "drain" || this.inputs.size > 0 || !this.isUsed) return;
      refuse();
      // Node 24 listens for no error on a closed stream, but takes one from this event.
      process.nextTick(() => stream.emit("drain", this.usedError()));
    });
    stream.on("pipe", (input) => {
      const before = LINKS.get(input);
      if (this.isUsed || before?.isFedBy(this)) return refuse();
      this.inputs.add(input);
      before?.outputs.add(stream);
      if (before?.isShared) refuse(before);
    });
    stream.on("unpipe", (input) => {
      this.inputs.delete(input);
      LINKS.get(input)?.outputs.delete(stream);
    });
  }

  /** Throws if the stream was used before, where Node would give no data or hang. */
  checkUnused(): void {
    if (this.isUsed || this.isShared) throw this.usedError();
  }

  /** Whether the stream's only consumer is one of weir's streams. */
  get feedsOneOwn(): boolean {
    const { outputs, stream } = this;
    return (
      outputs.size === 1 &&
      this.loops === 0 &&
      stream.listenerCount("data") === 1 &&
      stream.listenerCount("readable") === 0
    );
  }

  /** Asks the inputs to end early and without an error. */
  stopInputs(): void {
    for (const { stream } of this.ownInputs) if ("stop" in stream) stream.stop();
  }

  /**
   * Called as the stream is destroyed. Closes its inputs, and returns the error to emit. An error without a listener
   * goes to the next stage instead, so that it comes out at the end of a chain of `pipe()`s.
   */
  close(error: Error | null): Error | null {
    const { stream, ownInputs, inputs, outputs } = this;
    // Deferred, so that a `pipeline()` sees the original error first.
    for (const input of ownInputs) setImmediate(() => input.stream.destroy());
    // Each `pipe()` into a stream adds an error listener, but only to unpipe.
    if (error === null || outputs.size === 0 || stream.listenerCount("error") > inputs.size) return error;
    for (const output of outputs) output.destroy(error);
    return null;
  }

  /**
   * Node's iterator destroys a stream when the loop ends, which fails a `pipeline()` whose earlier stages have yet to
   * finish. This one lets them finish, and makes a `break` an early exit where all of them can be stopped.
   */
  iterate<Item>(stream: Readable & { stop(): void }): NodeJS.AsyncIterator<Item> {
    this.loops++;
    this.checkUnused();
    // Two loops that start together would each get some of the rows.
    if (this.loops > 1 && !stream.readableDidRead) throw this.usedError();
    const items = stream.iterator({ destroyOnReturn: false });
    const leave = items.return?.bind(items);
    items.return = async () => {
      this.isLeft = true;
      await leave?.();
      if (!this.canStop) stream.destroy();
      else if (!stream.destroyed) {
        stream.stop();
        stream.resume();
      }
      return { done: true, value: undefined };
    };
    return items;
  }

  /** False for a stream that failed, which reports its own error instead. */
  private get isUsed(): boolean {
    return this.stream.errored === null && (this.stream.destroyed || this.isLeft);
  }

  /** Several writers and several readers are two pipelines at once, whose rows would be mixed. */
  private get isShared(): boolean {
    return this.inputs.size > 1 && this.outputs.size + this.loops > 1;
  }

  private isFedBy(other: Links): boolean {
    return this === other || [...this.inputs].some((input) => LINKS.get(input)?.isFedBy(other));
  }

  private usedError(): WeirError {
    const reason = `this ${this.verb}() has been used before, and a stream works only once. Call ${this.verb}() again for each use.`;
    return badOption(reason);
  }

  /** Only weir's streams know how to stop, and one that feeds another stream as well is left running. */
  private get ownInputs(): Links[] {
    return [...this.inputs].flatMap((input) => (input.listenerCount("data") <= 1 && LINKS.get(input)) || []);
  }

  private get canStop(): boolean {
    const { stream, inputs, ownInputs } = this;
    if (!(stream instanceof Writable) || stream.writableEnded) return true;
    return inputs.size > 0 && ownInputs.length === inputs.size && ownInputs.every((input) => input.canStop);
  }
}
