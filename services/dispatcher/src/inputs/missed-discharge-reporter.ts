import { Injectable } from '@nestjs/common';
import { Any, type EntityManager } from 'typeorm';
import { type EventEnvelope, Outbox } from '#events';
import { getLanguageName } from '#languages';
import { Clock } from '#platform';
import { SiteRepository } from '#reference';
import { DispatchRequest } from '#tables/dispatcher';
import { toLocalDate } from '#time';
import { isPatientPresent } from './request-state.js';

/** A feed that sends no discharges would otherwise cause a notice for every patient. */
const MAX_NOTICES_PER_DAY = 5;

/** Notifies the coordinator when an encounter expires without a discharge, since the patient may still be present. */
@Injectable()
export class MissedDischargeReporter {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly outbox: Outbox,
  ) {}

  /** Must run before `events` are stored, since it compares them with the previous request state. */
  async report(manager: EntityManager, events: EventEnvelope<'request.changed'>[]): Promise<void> {
    const expired = events.filter(({ data }) => data.expired);
    for (const [siteId, siteEvents] of Map.groupBy(expired, ({ siteid }) => siteid)) {
      await this.reportForSite(manager, siteId, siteEvents);
    }
  }

  private async reportForSite(
    manager: EntityManager,
    siteId: string,
    events: EventEnvelope<'request.changed'>[],
  ): Promise<void> {
    const storedRequests = await manager.findBy(DispatchRequest, {
      siteId,
      id: Any(events.map(({ data }) => data.requestId)),
    });
    // Ignore requests that had already expired when they were last received.
    const missed = events.filter(({ data }) =>
      storedRequests.some(
        ({ id, version, state, receivedAt }) =>
          id === data.requestId.toLowerCase() &&
          version < data.version &&
          isPatientPresent(state) &&
          receivedAt < new Date(data.end ?? 0),
      ),
    );
    if (missed.length === 0) return;
    const now = this.clock.now();
    const { timeZone } = await this.sites.get(siteId, manager);
    const [{ told: previousCount }] = await manager.query<{ told: number }[]>(
      `INSERT INTO dispatch_day AS known (site_id, date, missed_discharges) VALUES ($1, $2, $3)
       ON CONFLICT (site_id, date) DO UPDATE SET missed_discharges = known.missed_discharges + $3
       RETURNING missed_discharges - $3 AS told`,
      [siteId, toLocalDate(now, timeZone), missed.length],
    );
    for (const [index, { data }] of missed.slice(0, Math.max(0, MAX_NOTICES_PER_DAY - previousCount)).entries()) {
      const patient = [data.language && getLanguageName(data.language), data.class, data.location].filter(Boolean);
      const advice = [
        'The visit was closed, and no interpreter will be sent. If the patient is still there, enter a request.',
        previousCount + index + 1 === MAX_NOTICES_PER_DAY &&
          'No more of these notices are sent today. Ask IT whether the feed sends discharges.',
      ];
      await this.outbox.publish(manager, 'alert.changed', siteId, {
        key: `no-discharge:${data.requestId}:${data.version}`,
        state: 'notice',
        audience: 'coordinator',
        summary: `No discharge received: ${patient.join(', ')}`,
        detail: advice.filter(Boolean).join('\n\n'),
        at: now.toISOString(),
      });
    }
  }
}
