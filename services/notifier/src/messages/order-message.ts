import type { EventData } from '#events';
import { formatDollars, pluralize } from '#format';
import type { Site } from '#reference';
import { formatRequirements, getReportLocation, isUnnamedId } from '#staffing';
import { writeCsv } from '#tabular';
import type { EmailTable, OutboundMessage } from './message.types.js';
import {
  formatIntervals,
  formatLanguageNames,
  formatLongDate,
  formatSenderName,
  type MessageContext,
} from './message-formatting.js';

type Order = EventData<'order.issued'>;
type OrderLine = Order['lines'][number];

const WEBHOOK_TYPES = { order: 'order.placed', amendment: 'order.amended', reminder: 'order.unanswered' };

const getLineAction = (line: OrderLine) =>
  line.status === 'cancelled' ? 'cancel' : line.formerShifts ? 'change' : 'book';

const isHourly = (lines: OrderLine[]) => lines.some(({ terms }) => terms.perHour !== undefined || terms.cancellation);

export function buildOrderMessage(order: Order, { site, url }: MessageContext): OutboundMessage {
  const { kind, reference, revision, date, lines, notes } = order;
  const booked = lines.filter((line) => getLineAction(line) === 'book');
  const cancelled = lines.filter((line) => getLineAction(line) === 'cancel');
  const changed = lines.filter((line) => getLineAction(line) === 'change');
  const { title, summary, paragraph } = getOrderWording(order, booked.length, changed.length, cancelled.length);
  const unnamedLineNotes = booked.some(({ unnamed }) => unnamed)
    ? ['Where a line has no name, please tell us who will come, and how to reach them.']
    : [];
  const isAmendment = kind === 'amendment';
  const fees = booked.reduce((total, { terms }) => total + terms.fixedCost + terms.surcharge, 0);
  const facts: [string, string][] = [
    ['Reference', isAmendment ? `${reference}, amendment ${revision}` : reference],
    ['Date', `${formatLongDate(date)} (${site.timeZone} time)`],
  ];
  if (kind === 'order' && booked.length > 0)
    facts.push([isHourly(lines) ? 'Total as ordered' : 'Fixed fees', formatDollars(fees)]);
  const filename = `${reference}${isAmendment ? `-amendment-${revision}` : ''}.csv`;

  return {
    subject: `${title}: ${summary}, ${date}, ${site.name}`,
    email: {
      sender: formatSenderName(site),
      tone: 'plain',
      heading: title,
      paragraphs: [paragraph, ...unnamedLineNotes],
      facts,
      tables: [
        buildLineTable(booked, site, isAmendment ? 'Added' : undefined),
        buildLineTable(changed, site, 'New hours'),
        buildLineTable(cancelled, site, 'Cancelled'),
      ].filter(({ rows }) => rows.length > 0),
      notes,
      action: { label: booked.length + changed.length > 0 ? 'Answer this order' : 'View this order', url },
      footer: `${reference} is your only order from us for this date. If this message reaches you twice, the second is a copy.`,
    },
    attachments:
      kind === 'reminder'
        ? []
        : [{ filename, contentType: 'text/csv; charset=utf-8', content: buildOrderCsv(order, site) }],
    webhook: {
      type: WEBHOOK_TYPES[kind],
      data: {
        orderId: order.orderId,
        agencyId: order.agencyId,
        reference,
        revision,
        date,
        lines: lines.map((line) => ({ action: getLineAction(line), ...line })),
        notes,
      },
    },
  };
}

function getOrderWording(
  { kind, reference, revision }: Order,
  bookedCount: number,
  changedCount: number,
  cancelledCount: number,
) {
  switch (kind) {
    case 'amendment':
      return {
        title: `Amendment ${revision} to order ${reference}`,
        summary: [
          bookedCount > 0 && `${bookedCount} added`,
          changedCount > 0 && `${changedCount} changed`,
          cancelledCount > 0 && `${cancelledCount} cancelled`,
        ]
          .filter(Boolean)
          .join(', '),
        paragraph: 'Only the changes are listed. Every other line of the order stands.',
      };
    case 'reminder':
      return {
        title: `Reminder of order ${reference}`,
        summary: `${pluralize(bookedCount, 'line')} unanswered`,
        paragraph: 'We have no answer yet to the lines below. This is a reminder, not a new order.',
      };
    case 'order':
      return {
        title: `Interpreter order ${reference}`,
        summary: bookedCount > 0 ? pluralize(bookedCount, 'interpreter') : 'no interpreters needed',
        paragraph:
          bookedCount > 0
            ? `Please confirm ${pluralize(bookedCount, 'interpreter')}. You can accept, decline or offer a substitute for each line.`
            : 'We need no interpreters from you on this date. No answer is needed.',
      };
  }
}

