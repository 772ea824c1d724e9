import {
  createIdentifier,
  type EncounterChange,
  type EncounterStatus,
  type Identifier,
  isOrderCode,
  mentionsInterpreter,
  type OrderFacts,
  scheduleOrder,
} from '#clinical';
import { findLanguageInText } from '#languages';
import { Hl7Error } from '../syntax/hl7-message.js';
import { readPersonName, readPhoneNumber, readLocationAndDetails } from './details.reader.js';
import { readAccounts, readEncounterClass } from './encounter.reader.js';
import { readNotes, readObservedLanguage, joinFieldText } from './language.reader.js';
import type { MessageContext } from './message-context.js';
import { readOrderNumbers, readParentIdentifiers, toOrderIdentity } from './order-identity.reader.js';
import { isAsNeeded, readOrderTimings } from './order-timing.reader.js';
import { readPatient } from './patient.reader.js';

export const ORDER_TYPES = ['ORM', 'ORM^O01', 'OMG^O19'];
// Order control codes are from table 0119, and order statuses from table 0038.
const NEW_ORDER_CONTROLS = /^(NW|SN|RO|CH)$/;
const TIMING_CONTROLS = /^(NW|SN|RO|CH|PA|XO|XX|XR)$/;
const REPLACED_CONTROLS = /^(RP|RU|RQ|UM)$/;
/** A cancellation or replacement that could not be carried out leaves the order standing. */
const STATUS_BY_CONTROL: [RegExp, EncounterStatus][] = [
  [/^(NW|SN|RO|CH|UC|UD|UM)$/, 'booked'],
  [/^(CA|CR|OC|DC|DR|OD|RP|RU|RQ|UA)$/, 'cancelled'],
];
const STATUS_BY_CODE: [RegExp, EncounterStatus][] = [
  [/^CM$/, 'finished'],
  [/^(CA|DC|RP)$/, 'cancelled'],
];
const HOLD_BY_CONTROL: [RegExp, boolean][] = [
  [/^(HD|HR|OH|UR)$/, true],
  [/^(RL|OE|OR|UH)$/, false],
];
const HOLD_BY_CODE: [RegExp, boolean][] = [
  [/^HD$/, true],
  [/^(SC|IP|A)$/, false],
];

type OrderGroup = Pick<OrderFacts, 'parents' | 'replaces'> & { control: string; excluded: boolean | undefined };

/** Reads the orders that request an interpreter, or that may modify such an order. */
export function readOrders(fullReading: MessageContext): EncounterChange[] {
  const { settings } = fullReading;
  if (settings.orderCodes.length === 0) return [];
  const orders = fullReading.message.splitAt(fullReading.message.findSegment('ORC') ? 'ORC' : 'OBR');
  // A CH follows its PA in the message, and an RO follows the orders that it replaces.
  let [precedingParent, replaced]: Identifier[][] = [[], []];
  let previousControl = '';
  return orders.flatMap((message) => {
    const reading = { ...fullReading, message };
    const [orc, obr] = [message.findSegment('ORC'), message.findSegment('OBR')];
    const codes = [1, 2, 4, 5].map((component) => obr?.getText(4, component) ?? '').filter(Boolean);
    const control = orc?.getText(1).toUpperCase() ?? 'NW';
    const { identifiers } = toOrderIdentity(readOrderNumbers(reading));
    if (control === 'PA') precedingParent = identifiers;
    if (REPLACED_CONTROLS.test(control))
      replaced = [...(REPLACED_CONTROLS.test(previousControl) ? replaced : []), ...identifiers];
    previousControl = control;
    const parents = [readParentIdentifiers(reading), control === 'CH' ? precedingParent : []].find(
      ({ length }) => length,
    );
    const replaces = control === 'RO' && replaced.length > 0 ? replaced : undefined;
    // A cancellation often leaves out what it cancels, and a change can turn an order into something else.
    const excluded = codes.length === 0 ? undefined : !isOrderCode(codes, settings);
    const mayModifyOrder = excluded ? /^X/.test(control) : control !== 'NW' && identifiers.length > 0;
    if (excluded !== false && !mayModifyOrder) return [];
    return readOrder(reading, fullReading, { control, excluded, parents, replaces });
  });
}

