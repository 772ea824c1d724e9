import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { EventData } from '#events';
import { Log } from '#platform';
import type { Alert } from '#tables/notifier';
import { AlertNotifier } from './alert-notifier.js';

type AlertChange = EventData<'alert.changed'>;
type AlertEnding = Partial<Pick<AlertChange, 'detail' | 'expired'>>;

/** Stores alert state, and sends a notification only when it changes. */
@Injectable()
export class AlertService {
  constructor(
    private readonly log: Log,
    private readonly notifier: AlertNotifier,
  ) {}

  async raise(manager: EntityManager, siteId: string, change: AlertChange): Promise<void> {
    const { key, state, audience, summary, detail, at } = change;
    // An `at` within 12 hours before a resolution is a late duplicate. An earlier one indicates a slow clock.
    const [inserted] = await manager.query<{ id: string }[]>(
      `INSERT INTO alert (id, site_id, key, state, audience, summary, detail, started_at)
       SELECT $1::uuid, $2, $3, $4, $5, $6, $7, $8::timestamptz
       WHERE NOT EXISTS (SELECT FROM alert WHERE site_id = $2 AND key = $3 
                         AND resolved_at > $8 AND resolved_at < $8::timestamptz + interval '12 hours')
       ON CONFLICT DO NOTHING RETURNING id`,
      [randomUUID(), siteId, key, state, audience, summary, detail, at],
    );
    if (!inserted) return;
    this.log.info('alert raised', { site: siteId, key, state, summary });
    await this.notifier.queueNotifications(manager, siteId, inserted.id, change);
  }

  /** Resolves the alert and notifies its original audience with its original summary. */
  async resolve(
    manager: EntityManager,
    siteId: string,
    key: string,
    at: string,
    ending: AlertEnding = {},
  ): Promise<void> {
    const { detail = '', expired } = ending;
    const [[resolved]] = await manager.query<[Pick<Alert, 'id' | 'audience' | 'summary'>[]]>(
      // Clamp a future `started_at` from a wrong clock, which would otherwise suppress this key until then.
      `UPDATE alert SET state = 'resolved', expired = $4, (started_at, resolved_at) = (
         SELECT onset, greatest($3, onset)
         FROM (SELECT CASE WHEN started_at > $3::timestamptz + interval '1 hour' THEN $3 ELSE started_at END) AS at(onset))
       WHERE site_id = $1 AND key = $2 AND state = 'firing' RETURNING id, audience, summary`,
      [siteId, key, at, expired ?? false],
    );
    if (!resolved) return;
    const { id, audience, summary } = resolved;
    this.log.info('alert resolved', { site: siteId, key, expired });
    await this.notifier.queueNotifications(manager, siteId, id, {
      key,
      state: 'resolved',
      expired,
      audience,
      summary,
      detail,
      at,
    });
  }
}
