import type { EntityManager } from 'typeorm';
import { pluralize } from '#format';
import type { Site } from '#reference';
import { countApplyFailures, listBacklogs, MAX_APPLY_LAG_MS } from '#tables/ingest';
import { DAY_MS, MINUTE_MS } from '#time';
import type { Condition } from './condition.js';

const FAILURE_WINDOW_MS = 7 * DAY_MS;

export function countRecentApplyFailures(manager: EntityManager, siteId: string, now: Date): Promise<number> {
  return countApplyFailures(manager, siteId, new Date(now.getTime() - FAILURE_WINDOW_MS));
}

/** Finds the acknowledged messages that are late or have failed. Their sender does not know of either. */
export async function detectBacklogFindings(
  manager: EntityManager,
  sites: Site[],
  now: Date,
): Promise<Omit<Condition, 'audience'>[]> {
  const backlogs = await listBacklogs(manager);
  const findings: Omit<Condition, 'audience'>[] = [];
  for (const { id: siteId } of sites) {
    const backlog = backlogs.find((candidate) => candidate.siteId === siteId);
    const lagMs = backlog ? now.getTime() - backlog.oldestAt.getTime() : 0;
    if (backlog && lagMs > MAX_APPLY_LAG_MS) {
      findings.push({
        siteId,
        key: 'ingest-backlog:hl7',
        summary: 'Acknowledged HL7 messages are waiting to be applied',
        detail:
          `The backlog holds ${pluralize(backlog.messageCount, 'message')}, the oldest for ${Math.round(lagMs / MINUTE_MS)} min. ` +
          'They are stored, but their patients are not on the board. Check that the ingest service is running, and read its log.',
        // A restarted server applies its backlog within this time.
        graceMs: MINUTE_MS,
      });
    }
    const failureCount = await countRecentApplyFailures(manager, siteId, now);
    if (failureCount > 0) {
      findings.push({
        siteId,
        key: 'ingest-failed:hl7',
        summary: 'An acknowledged HL7 message could not be applied',
        detail:
          `${pluralize(failureCount, 'message')} failed in the last seven days, and the sender will not resend. ` +
          'A patient may be missing from the board. Find the rejected messages in the journal, tell the coordinator, ' +
          'and reprocess them once the cause in the log is fixed.',
      });
    }
  }
  return findings;
}
