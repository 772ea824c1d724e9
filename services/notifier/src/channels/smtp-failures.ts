import type { NodemailerError } from 'nodemailer';
import { getErrorMessage } from '#input';
import type { SendFailure } from './channel.types.js';

/** Microsoft 365 blocks a sender that retries a rejected message too often. */
const CONFIGURATION_RETRY_SECONDS = 120;
/** Enhanced codes (RFC 3463) of the sender's address, mailbox, quota or rights. 5.2.3 is the message's size. */
const SENDER_ERROR_PATTERN = /\b5\.(1\.[78]|1\.90|2\.(?!3\b)\d+|7\.\d+)\b/;
/** A relay reports an unauthorized sender in its response to the first RCPT TO. */
const RELAY_DENIED_PATTERN = /^530|\b5\.(1\.8|7\.(54|57|64))\b|relay|sender address/i;

export function isTooManyConnections({ detail }: SendFailure): boolean {
  return /\b432[ -]4\.3\.2\b|too many (concurrent|connect)/i.test(detail);
}

export function classifyRecipientErrors(errors: NodemailerError[]): SendFailure {
  const detail = `the mail server refused ${errors.map(({ recipient, response }) => `${recipient} (${response})`).join(', ')}`;
  if (!errors.every(({ permanent }) => permanent)) return { kind: 'transient', detail };
  return errors.every(({ response }) => RELAY_DENIED_PATTERN.test(response ?? ''))
    ? toConfigurationFailure(detail)
    : { kind: 'permanent', detail };
}

export function classifySmtpError(error: NodemailerError, bodyWasRead: boolean): SendFailure {
  if (error.rejectedErrors?.length) return classifyRecipientErrors(error.rejectedErrors);
  const detail = `mail server: ${getErrorMessage(error)}`;
  if (error.command === 'DATA' && error.responseCode) {
    if (!error.permanent) return { kind: 'transient', detail, serverFault: true };
    return SENDER_ERROR_PATTERN.test(error.response ?? '')
      ? toConfigurationFailure(detail)
      : { kind: 'permanent', detail };
  }
  // A rejected login, certificate or sender is a configuration error, so retry until it is fixed.
  return { kind: bodyWasRead ? 'ambiguous' : 'transient', detail, serverFault: true };
}

function toConfigurationFailure(detail: string): SendFailure {
  return {
    kind: 'transient',
    detail,
    serverFault: true,
    needsMending: true,
    retryAfterSeconds: CONFIGURATION_RETRY_SECONDS,
  };
}
