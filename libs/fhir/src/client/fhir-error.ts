/**
 * A request to a FHIR server that failed. The message is safe to log: it holds no query and nothing that the server
 * wrote, since either may name a patient.
 */
export class FhirError extends Error {
  override readonly name = 'FhirError';
  readonly status: number | null;
  /** The delay from the Retry-After header. */
  readonly retryAfterMs: number;
  /** The server's diagnostics. They may hold patient data, so show them only at a terminal. */
  readonly diagnostics: string;
  /** The codes of the issues that it reported, such as `too-costly`. */
  readonly issues: string[];
  /** True if the request was a write that the server may have applied. */
  readonly mayHaveWritten: boolean;

  constructor(message: string, details: Partial<Omit<FhirError, keyof Error>> = {}) {
    super(message);
    this.status = details.status ?? null;
    this.retryAfterMs = details.retryAfterMs ?? 0;
    this.diagnostics = details.diagnostics ?? '';
    this.issues = details.issues ?? [];
    this.mayHaveWritten = details.mayHaveWritten ?? false;
  }
}

/** A search that returned only some of its matches. A narrower search may return the rest. */
export class IncompleteSearchError extends FhirError {}

/** Failures of `fetch` that come before anything is sent. */
const UNSENT_ERROR_CODES = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|SIGNATURE/;

export function hasStatus(error: unknown, ...statuses: number[]): error is FhirError {
  return error instanceof FhirError && statuses.includes(error.status ?? 0);
}

/** Restates a failure of `fetch`, whose own message is only "fetch failed". */
export function toUnreachableError(server: string, error: unknown, timeoutSeconds: number, isWrite = false): FhirError {
  const { name, cause } = error as { name?: string; cause?: { code?: string; message?: string } };
  const details = { mayHaveWritten: isWrite && !UNSENT_ERROR_CODES.test(cause?.code ?? '') };
  if (name === 'TimeoutError') return new FhirError(`${server} did not answer within ${timeoutSeconds} s`, details);
  return new FhirError(`${server} cannot be reached (${cause?.code ?? cause?.message ?? name})`, details);
}
