/** The console page on which each kind of alert is handled. The kind is the first segment of the alert's key. */
const KINDS_BY_PAGE = {
  tomorrow: [
    'appointment-changed',
    'booked-ahead',
    'hire-declined',
    'no-order',
    'no-plan',
    'nobody-booked',
    'plan-held',
    'plan-outdated',
    'plan-warnings',
    'proposal-withdrawn',
    'team-changed',
  ],
  today: ['no-check-in', 'not-found', 'remote', 'unanswered', 'uncovered', 'unreachable'],
  roster: ['credential-expiration', 'schedule-end'],
  languages: ['appointment-language', 'orders-to-review'],
  deliveries: ['address-refused', 'chart-failed', 'chart-stalled', 'text-lost', 'undelivered'],
};

/** Returns the path, relative to the site, of the page that handles the alert with `key`. The default is `alerts`. */
export function getAlertPage(key: string): string {
  const [kind, date] = key.split(':');
  const page = Object.entries(KINDS_BY_PAGE).find(([, kinds]) => kinds.includes(kind))?.[0] ?? 'alerts';
  return page === 'tomorrow' ? `${page}?date=${date}` : page;
}
