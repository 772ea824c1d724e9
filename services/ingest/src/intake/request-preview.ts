import { hash } from 'node:crypto';
import type { ReadingContext } from '#clinical';
import { normalizeMessageBody } from '../journal/journal-writer.js';
import { SiteState } from '../state/site-state.js';
import type { InterpreterRequest } from '../state/state.types.js';
import { IdentifierHasher } from '../state/identifier-hasher.js';
import type { IncomingMessage } from './intake.types.js';
import { filterTestMessage } from './test-message-filter.js';

export interface RequestPreview {
  /** Those that need, or may need, an interpreter, by their start. */
  requests: InterpreterRequest[];
  /** Each begins with its message's position. */
  warnings: string[];
}

/** Returns the requests that one feed's messages would produce if all arrived at `now`. It works only in memory. */
export async function previewRequests(
  messages: AsyncIterable<IncomingMessage> | Iterable<IncomingMessage>,
  { settings }: ReadingContext,
  now: Date,
): Promise<RequestPreview> {
  const state = new SiteState(new IdentifierHasher({ computeHexPseudonym: (value) => hash('sha256', value) }, ''), now);
  const seenDigests = new Set<string>();
  const warnings: string[] = [];
  let journalId = 0;
  for await (const message of messages) {
    journalId++;
    const update = filterTestMessage(message.update, settings);
    const digest = hash('sha256', normalizeMessageBody(message.body), 'base64');
    if (seenDigests.has(digest)) continue;
    seenDigests.add(digest);
    const origin = { journalId, receivedAt: now.getTime(), format: message.format ?? 'fhir', settings };
    const messageWarnings = [
      ...(update.kind === 'rejected' ? [update.reason] : []),
      ...update.warnings,
      ...state.apply(update, origin),
    ];
    for (const warning of messageWarnings) warnings.push(`Message ${journalId}: ${warning}`);
  }
  const requests = (await state.resolveChanges()).map(({ request: { version, ...request } }) => request);
  return { requests: requests.sort((left, right) => (left.start ?? '').localeCompare(right.start ?? '')), warnings };
}
