import { getErrorMessage } from '#input';

const NETWORK_CODES = /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/;
// SQLSTATE: connection faults, exhausted resources, shutdown, I/O faults, a read-only standby, a lost race, a refused login.
const TRANSIENT_SQL_STATES = /^(08...|53...|57P0.|58...|25006|25P03|40001|40P01|55P03|28...)$/;
const LOST_CONNECTION =
  /Connection terminated|not queryable|not currently accepting connections|timeout exceeded when trying to connect|Query runner already released|Driver not Connected|Query read timeout/i;

/** The SQLSTATE or system code of a database error, if it has one. */
export function getErrorCode(error: unknown): string | undefined {
  const { code, driverError } = (error ?? {}) as { code?: unknown; driverError?: { code?: unknown } };
  const effectiveCode = code ?? driverError?.code;
  return typeof effectiveCode === 'string' ? effectiveCode : undefined;
}

/** True if the error is caused by the database's state or the connection, so that a retry may succeed. */
export function isTransientDatabaseError(error: unknown): boolean {
  const code = getErrorCode(error) ?? '';
  return NETWORK_CODES.test(code) || TRANSIENT_SQL_STATES.test(code) || LOST_CONNECTION.test(getErrorMessage(error));
}
