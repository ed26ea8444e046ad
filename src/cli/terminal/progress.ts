import type { Progress } from "../../parallel/job.js";
import { counted } from "../../sinks/table/column-layout.js";
import { writeError } from "./report.js";
import { screenOf } from "./terminal.js";

/** A job that ends sooner than this shows no progress. */
const QUIET_MS = 700;
const REDRAW_MS = 150;
/** Past this much output, the reader of a pipe is unlikely to be a pager, so progress can resume. */
const UNWATCHED_BYTES = 8 << 20;

/** A progress line on standard error, redrawn in place and erased at the end. */
export class ProgressLine {
  private readonly start = performance.now();
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  private latest: Progress | undefined;
  private nextDraw = this.start + QUIET_MS;
  private isShown = false;
  private isInTheWay = () => false;

  /** Draws as well, because a busy job can keep the timer from firing. */
  readonly update = (progress: Progress): void => {
    this.latest = progress;
    this.draw();
  };

  /** Erases the line, so that something else can be printed. */
  clear(): void {
    if (this.isShown) writeError("\r\x1b[K");
    this.isShown = false;
  }

  stop(): void {
    this.clear();
    clearInterval(this.timer);
    this.nextDraw = Number.POSITIVE_INFINITY;
  }

  /** Stops drawing once output starts, as that may share the screen. Wraps `write`, which has no event. */
  yieldTo(stream: NodeJS.WriteStream): void {
    const write = stream.write;
    stream.write = (...args: unknown[]) => {
      this.clear();
      this.isInTheWay = () => stream.isTTY || stream.bytesWritten - stream.writableLength < UNWATCHED_BYTES;
      stream.write = write;
      return Reflect.apply(write, stream, args);
    };
  }

  private draw(): void {
    const now = performance.now();
    if (this.latest === undefined || now < this.nextDraw || this.isInTheWay()) return;
    const text = describeProgress(this.latest, (now - this.start) / 1000);
    writeError(`\r${text.slice(0, screenOf(process.stderr).width - 1)}\x1b[K`);
    this.isShown = true;
    this.nextDraw = now + REDRAW_MS / 2;
  }
}

/** As in `41%  104 MB of 254 MB  2,050,000 rows  87 MB/s  2s left`. */
export function describeProgress({ bytes, totalBytes, rows }: Progress, seconds: number): string {
  const rate = bytes / seconds;
  const pace = `${counted(rows, "row")}  ${sizeOf(rate)}/s`;
  if (!totalBytes || bytes === 0) return `${sizeOf(bytes)}  ${pace}  ${durationOf(seconds)}`;
  if (bytes >= totalBytes) return `read ${sizeOf(bytes)}  ${counted(rows, "row")}  finishing  ${durationOf(seconds)}`;
  const left = durationOf((totalBytes - bytes) / rate);
  return `${Math.floor((100 * bytes) / totalBytes)}%  ${sizeOf(bytes)} of ${sizeOf(totalBytes)}  ${pace}  ${left} left`;
}

function sizeOf(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const size = bytes / 1024 ** power;
  return `${size.toFixed(power > 0 && size < 10 ? 1 : 0)} ${["B", "KB", "MB", "GB", "TB"][power]}`;
}

function durationOf(time: number): string {
  const seconds = Math.ceil(time);
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}
