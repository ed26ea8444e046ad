import { asBuffer, type ByteBuffer } from "../../columns/bytes/byte-buffer.js";

/** Returns the next bytes, or `null` at the end. A promise means that they may take a long time. */
export interface Pull {
  (): Uint8Array | null | Promise<Uint8Array | null>;
  /** For a file: reads the next bytes straight into `target`, and returns their count, which is 0 at the end. */
  into?(target: Buffer): number;
  /** For a regular file that was opened by its path. */
  source?: OpenFile;
}

/** A regular file that can be read at any offset, also by other threads. */
interface OpenFile {
  readonly descriptor: number;
  readonly size: number;
  /** The size of its ranges, if the job sets that. */
  readonly rangeSize: number | undefined;
  /** Reports progress up to an offset, without counting any byte twice. */
  readUpTo(offset: number): void;
}

/** Bytes from a file, a pipe or a decoder, with lookahead, and a way to notice that a live pipe has gone idle. */
export class ByteReader {
  /** Whether all bytes have been pulled, though some may still wait to be read. */
  hasEnded = false;
  /** Whether a `peek` was cut short because a pipe kept it waiting. */
  hasStalled = false;
  /** The bytes that `skip` and `fill` have taken. */
  position = 0;
  /** The size of the blocks that text is cut into, if the job sets it. */
  blockSize: number | undefined;
  private queue: Buffer[] = [];
  private pulling: Promise<void> | undefined;
  /** Milliseconds spent waiting since the first byte. */
  private waited = 0;
  /**
   * Whether the bytes come from a pipe or stream. Other inputs have no timeouts, so that timing never changes a result.
   */
  private isLive = false;
  /** The reader at the start of a chain of `through`. */
  private origin: ByteReader = this;

  constructor(
    private readonly pull: Pull,
    /** What messages call the input. */
    readonly file?: string,
    /** The path of a regular file whose bytes these are, for formats that need random access. */
    readonly path?: string,
  ) {}

  get source(): OpenFile | undefined {
    return this.pull.source;
  }

  /** A reader of bytes that are made from these, such as decompressed ones. */
  through(transform: (chunks: AsyncIterable<Buffer>) => AsyncIterable<Uint8Array>): ByteReader {
    const reader = new ByteReader(pullFrom(transform(this.chunks())), this.file);
    reader.origin = this.origin;
    reader.blockSize = this.blockSize;
    reader.waited = this.waited;
    return reader;
  }

  /**
   * The first `size` bytes, without consuming them. There are fewer at the end of the input, or when a pipe has stalled
   * for a second in total and `suffices` accepts what has come.
   */
  async peek(size: number, suffices: (bytes: Buffer) => boolean = () => false): Promise<Buffer> {
    let queued = this.queue.reduce((sum, chunk) => sum + chunk.length, 0);
    while (queued < size && !this.hasEnded) {
      const count = this.queue.length;
      const started = Date.now();
      const arrived = await this.more(Math.max(HEAD_TIMEOUT - this.waited, 0));
      if (queued > 0) this.waited += Date.now() - started;
      if (!arrived && queued > 0 && suffices(Buffer.concat(this.queue))) {
        this.hasStalled = true;
        break;
      }
      if (!arrived) await this.more();
      queued += this.queue[count]?.length ?? 0;
    }
    if (this.queue.length > 1) this.queue = [Buffer.concat(this.queue)];
    return this.queue[0]?.subarray(0, size) ?? Buffer.alloc(0);
  }

  /** Whether the input is no longer than `size` bytes, as far as a `peek` of more than that has shown. */
  endsWithin(size: number): boolean {
    return this.hasEnded && this.queue.reduce((sum, chunk) => sum + chunk.length, 0) <= size;
  }

  /** Consumes bytes that `peek` has returned. */
  skip(count: number): void {
    this.position += count;
    if (count > 0) this.queue[0] = this.queue[0].subarray(count);
  }

  /**
   * Appends to `buffer` until it holds `size` bytes. Returns false at the end of the input. Also stops early when a
   * pipe has given some bytes and then stalls, so that rows keep flowing.
   */
  async fill(buffer: ByteBuffer, size: number): Promise<boolean> {
    const before = buffer.length;
    let deadline = Infinity;
    while (buffer.length < size) {
      const chunk = this.queue.shift();
      if (chunk !== undefined) {
        const count = Math.min(chunk.length, size - buffer.length);
        buffer.copy(chunk, 0, count);
        this.position += count;
        if (count < chunk.length) this.queue.unshift(chunk.subarray(count));
        if (buffer.length > before) deadline = Math.min(deadline, Date.now() + LATENCY);
      } else if (this.hasEnded) return false;
      else if (this.pull.into && size <= buffer.bytes.length) {
        const count = this.pull.into(buffer.bytes.subarray(buffer.length, size));
        buffer.length += count;
        this.position += count;
        this.hasEnded = count === 0;
      } else if (!(await this.more(deadline - Date.now()))) break;
    }
    return true;
  }

  /** The rest of the bytes, as they come. */
  async *chunks(): AsyncGenerator<Buffer> {
    while (this.queue.length > 0 || !this.hasEnded) {
      const chunk = this.queue.shift();
      if (chunk === undefined) await this.more();
      else yield chunk;
    }
  }

  /** Pulls one piece, or reaches the end. False if neither happened within `timeout` milliseconds. */
  private async more(timeout = Infinity): Promise<boolean> {
    if (this.pulling === undefined) {
      const piece = this.pull();
      if (!(piece instanceof Promise)) {
        this.take(piece);
        return true;
      }
      this.isLive = true;
      this.pulling = piece.then((bytes) => {
        this.pulling = undefined;
        this.take(bytes);
      });
    }
    const arrived = this.pulling.then(() => true);
    if (timeout === Infinity || !this.origin.isLive) return arrived;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, Math.max(timeout, 1), false);
    });
    return Promise.race([arrived, silence]).finally(() => clearTimeout(timer));
  }

  private take(piece: Uint8Array | null): void {
    if (piece === null) this.hasEnded = true;
    else if (piece.length > 0) this.queue.push(asBuffer(piece));
  }
}

/** How long, in milliseconds, detection waits for the head of a live pipe. */
const HEAD_TIMEOUT = 1000;
/** How long, in milliseconds, rows that have arrived wait for more to fill their batch. */
const LATENCY = 50;

export function pullFrom(chunks: AsyncIterable<Uint8Array>): Pull {
  const iterator = chunks[Symbol.asyncIterator]();
  return async () => {
    const next = await iterator.next();
    return next.done ? null : next.value;
  };
}
