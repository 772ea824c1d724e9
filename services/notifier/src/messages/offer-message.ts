import type { EventData } from '#events';
import { formatRequirements, getReportLocation } from '#staffing';
import type { OutboundMessage } from './message.types.js';
import { formatLineRate, formatReportLocation } from './order-message.js';
import {
  formatIntervals,
  formatLanguageNames,
  formatLongDate,
  formatSenderName,
  formatShortDate,
  type MessageContext,
} from './message-formatting.js';

type Offer = EventData<'offer.issued'>;

const WORDING_BY_KIND: Record<Offer['kind'], { title: string; paragraph: string; webhook: string }> = {
  offer: { title: 'Can you work', paragraph: 'Please accept or decline on your page.', webhook: 'offer.made' },
  change: { title: 'New hours for you', paragraph: 'Your hours have changed.', webhook: 'offer.changed' },
  reminder: {
    title: 'Still open: can you work',
    paragraph: 'We have no answer yet. Without one, the hours may go to someone else.',
    webhook: 'offer.unanswered',
  },
  withdrawal: {
    title: 'Cancelled',
    paragraph: 'You are no longer booked for these hours.',
    webhook: 'offer.withdrawn',
  },
};

/** Builds a shift offer for an in-house per-diem interpreter. */
export function buildOfferMessage(
  { kind, date, revision, line }: Offer,
  { site, url }: MessageContext,
): OutboundMessage {
  const { title, paragraph, webhook } = WORDING_BY_KIND[kind];
  const hours = formatIntervals(line.shifts, site);
  const needsAnswer = line.status === 'ordered' || line.status === 'timed-out';
  const heading = `${title}: ${formatShortDate(date)}, ${hours}${kind === 'offer' || kind === 'reminder' ? '?' : ''}`;
  const facts: [string, string][] = [
    ['Date', `${formatLongDate(date)} (${site.timeZone} time)`],
    ['Hours', line.formerShifts ? `${hours} (was ${formatIntervals(line.formerShifts, site)})` : hours],
    [kind === 'withdrawal' ? 'Location' : 'Report to', formatReportLocation(line, site)],
    ['Languages', formatLanguageNames(line.languages)],
  ];
  if (line.requires && kind !== 'withdrawal') facts.push(['Required', formatRequirements(line.requires)]);
  if (kind !== 'withdrawal') facts.push(['Pay', formatLineRate(line).replaceAll('\n', ' ')]);
  const { name: placeName } = getReportLocation(site, line);
  const smsLocation = kind === 'withdrawal' || placeName === site.name ? '' : ` Report to ${placeName}.`;
  return {
    subject: `${heading} ${site.name}`,
    email: {
      sender: formatSenderName(site),
      tone: kind === 'withdrawal' ? 'warning' : 'plain',
      heading,
      paragraphs: [paragraph, ...(kind === 'change' && needsAnswer ? [WORDING_BY_KIND.offer.paragraph] : [])],
      facts,
      tables: [],
      notes: [],
      action: { label: needsAnswer ? 'Answer this offer' : 'Open your page', url },
      footer: 'Replies to this message are not read. Please answer on your page.',
    },
    attachments: [],
    sms: `${site.name}. ${heading}${smsLocation} ${url}`,
    webhook: { type: webhook, data: { date, revision, line } },
  };
}
