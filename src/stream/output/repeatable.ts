const consumers = new WeakSet<object>();

/** Marks a last function of a job, such as `collect()`, that has no effect until it resolves and can be called again. */
export function repeatable<Consumer extends object>(consumer: Consumer): Consumer {
  consumers.add(consumer);
  return consumer;
}

export function isRepeatable(consumer: unknown): boolean {
  return typeof consumer === "function" && consumers.has(consumer);
}
