import { type EntityManager, In, LessThan } from 'typeorm';
import { Alert } from '../alert.entity.js';
import { Delivery } from '../delivery.entity.js';

interface PageBounds {
  cursor?: string;
  limit: number;
}

/** Returns up to `limit` deliveries, newest first, whose `sequence` is below `cursor`. */
export function listDeliveries(
  manager: EntityManager,
  siteId: string,
  { status, cursor, limit }: PageBounds & Partial<Pick<Delivery, 'status'>>,
): Promise<Delivery[]> {
  return manager.find(Delivery, {
    where: { siteId, ...(status && { status }), ...(cursor && { sequence: LessThan(cursor) }) },
    order: { sequence: 'DESC' },
    take: limit,
  });
}

export function findDelivery(manager: EntityManager, siteId: string, id: string): Promise<Delivery | null> {
  return manager.findOneBy(Delivery, { siteId, id });
}

/** Returns up to `limit` alerts, newest first, that started before the alert whose id is `cursor`. */
export function listAlerts(
  manager: EntityManager,
  siteId: string,
  { state, audience, cursor, limit }: PageBounds & Partial<Pick<Alert, 'state' | 'audience'>>,
): Promise<Alert[]> {
  const query = manager
    .createQueryBuilder(Alert, 'listed')
    .where({ siteId, ...(state && { state }), ...(audience && { audience }) })
    .orderBy({ 'listed.startedAt': 'DESC', 'listed.id': 'DESC' })
    .limit(limit);
  if (cursor) {
    query.andWhere('(listed.started_at, listed.id) < (SELECT started_at, id FROM alert WHERE id = :cursor)', {
      cursor,
    });
  }
  return query.getMany();
}

/** Returns the summary and cause of each channel that has a firing `channel-down` alert at any site. */
export async function listChannelOutages(manager: EntityManager): Promise<{ channel: string; description: string }[]> {
  const alerts = await manager.findBy(Alert, { state: 'firing', key: In(['channel-down:email', 'channel-down:sms']) });
  return [...new Map(alerts.map((alert) => [alert.key, alert])).values()].map(({ key, summary, detail }) => ({
    channel: key.split(':')[1],
    description: `${summary}. ${detail.split('\n')[0].replace(/\.$/, '')}`,
  }));
}

/** `isServed`: a server with `SMTP_URL` is running. */
export async function readMailRoute(manager: EntityManager): Promise<{ bySmtp: boolean; isServed: boolean }> {
  const rows = await manager.query<{ bySmtp: boolean; isServed: boolean }[]>(
    `SELECT by_smtp AS "bySmtp", coalesce(abs(extract(epoch FROM now() - served_at)) < 20, false) AS "isServed"
     FROM mail_route`,
  );
  return rows.at(0) ?? { bySmtp: false, isServed: false };
}
