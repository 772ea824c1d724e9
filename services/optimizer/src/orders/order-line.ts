import { createHash, randomUUID } from 'node:crypto';
import { isUnnamedId, type NewOrderLine } from '#staffing';
import type { AgencyOrder, Evening, OrderLine } from '#tables/optimizer';

export function isMissingName({ interpreterId, substitute }: OrderLine): boolean {
  return isUnnamedId(interpreterId) && !substitute;
}

/** True if `line` has no answer, or is accepted without the interpreter's name. */
export function isAwaited(line: OrderLine): boolean {
  return (
    line.status === 'ordered' || line.status === 'timed-out' || (line.status === 'accepted' && isMissingName(line))
  );
}

export function createAgencyOrder({ siteId, date }: Evening, agencyId: string | null, orderedAt: Date): AgencyOrder {
  // The same after a restore from backup, so that an order placed again cannot read as a second one.
  const code = createHash('sha256')
    .update(`${siteId}/${date}/${agencyId ?? ''}`)
    .digest('hex')
    .slice(0, 6)
    .toUpperCase();
  const reference = `${date.replaceAll('-', '')}-${code}`;
  const reminderState = { awaitedSince: null, remindedAt: null, overdue: false };
  return { id: randomUUID(), siteId, date, agencyId, reference, revision: 0, orderedAt, ...reminderState };
}

/** Returns a version 8 UUID that depends only on `parts`. */
export function deriveLineId(...parts: string[]): string {
  const hex = createHash('sha256').update(JSON.stringify(parts)).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

/** Creates an unanswered line, numbered after the order's existing lines. */
export function createOrderLine(
  { id: orderId, siteId, date, agencyId }: AgencyOrder,
  existingLines: readonly OrderLine[],
  { interpreterId, name, languages, shifts, terms, ...links }: Omit<NewOrderLine, 'leadDays'>,
  orderedAt: Date,
): OrderLine {
  return {
    id: links.lineId ?? randomUUID(),
    orderId,
    siteId,
    date,
    agencyId,
    number: existingLines.filter((line) => line.orderId === orderId).length + 1,
    interpreterId,
    interpreterName: name,
    languages,
    shifts,
    terms,
    requires: links.requires ?? null,
    reportTo: links.reportTo ?? null,
    status: 'ordered',
    substitute: links.substitute ?? null,
    replacesLineId: null,
    orderedAt,
    answeredAt: null,
    answeredBy: null,
    byHand: false,
    early: false,
    replacement: links.replacement ?? null,
    awaitsReturn: false,
    requestIds: links.requestIds ?? [],
    appointmentChange: null,
    endReason: null,
    endedAt: null,
    cancellationFee: 0,
  };
}
