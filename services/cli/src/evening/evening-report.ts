import { type EntityManager, In, IsNull, Not } from 'typeorm';
import type { Site } from '#reference';
import { toLocalHours } from '#staffing';
import { type DeliveryChannel, Delivery } from '#tables/notifier';
import {
  AgencyOrder,
  Evening,
  type EveningWarning,
  type LineStatus,
  OrderLine,
  Plan,
  WORKING_STATUSES,
} from '#tables/optimizer';

export interface Confirmation {
  agency: string;
  reference: string;
  /** 0 for the order itself. */
  amendment: number;
  status: Delivery['status'];
  channel: DeliveryChannel | null;
  sentTo: string[];
  file: string | null;
  /** Why it has not gone, or has not reached every address. */
  problem: string | null;
}

export interface EveningReport {
  site: string;
  date: string;
  /** `unchanged`: the date was ordered before, and nothing new was. */
  outcome: 'ordered' | 'amended' | 'unchanged' | 'closed';
  hires: string[];
  lines: {
    interpreterId: string;
    name: string;
    languages: string[];
    /** Null for the hospital's own per-diem. */
    agency: string | null;
    /** Local times, for pay by the clock. */
    block?: { from: string; to: string };
    fee: number;
    status: LineStatus;
  }[];
  plan: {
    revision: number;
    method: string;
    seed: number;
    expectedCost: number;
    hindsightCost: number | null;
    expectedPaid?: number;
  } | null;
  warnings: EveningWarning[];
  confirmations: Confirmation[];
  /** The hospital's own per-diems who are hired, and have not been told. */
  unsentOffers?: { interpreterId: string; problem: string | null }[];
}

export function findOrders(manager: EntityManager, siteId: string, date: string): Promise<AgencyOrder[]> {
  return manager.find(AgencyOrder, { where: { siteId, date }, order: { agencyId: 'ASC' } });
}

export function findOrderDeliveries(
  manager: EntityManager,
  siteId: string,
  orders: AgencyOrder[],
): Promise<Delivery[]> {
  return manager.find(Delivery, {
    where: { siteId, subjectId: In(orders.map(({ id }) => id)), kind: In(['order', 'amendment']) },
    order: { sequence: 'ASC' },
  });
}

/** What is ordered for a date, and where each agency's latest confirmation is. */
export async function readOrderedDay(manager: EntityManager, { id: siteId, timeZone }: Site, date: string) {
  const { approvedPlanId } = await manager.findOneByOrFail(Evening, { siteId, date });
  const { revision, result, warnings } = await manager.findOneByOrFail(Plan, { id: approvedPlanId ?? '' });
  const lines = await manager.find(OrderLine, {
    where: { siteId, date, status: In(WORKING_STATUSES) },
    order: { agencyId: 'ASC', number: 'ASC' },
  });
  const orders = await manager.find(AgencyOrder, {
    where: { siteId, date, agencyId: Not(IsNull()) },
    order: { agencyId: 'ASC' },
  });
  const deliveries = await findOrderDeliveries(manager, siteId, orders);
  return {
    hires: lines.map(({ interpreterId }) => interpreterId),
    lines: lines.map(({ interpreterId, interpreterName, substitute, languages, agencyId, shifts, terms, status }) => ({
      interpreterId,
      name: substitute?.name ?? interpreterName,
      languages,
      agency: agencyId,
      block: terms.perHour === undefined ? undefined : toLocalHours(shifts[0], timeZone),
      fee: terms.fixedCost + terms.surcharge,
      status,
    })),
    plan: result && {
      revision,
      method: result.method,
      seed: result.seed,
      expectedCost: result.live?.cost ?? result.objective,
      hindsightCost: result.hindsight?.cost ?? null,
      expectedPaid: result.blocks && result.live?.money?.paid,
    },
    warnings,
    confirmations: orders.map((order) =>
      buildConfirmation(
        order,
        deliveries.filter(({ subjectId }) => subjectId === order.id),
      ),
    ),
  };
}

export async function findUnsentOffers(manager: EntityManager, siteId: string, date: string) {
  const lines = await manager.findBy(OrderLine, { siteId, date, agencyId: IsNull(), status: In(WORKING_STATUSES) });
  const offers = await manager.find(Delivery, {
    where: { siteId, kind: 'offer', subjectId: In(lines.map(({ id }) => id)) },
    order: { sequence: 'ASC' },
  });
  return [...new Map(offers.map((offer) => [offer.subjectId, offer])).values()]
    .filter(({ status }) => status !== 'sent')
    .map(({ recipientId, failure, detail }) => ({ interpreterId: recipientId, problem: failure ? detail : null }));
}

function buildConfirmation({ agencyId, reference, revision }: AgencyOrder, deliveries: Delivery[]): Confirmation {
  const delivery =
    deliveries.find(({ status }) => status !== 'sent') ?? deliveries.find(({ version }) => version === revision);
  return {
    agency: agencyId ?? '',
    reference,
    amendment: delivery?.version ?? revision,
    status: delivery?.status ?? 'pending',
    channel: delivery?.channel ?? null,
    sentTo: delivery?.sentTo ?? [],
    file: delivery?.file ?? null,
    problem: delivery?.failure ? delivery.detail : null,
  };
}
