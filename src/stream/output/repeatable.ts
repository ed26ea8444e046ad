const consumers = new WeakSet<object>();

/** Marks a job's last function, such as `collect()`, as safe to call again: it has no effect until it resolves. */
export function repeatable<Consumer extends object>(consumer: Consumer): Consumer {
  consumers.add(consumer);
  return consumer;
}

export function isRepeatable(consumer: unknown): boolean {
  return typeof consumer === "function" && consumers.has(consumer);
}
