import type { ClinicalUpdate, FeedSettings, Instant } from '#clinical';
import type { JournalSource, JournalStatus, MessageFormat } from '#tables/ingest';
import type { ActiveFeed } from '../feeds/feed-directory.js';

/** An HL7 message or FHIR resource: its raw bytes and its parsed update. */
export interface IncomingMessage {
  controlId: string;
  type: string;
  body: Buffer;
  update: ClinicalUpdate;
  /** FHIR unless given. */
  format?: MessageFormat;
  sender?: string;
  characterSet?: string;
}

export interface InboundMessage {
  feed: ActiveFeed;
  source: JournalSource;
  message: IncomingMessage;
  receivedAt: Date;
  /** Set when the message is read again from the journal. */
  journalled?: { id: number; status: JournalStatus; repeats: number };
}

/** All that is required to apply a message. Its JSON is stored in the backlog, so property names must not change. */
export interface ParsedMessage extends IncomingMessage, Pick<InboundMessage, 'source' | 'journalled'> {
  feedId: string;
  receivedAt: Instant;
  settings: Pick<FeedSettings, 'expiryHours' | 'testMessages'>;
}

export interface IntakeReceipt {
  journalId: string;
  status: JournalStatus;
  reason: string | null;
  /** The journal had it already, and nothing changed. */
  repeat: boolean;
  hasWarnings?: boolean;
  /** For the log: the error that applying the message raised. */
  failure?: string;
}

/** What feed monitoring records about a message once it is applied. */
export interface MessageOutcome
  extends
    Pick<ParsedMessage, 'feedId' | 'source' | 'sender' | 'receivedAt'>,
    Pick<ClinicalUpdate, 'kind' | 'stamp' | 'processing' | 'unconfirmedOffsetMinutes'> {
  receipt: IntakeReceipt;
}

export function toParsedMessage({ feed, source, message, receivedAt, journalled }: InboundMessage): ParsedMessage {
  const { controlId, type, body, update, format, sender, characterSet } = message;
  const { expiryHours, testMessages } = feed.settings;
  return {
    controlId,
    type,
    body,
    update,
    format,
    sender,
    characterSet,
    source,
    journalled,
    feedId: feed.id,
    receivedAt: receivedAt.getTime(),
    settings: { expiryHours, testMessages },
  };
}

export function toMessageOutcome(message: ParsedMessage, receipt: IntakeReceipt): MessageOutcome {
  const { feedId, source, sender, receivedAt } = message;
  const { kind, stamp, processing, unconfirmedOffsetMinutes } = message.update;
  return { feedId, source, sender, receivedAt, kind, stamp, processing, unconfirmedOffsetMinutes, receipt };
}

export function getJournalStatus(update: ClinicalUpdate): JournalStatus {
  return 'reason' in update ? update.kind : 'applied';
}