export function hasInterpreterOrderText({ message }: MessageContext): boolean {
  return message.findSegments('OBR').some((obr) => mentionsInterpreter(joinFieldText(obr, 4)));
}

function readOrder(reading: MessageContext, fullReading: MessageContext, group: OrderGroup): EncounterChange[] {
  const { message, header, settings, times } = reading;
  const { control, excluded, parents, replaces } = group;
  const [orc, obr, pv1] = ['ORC', 'OBR', 'PV1'].map((name) => message.findSegment(name));
  // OBX segments within an order describe that order, not the patient.
  const firstOrder = fullReading.message.segments.findIndex(({ name }) => name === 'ORC' || name === 'OBR');
  const patient = readPatient({ ...reading, message: message.withSegments(message.segments.slice(0, firstOrder)) });
  if (!patient && control === 'NW') message.warn('The order names no patient');
  if (control === 'UX') message.warn('The filler could not change the order; check its time');

  const isNew = NEW_ORDER_CONTROLS.test(control);
  const timings = readOrderTimings(reading, isNew);
  const placedAt = times.clampFutureTime(times.readInstant(orc, 9)) ?? times.timestamp ?? undefined;
  const numbers = readOrderNumbers(reading);
  const identity = toOrderIdentity(numbers);
  if (identity.identifiers.length === 0) {
    if (!patient) throw new Hl7Error('ORC-2 and ORC-3 hold no order number', 101);
    message.warn('ORC-2 and ORC-3 hold no order number; it is matched by its patient and start');
    const { start = placedAt } = timings[0];
    identity.identifiers.push({
      system: `hl7-order ${createIdentifier(header.facility, '', settings).system}`,
      value: `${patient.identifiers[0].value}@${typeof start === 'object' ? start.midnightMs : start}`,
    });
  }
  const statusCode = orc?.getText(5).toUpperCase() ?? '';
  const visit = readAccounts(reading, pv1, 19);
  const order: OrderFacts = {
    visit: visit.length > 0 ? { identifiers: visit, looseIds: [], scheme: 'hl7-visit' } : null,
    ...{ numbers, parents, replaces },
    isOnHold: lookUp(HOLD_BY_CONTROL, control) ?? lookUp(HOLD_BY_CODE, statusCode) ?? (isNew ? false : undefined),
    isReplacementRefused: REPLACED_CONTROLS.test(control) ? control === 'UM' : undefined,
    isStatusUpdate: !TIMING_CONTROLS.test(control),
    question: isAsNeeded(reading) ? 'as-needed' : undefined,
    notedLanguage: findLanguageInText(`${obr ? joinFieldText(obr, 13, 31) : ''} ${readNotes(reading)}`),
  };
  const { visitClass } = readEncounterClass(reading, pv1);
  const details = {
    provider: readPersonName(orc, 12) || readPersonName(obr, 16),
    callBack: readPhoneNumber(orc, 14) || readPhoneNumber(obr, 17),
  };
  const encounter = {
    status: lookUp(STATUS_BY_CODE, statusCode) ?? lookUp(STATUS_BY_CONTROL, control),
    excluded,
    class: visitClass === 'ignore' ? undefined : visitClass,
    opens: isNew,
    bookedAt: placedAt,
    interpreterFlag: true,
    language: readObservedLanguage(reading)?.language ?? findLanguageInText(obr ? joinFieldText(obr, 4) : ''),
    implied: { status: 'booked' as const, start: placedAt, minutes: settings.defaultMinutes ?? undefined },
    order,
    ...readLocationAndDetails(reading, details, pv1?.getText(3) || !orc ? [] : [orc.getValue(13)]),
    ...identity,
  };
  const warn = (warning: string) => message.warn(warning);
  return scheduleOrder({ kind: 'appointment', patient, encounter }, timings, { zone: times.zone, warn });
}

function lookUp<Value>(table: [RegExp, Value][], code: string): Value | undefined {
  return table.find(([pattern]) => pattern.test(code))?.[1];
}