function buildLineTable(lines: OrderLine[], site: Site, caption?: string): EmailTable {
  return {
    caption,
    header: ['Line', 'Interpreter', 'Languages', 'Shift', 'Rate'],
    rows: lines.map((line) => [
      String(line.number),
      line.unnamed
        ? 'Anyone qualified'
        : line.name === line.interpreterId || isUnnamedId(line.interpreterId)
          ? line.name
          : `${line.name}\n(${line.interpreterId})`,
      formatLanguageNames(line.languages) + (line.requires ? `\nRequired: ${formatRequirements(line.requires)}` : ''),
      formatIntervals(line.shifts, site) +
        (line.formerShifts ? `\n(was ${formatIntervals(line.formerShifts, site)})` : '') +
        `\n${line.status === 'cancelled' ? 'At' : 'Report to'} ${formatReportLocation(line, site)}`,
      formatLineRate(line),
    ]),
  };
}

export function formatReportLocation(line: OrderLine, site: Site): string {
  const { name, staysThere } = getReportLocation(site, line);
  return staysThere ? `${name} (all visits are there)` : name;
}

export function formatLineRate({ terms, status, cancellationFee }: OrderLine): string {
  const fee = cancellationFee && `cancellation fee ${formatDollars(cancellationFee)}`;
  if (status === 'cancelled' && (terms.perHour !== undefined || fee)) return fee || 'no fee';
  return [
    terms.perHour === undefined
      ? `${formatDollars(terms.fixedCost)} for ${terms.includedMinutes} min,\nthen ${formatDollars(terms.extraPerHour)}/h`
      : `${formatDollars(terms.perHour)}/h,\n${formatDollars(terms.fixedCost)} in total`,
    terms.callOutFee && `with a call-out fee of ${formatDollars(terms.callOutFee)}`,
    terms.premiumCost && `including ${formatDollars(terms.premiumCost)} for evening, weekend or holiday hours`,
    terms.travelFee && `including ${formatDollars(terms.travelFee)} for travel`,
    terms.minimumMinutes && `minimum ${terms.minimumMinutes} min`,
    terms.billingIncrementMinutes && `in ${terms.billingIncrementMinutes} min increments`,
    terms.surcharge && `plus ${formatDollars(terms.surcharge)} for short notice`,
    fee,
  ]
    .filter(Boolean)
    .join(';\n');
}

function buildOrderCsv({ reference, revision, date, lines }: Order, site: Site): string {
  const columns: [string, (line: OrderLine) => string | number | null][] = [
    ['reference', () => reference],
    ['amendment', () => revision],
    ['line', (line) => line.number],
    ['action', getLineAction],
    ['site', () => site.name],
    ['date', () => date],
    ['shift', (line) => formatIntervals(line.shifts, site)],
    ['time_zone', () => site.timeZone],
    ['interpreter_id', (line) => line.interpreterId],
    ['interpreter', (line) => line.name],
    ['languages', (line) => formatLanguageNames(line.languages)],
    ['language_codes', (line) => line.languages.join(' ')],
    ['fixed_cost', ({ terms }) => terms.fixedCost],
    ['short_notice_surcharge', ({ terms }) => terms.surcharge],
    ['included_minutes', ({ terms }) => terms.includedMinutes],
    ['extra_per_hour', ({ terms }) => terms.extraPerHour],
    ['minimum_minutes', ({ terms }) => terms.minimumMinutes],
    ['billing_increment_minutes', ({ terms }) => terms.billingIncrementMinutes],
  ];
  if (isHourly(lines)) {
    columns.push(
      ['per_hour', ({ terms }) => terms.perHour ?? null],
      ['call_out_fee', ({ terms }) => terms.callOutFee ?? null],
      ['cancellation_fee', (line) => line.cancellationFee ?? null],
    );
  }
  columns.push(
    ['report_to', (line) => getReportLocation(site, line).name],
    ['requires', ({ requires }) => formatRequirements(requires)],
  );
  if (lines.some(({ terms }) => terms.premiumCost || terms.travelFee)) {
    columns.push(
      ['premium_cost', ({ terms }) => terms.premiumCost ?? 0],
      ['travel_fee', ({ terms }) => terms.travelFee ?? 0],
    );
  }
  return writeCsv(
    columns.map(([name]) => name),
    lines.map((line) => columns.map(([, cell]) => cell(line))),
  );
}
