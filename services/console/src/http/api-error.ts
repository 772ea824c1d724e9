import type { ErrorBody } from '#api';
import { formatIssue } from './validation-messages.js';

type ErrorCode = ErrorBody['error']['code'];
type FieldErrors = ErrorBody['error']['fields'];

const HTTP_STATUS_BY_CODE: Record<ErrorCode, number> = {
  invalid: 400,
  unauthenticated: 401,
  'link-expired': 401,
  'code-needed': 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'unsupported-type': 415,
  'rate-limited': 429,
  internal: 500,
  unavailable: 503,
};

/** An error that is sent to the caller. Pages show `message` as it is, so it must be whole sentences. */
export class ApiError extends Error {
  readonly status: number;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: { fields?: FieldErrors; retryAfterSeconds?: number } = {},
  ) {
    super(message);
    this.status = HTTP_STATUS_BY_CODE[code];
  }
}

/** Converts schema issues, whose messages are sentence fragments. */
export function createValidationError(issues: { path: readonly PropertyKey[]; message: string }[]): ApiError {
  const formatted = issues.map(({ path, message }) => ({ path: path.join('.'), ...formatIssue(path, message) }));
  const fields = formatted.map(({ path, fieldMessage }) => ({ path, message: fieldMessage }));
  return new ApiError('invalid', formatted.map(({ summary }) => summary).join(' '), { fields });
}

/** `message` must be whole sentences that are clear without the field's label. */
export function createFieldError(path: string, message: string): ApiError {
  return new ApiError('invalid', message, { fields: [{ path, message }] });
}

export function createNotFoundError(resourceName: string): ApiError {
  return new ApiError('not-found', `There is no such ${resourceName}.`);
}

export function requireFound<T>(value: T | null | undefined, resourceName: string): T {
  if (value === null || value === undefined) throw createNotFoundError(resourceName);
  return value;
}

export const createLinkExpiredError = () =>
  new ApiError('link-expired', 'This link has expired. Ask the hospital for a new one.');
export const createInvalidCredentialError = () => new ApiError('unauthenticated', 'This link or token is not valid.');
