const PREFIX = 'The frame was not read: ';

export const TRUNCATED_FRAME_REASON = `${PREFIX}another began inside it`;

export function describeOversizedFrame(limitMegabytes: number): string {
  return `${PREFIX}it is over the limit of ${limitMegabytes} MB`;
}

export function describeTooManyMessages(limit: number): string {
  return `${PREFIX}it holds more than ${limit} messages`;
}

/** Such a frame can look like one whole message, so it is not read on reprocessing either. */
export function isFrameError(reason: string | null): reason is string {
  return reason?.startsWith(PREFIX) ?? false;
}
