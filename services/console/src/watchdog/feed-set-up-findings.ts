import type { Site } from '#reference';
import { HOUR_MS } from '#time';
import type { MonitoredFeed } from '../monitoring/feed-monitor.js';
import type { Condition } from './condition.js';

export type Finding = Pick<Condition, 'summary' | 'detail' | 'graceMs'> | null;

/** A live feed may carry an occasional test message. */
const MAX_TEST_ONLY_MS = HOUR_MS;
const MAX_LISTED_SENDERS = 5;

export function detectTestOnlyTraffic({ name, settings, status }: MonitoredFeed): Finding {
  if (!status?.lastTestAt || settings.testMessages === 'apply') return null;
  if (status.lastTestAt.getTime() - (status.lastProductionAt?.getTime() ?? 0) < MAX_TEST_ONLY_MS) return null;
  return {
    summary: `The feed ${name} sends only test messages`,
    detail:
      'Its messages have T or D in MSH-11, so no interpreter is requested for them. Have the sender put P there. ' +
      'If these are real patients, or this is a test installation, set the feed to apply test messages and reprocess the journal.',
  };
}

export function detectUnconfirmedOffset({ name, settings, status }: MonitoredFeed, { timeZone }: Site): Finding {
  if (status?.headerOffset?.zone !== timeZone || settings.offsetConfirmed || settings.timeZone !== null) return null;
  const { minutes } = status.headerOffset;
  const offset = `UTC${minutes < 0 ? '-' : '+'}${new Temporal.PlainTime()
    .add({ minutes: Math.abs(minutes) })
    .toString()
    .slice(0, 5)}`;
  return {
    summary: `Confirm the time zone of the feed ${name}`,
    detail:
      `MSH-7 says ${offset}, which is not the time in ${timeZone}, so times without an offset are read as ${offset}. ` +
      'Compare one appointment with the EHR. If its time is right, confirm the offset in the feed’s settings. ' +
      'If not, set the feed’s time zone and reprocess its applied messages.',
  };
}

export function describeUnroutedSenders(senders: string[]): Finding {
  if (senders.length === 0) return null;
  const listed = senders.slice(0, MAX_LISTED_SENDERS).map((sender) => sender.replace('|', ' at '));
  return {
    summary: 'Messages are being refused because their site is not known',
    detail: `No feed takes messages from ${listed.join(', ')}. Add each sender to a feed of its site, then reprocess the journal.`,
  };
}
