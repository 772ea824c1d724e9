import { type FeedSettings, isOrderCode, mentionsInterpreter } from '#clinical';
import type { ParsedHl7 } from '#hl7';

type ParsedMessage = NonNullable<ParsedHl7['message']>;
export type ParsedSegment = ParsedMessage['header'];

/** The segments of an inbound order that hold its placer number in field 2, and its code in OBR-4. */
export interface OrderSegments {
  placer: ParsedSegment | undefined;
  request: ParsedSegment | undefined;
}

/**
 * Finds the interpreter order in `message`. Among several, it is the one whose timing has `localStart`, which is
 * formatted as `YYYYMMDDHHMM`. Returns null if that leaves none or several, since a wrong number would misfile the result.
 */
export function findOrderSegments(
  message: ParsedMessage | null | undefined,
  settings: FeedSettings,
  localStart: string,
): OrderSegments | null {
  if (!message || !/^(ORM|OMG)$/i.test(message.header.getText(9))) return null;
  const filters = [
    (order: ParsedMessage) => isOrderCode(listOrderLabels(order), settings),
    (order: ParsedMessage) => listOrderLabels(order).some((label) => mentionsInterpreter(label)),
    (order: ParsedMessage) => listStartTimes(order).some((time) => time.startsWith(localStart)),
  ];
  let orders = message.splitAt(message.findSegment('ORC') ? 'ORC' : 'OBR');
  for (const filter of filters) if (orders.some(filter)) orders = orders.filter(filter);
  if (orders.length !== 1) return null;
  const [orc, obr] = [orders[0].findSegment('ORC'), orders[0].findSegment('OBR')];
  return {
    placer: [orc, obr].find((segment) => segment?.getText(2)),
    request: listOrderLabels(orders[0]).length > 0 ? obr : undefined,
  };
}

function listOrderLabels(order: ParsedMessage): string[] {
  return [1, 2, 4, 5].map((component) => order.findSegment('OBR')?.getText(4, component) ?? '').filter(Boolean);
}

function listStartTimes(order: ParsedMessage): string[] {
  const [orc, obr, tq1] = ['ORC', 'OBR', 'TQ1'].map((name) => order.findSegment(name));
  const times = [
    tq1?.getText(7),
    orc?.getText(7, 4),
    obr?.getText(27, 4),
    ...[36, 6, 7].map((field) => obr?.getText(field)),
  ];
  return times.filter((time) => time !== undefined);
}
