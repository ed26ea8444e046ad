// The first write to a page costs several times as much as filling it does. These hand that cost to other threads.

import type { View } from "./arena.js";
import { callInParts, helpers } from "./call.js";

const PART = 1 << 20;

/** For a large array in the heap that is about to be filled. */
export function touchTogether({ byteOffset, byteLength }: View): void {
  const parts = Math.floor(byteLength / PART);
  if (parts >= 4 && helpers.size > 0) callInParts("touchPages", parts, byteOffset, PART);
}

/** For room in the heap that is filled from its start, by small steps. An idle thread keeps ahead of those. */
export class PagesAhead {
  private touched = 0;

  constructor(
    private readonly room: View,
    /** How many bytes to keep ahead by, at most. */
    private readonly lead: number,
  ) {}

  /** Call it when the first `used` bytes are about to be written. */
  follow(used: number): void {
    const { room, lead } = this;
    if (used < lead / 4 || this.touched > used + lead * 0.75) return;
    const from = Math.max(this.touched, used);
    this.touched = Math.min(used + lead, room.byteLength);
    const [send] = helpers;
    const numbers = [room.byteOffset + from, this.touched - from];
    if (this.touched > from) send?.({ name: "touchPages", parts: 1, numbers, progress: new Int32Array(3) });
  }
}
