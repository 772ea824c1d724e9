import type { EventData } from '#events';
import { pluralize } from '#format';
import { getMinutesBetween } from '#time';
import type { OutboundMessage } from './message.types.js';
import { formatSenderName, type MessageContext } from './message-formatting.js';

/** It has no link, and the subject has no code, since subjects show on a locked phone and in mail logs. */
export function buildCodeMessage(
  request: EventData<'code.requested'>,
  code: string,
  { site, createdAt }: MessageContext,
): OutboundMessage {
  const minutes = Math.max(1, Math.round(getMinutesBetween(createdAt, new Date(request.expiresAt))));
  const text = `Your Dragoman code is ${code}. It works for ${pluralize(minutes, 'minute')}.`;
  return {
    subject: `Your one-time code, ${site.name}`,
    email: {
      sender: formatSenderName(site),
      tone: 'plain',
      heading: 'Your one-time code',
      paragraphs: [text],
      facts: [],
      tables: [],
      notes: [],
      action: null,
      footer: 'Do not share this code. If you did not ask for it, tell the coordinator.',
    },
    attachments: [],
    sms: text,
    webhook: { type: 'code.requested', data: { interpreterId: request.interpreterId, code } },
  };
}
