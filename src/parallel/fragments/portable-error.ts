import { asError, type ErrorCode, type Place, WeirError } from "../../errors/weir-error.js";

/** A failure as it travels from another thread or machine. */
export interface PortableError extends Place {
  readonly code: ErrorCode;
  /** With placeholders for its advice. */
  readonly reason: string;
}

export function portableError(thrown: unknown): PortableError {
  if (!(thrown instanceof WeirError)) return { code: "WORKER", reason: `a worker failed: ${asError(thrown).message}` };
  const { code, template: reason, file, line, column } = thrown;
  return { code, reason, file, line, column };
}

export function errorFrom({ code, reason, ...place }: PortableError): WeirError {
  return new WeirError(code, reason, place);
}
