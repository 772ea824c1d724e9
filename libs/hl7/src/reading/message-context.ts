import type { FeedSettings } from '#clinical';
import type { Hl7Header } from '../syntax/header.reader.js';
import type { Hl7Message } from '../syntax/hl7-message.js';
import type { TimeReader } from './time.reader.js';

/** The context shared by the segment readers. */
export interface MessageContext {
  message: Hl7Message;
  header: Hl7Header;
  /** The trigger event, as `A04`. */
  event: string;
  settings: FeedSettings;
  times: TimeReader;
  /** The zero-based index of the PID segment that `message` is narrowed to. */
  position: number;
}

/** Quotes a value in a warning only if it is too short to be a name or a record number. */
export function quoteShortCode(code: string): string {
  return /^[\w-]{1,3}$/.test(code) ? ` "${code}"` : '';
}
