import { createIdentifier, type Identifier, type Identity, type OrderNumber, type OrderNumbers } from '#clinical';
import type { MessageContext } from './message-context.js';

const SIDES = ['placer', 'filler'] as const;
type Side = (typeof SIDES)[number];

/** Reads the placer's and the filler's number, which are aliases of one order. */
export function readOrderNumbers(reading: MessageContext): OrderNumbers {
  const segments = ['ORC', 'OBR'].map((name) => reading.message.findSegment(name));
  const readNumber = (side: Side, field: number): OrderNumber | undefined => {
    const value = segments.find((segment) => segment?.getText(field))?.getValue(field);
    if (!value) return undefined;
    const [namespace, universalId] = [2, 3].map((component) => value.getText(component).toLowerCase() || undefined);
    return { identifier: createOrderIdentifier(reading, side, value.getText()), namespace, universalId };
  };
  return { placer: readNumber('placer', 2), filler: readNumber('filler', 3) };
}

/** Each number is listed without its namespace, since messages may omit it, and then with it. */
export function toOrderIdentity(numbers: OrderNumbers): Identity {
  const stated = SIDES.flatMap((side) => numbers[side] ?? []);
  const qualified = stated.flatMap(({ identifier: { system, value }, namespace, universalId }) =>
    [namespace, universalId].flatMap((name) => (name ? [{ system: `${system} ${name}`, value }] : [])),
  );
  return {
    identifiers: [...stated.map(({ identifier }) => identifier), ...qualified],
    looseIds: [],
    scheme: 'hl7-order',
  };
}

/** Reads the parent's placer and filler number from ORC-8, or else OBR-29. */
export function readParentIdentifiers(reading: MessageContext): Identifier[] {
  const { message } = reading;
  const values = [message.findSegment('ORC')?.getValue(8), message.findSegment('OBR')?.getValue(29)];
  return SIDES.flatMap((side, index) => {
    const number = values.map((value) => value?.getText(index + 1)).find(Boolean);
    return number ? [createOrderIdentifier(reading, side, number)] : [];
  });
}

function createOrderIdentifier({ header, settings }: MessageContext, side: Side, value: string): Identifier {
  return { system: `hl7-order ${side} ${createIdentifier(header.facility, '', settings).system}`, value };
}
