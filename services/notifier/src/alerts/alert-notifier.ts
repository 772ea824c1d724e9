import { Injectable } from '@nestjs/common';
import { type EntityManager, MoreThan } from 'typeorm';
import type { EventData } from '#events';
import { Clock } from '#platform';
import { getAlertContacts, getOnCallPhones, SiteRepository } from '#reference';
import { Delivery } from '#tables/notifier';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#time';
import { SMS_RECIPIENT_PREFIX } from '../queue/address-book.js';
import { DeliveryQueue, type NewDelivery } from '../queue/delivery-queue.js';

type AlertChange = EventData<'alert.changed'>;

const TTL_MS = { default: DAY_MS, sms: HOUR_MS };
/** After `messageCount` messages to one recipient within `windowMs`, further alerts are batched for `delayMs`. */
const BATCHING = { messageCount: 5, windowMs: 5 * MINUTE_MS, delayMs: MINUTE_MS };

/** Queues the messages for a change of an alert. */
@Injectable()
export class AlertNotifier {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly queue: DeliveryQueue,
  ) {}

  async queueNotifications(manager: EntityManager, siteId: string, alertId: string, data: AlertChange): Promise<void> {
    const now = this.clock.now();
    const site = await this.sites.get(siteId, manager);
    const buildDelivery = (recipientId: string, ttlMs = TTL_MS.default): NewDelivery => ({
      siteId,
      kind: 'alert',
      subjectId: alertId,
      version: data.state === 'resolved' ? 2 : 1,
      reference: data.summary,
      recipientKind: data.audience,
      recipientId,
      content: { type: 'alert', data },
      expiresAt: new Date(now.getTime() + ttlMs),
    });
    const { emails, webhookUrl } = getAlertContacts(site, data.audience);
    if (emails.length > 0 || !webhookUrl) await this.addOrBatch(manager, buildDelivery('email'), data);
    // A webhook's receiver expects one alert per request.
    if (webhookUrl) await this.queue.add(manager, buildDelivery('webhook'));
    // Notices are routine, so they do not page anyone.
    for (const phone of data.state === 'notice' ? [] : getOnCallPhones(site, data.audience, now))
      await this.addOrBatch(manager, buildDelivery(SMS_RECIPIENT_PREFIX + phone, TTL_MS.sms), data);
  }

  private async addOrBatch(manager: EntityManager, delivery: NewDelivery, data: AlertChange): Promise<void> {
    if (await appendToOpenBatch(manager, delivery, data)) return;
    const { siteId, kind, recipientKind, recipientId } = delivery;
    const createdAt = MoreThan(new Date(this.clock.now().getTime() - BATCHING.windowMs));
    const recentCount = await manager.countBy(Delivery, { siteId, kind, recipientKind, recipientId, createdAt });
    if (recentCount < BATCHING.messageCount) return this.queue.add(manager, delivery);
    await this.queue.add(manager, { ...delivery, content: { type: 'alert', data, appended: [] } }, BATCHING.delayMs);
  }
}

/** A batch is open until an attempt may have delivered it. Returns false if the recipient has no open batch. */
async function appendToOpenBatch(manager: EntityManager, delivery: NewDelivery, data: AlertChange): Promise<boolean> {
  const isOpen = `status = 'pending' AND leased_until IS NULL AND sent_to = '{}' AND text_id IS NULL
                  AND content ? 'appended' AND NOT attempts @> '[{"outcome": "ambiguous"}]'`;
  const [, rowCount] = await manager.query<[unknown, number]>(
    `UPDATE delivery
     SET content = jsonb_insert(content, '{appended,-1}', $4, true), expires_at = $5,
         reference = (jsonb_array_length(content -> 'appended') + 2) || ' alerts'
     WHERE ${isOpen} AND id = (
       SELECT id FROM delivery WHERE (site_id, recipient_kind, recipient_id) = ($1, $2, $3) AND ${isOpen}
       ORDER BY sequence DESC LIMIT 1)`,
    [delivery.siteId, delivery.recipientKind, delivery.recipientId, JSON.stringify(data), delivery.expiresAt],
  );
  return rowCount > 0;
}
