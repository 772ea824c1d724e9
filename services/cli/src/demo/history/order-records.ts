import { randomUUID } from 'node:crypto';
import type { Site } from '#reference';
import { createOrderLine, createAgencyOrder } from '#services/optimizer';
import { getCutOffTime, isUnnamedId, type NewOrderLine } from '#staffing';
import type { Evening, EveningWarning, OrderLine, Plan } from '#tables/optimizer';
import { createSubstitute } from '../demo-actors.js';
import type { SimulatedDay } from './simulated-day.js';

const ACTOR = 'the synthetic history';
const NOTICE: EveningWarning = {
  severity: 'warning',
  code: 'fallback',
  message: 'This day is part of the synthetic history, in which a simple rule chooses the shifts.',
};

/** Builds the optimizer's rows for `hires`, as ordered at the cut-off and all accepted. */
export function buildOrderRecords(site: Site, date: string, hires: NewOrderLine[]) {
  const [now, planId] = [getCutOffTime(site, date), randomUUID()];
  const evening: Evening = {
    siteId: site.id,
    date,
    status: 'ordered',
    planId,
    approvedPlanId: planId,
    pinnedIn: [],
    pinnedOut: [],
    pinnedBlocks: {},
    droppedBlocks: {},
    undoStates: {},
    choicesBeforeProposal: null,
    withdrawal: null,
    outdated: null,
    lookedAheadOn: null,
    earlyPlanId: null,
    sendAt: null,
    postponedUntil: null,
    orderedAt: now,
    overdue: false,
    version: 1,
  };
  const orders = [...new Set(hires.map(({ agencyId }) => agencyId))].map((id) => createAgencyOrder(evening, id, now));
  const lines: OrderLine[] = [];
  for (const order of orders) {
    for (const hire of hires.filter(({ agencyId }) => agencyId === order.agencyId)) {
      const line = createOrderLine(order, lines, hire, now);
      const substitute = isUnnamedId(line.interpreterId) ? createSubstitute(line) : null;
      lines.push({ ...line, status: 'accepted', substitute, answeredAt: now, answeredBy: ACTOR });
    }
  }
  return { planId, evening, orders, lines };
}

export function buildPlanRecord(site: Site, id: string, { date, dayFile, result }: SimulatedDay): Plan {
  const now = getCutOffTime(site, date);
  return {
    id,
    siteId: site.id,
    date,
    revision: 1,
    purpose: 'cut-off',
    status: 'solved',
    requestedBy: ACTOR,
    requestedAt: now,
    correlationId: randomUUID(),
    attempts: 1,
    team: null,
    blocks: {},
    cause: null,
    saving: null,
    dayFile,
    options: { seed: result.seed },
    forecastVersion: null,
    result,
    warnings: [NOTICE],
    failure: null,
    solvedAt: now,
    approvedAt: now,
    approvedBy: ACTOR,
  };
}
