import type { EventData } from '#events';
import { toLocalDate } from '#time';
import type { OutboundMessage } from './message.types.js';
import { formatLongDate, formatSenderName, formatSiteTime, type MessageContext } from './message-formatting.js';

const STYLES = {
  firing: { label: 'Alert', tone: 'warning', footer: 'You will get one more message when this alert ends.' },
  resolved: { label: 'Resolved', tone: 'good', footer: 'This ends an earlier alert. No action is needed.' },
  expired: {
    label: 'Expired',
    tone: 'warning',
    footer: 'This ends an earlier alert. Its cause was not resolved in time.',
  },
  notice: { label: 'Notice', tone: 'plain', footer: 'This notice is sent only once.' },
} as const;

const MAX_BATCH_ROWS = 100;

function buildAlertMessage(alert: EventData<'alert.changed'>, { site, url }: MessageContext): OutboundMessage {
  const { label, tone, footer } = STYLES[alert.expired ? 'expired' : alert.state];
  const heading = `${label}: ${alert.summary}`;
  return {
    subject: `${heading} (${site.name})`,
    email: {
      sender: formatSenderName(site),
      tone,
      heading,
      paragraphs: alert.detail.split('\n\n').filter(Boolean),
      facts: [
        [
          'Time',
          `${formatSiteTime(alert.at, site)}, ${formatLongDate(toLocalDate(new Date(alert.at), site.timeZone))}`,
        ],
      ],
      tables: [],
      notes: [],
      action: { label: 'Open Dragoman', url },
      footer,
    },
    attachments: [],
    sms: `${heading} (${site.name}) ${url}`,
    webhook: { type: `alert.${alert.state}`, data: alert },
  };
}

/** Lists unresolved alerts first, so that the subject and the SMS name one that needs action. */
export function buildAlertBatchMessage(alerts: EventData<'alert.changed'>[], context: MessageContext): OutboundMessage {
  const { site, url } = context;
  const states = ['firing', 'notice', 'resolved'];
  const latestChanges = [...new Map(alerts.map((alert) => [alert.key, alert])).values()];
  const sorted = latestChanges.toSorted((left, right) => states.indexOf(left.state) - states.indexOf(right.state));
  const first = buildAlertMessage(sorted[0], context);
  if (sorted.length === 1) return first;
  const heading = `${first.email.heading}, and ${sorted.length - 1} more`;
  const rows = sorted
    .slice(0, MAX_BATCH_ROWS)
    .map(({ state, expired, summary, detail, at }) => [
      `${STYLES[expired ? 'expired' : state].label}: ${summary}`,
      formatSiteTime(at, site),
      detail,
    ]);
  return {
    ...first,
    subject: `${heading} (${site.name})`,
    email: {
      ...first.email,
      heading,
      paragraphs: [],
      facts: [],
      tables: [{ header: ['Alert', 'Time', 'Details'], rows }],
      notes: sorted.length > rows.length ? [`The console lists the other ${sorted.length - rows.length}.`] : [],
      footer: 'These alerts came in quick succession, so they are sent together.',
    },
    sms: `${heading} (${site.name}) ${url}`,
  };
}
