import type { Redis } from "ioredis";
import { advise } from "../../errors/advice.js";
import { asError, badOption, systemCode, WeirError } from "../../errors/weir-error.js";

/** bullmq and ioredis are optional peers, and only a cluster loads them. */
export async function loadPeers(): Promise<{ bullmq: typeof import("bullmq"); Redis: typeof Redis }> {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { bullmq, Redis };
  } catch (cause) {
    if (systemCode(cause) !== "ERR_MODULE_NOT_FOUND") throw cause;
    const reason = "a cluster needs two more packages. Install them beside weir: npm install bullmq ioredis";
    throw new WeirError("MISSING_PACKAGE", reason);
  }
}

/** A server's URL without its user, password and query: all that may be shown of it. */
export function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // A password with a stray "/", "?" or "#" would be read as host and port, so such a URL is refused unshown.
  if (
    parsed?.hostname &&
    /^rediss?:$/.test(parsed.protocol) &&
    !`${parsed.pathname}${parsed.search}${parsed.hash}`.includes("@")
  ) {
    return `${parsed.protocol}//${parsed.host}`;
  }
  const reason = `${advise("cluster")} takes the URL of a Redis server, as in redis://HOST:6379. Percent-encode any password in it.`;
  throw badOption(reason);
}

const CONNECT_TIMEOUT = 5000;

/** Connects at once or fails. After that a worker's commands wait out any outage, and a job's only a short one. */
export async function connect(url: string, role: "worker" | "job"): Promise<Redis> {
  const address = addressOf(url);
  const { Redis } = await loadPeers();
  let hasConnected = false;
  const redis = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT,
    retryStrategy: () => (hasConnected ? 500 : null),
    ...(role === "worker" ? { maxRetriesPerRequest: null } : { maxRetriesPerRequest: 20, commandTimeout: 15_000 }),
  });
  let failure: unknown;
  redis.on("error", (error) => {
    failure ??= error;
  });
  // Something other than Redis may accept the connection, and then say nothing.
  const timer = setTimeout(() => {
    failure ??= new Error("it does not answer");
    redis.disconnect();
  }, CONNECT_TIMEOUT);
  try {
    await redis.connect();
    await redis.ping();
    hasConnected = true;
    return redis;
  } catch (error) {
    redis.disconnect();
    throw unreachable(address, failure ?? error);
  } finally {
    clearTimeout(timer);
  }
}

/** The cause is not attached, since that of a refused log-in holds the password. */
export function unreachable(address: string, cause: unknown): WeirError {
  const why = systemCode(cause) ?? asError(cause).message.replace(/(\.|, with args).*/s, "");
  return new WeirError(
    "WORKER",
    `cannot use Redis at ${address}: ${why}. Check the URL, and that the server is running.`,
  );
}
