import {
  type EncounterFacts,
  type EncounterChange,
  type Identifier,
  lookUpEncounterClass,
  type PatientFacts,
  type EncounterClass,
} from '#clinical';
import { DAY_MS, HOUR_MS } from '#time';
import type { Hl7Segment } from '../syntax/hl7-segment.js';
import { readLocationAndDetails } from './details.reader.js';
import { readEncounterNumber } from './identity.reader.js';
import { type MessageContext, quoteShortCode } from './message-context.js';

/** On a recurring account, a start this long before a message is that of an earlier visit. */
const STALE_START_MS = 12 * HOUR_MS;
const IMPLAUSIBLE_START_AGE_MS = 330 * DAY_MS;
const RECURRING = /^(R|RECURRING|SERIES)$/i;
/** Table 0004, with the words and FHIR codes that sites send in its place. */
const CLASSES: [RegExp, EncounterClass | 'ignore' | 'unstated'][] = [
  [/^(E|ED|ER|EMER|EMERGENCY)$/, 'emergency'],
  [/^(I|B|IP|IMP|INP|INPATIENT|OBS|OBSERVATION|OBSTETRICS|NEWBORN)$/, 'inpatient'],
  [/^(O|R|OP|AMB|OUT|OUTPATIENT|RECURRING|SERIES|AMBULATORY|VR|TELEHEALTH)$/, 'outpatient'],
  [/^(N|C)$/, 'ignore'],
  [/^(P|U|PRE-?ADMIT)$/, 'unstated'],
];

/** The encounter facts that each ADT event implies. An event with no `status` never reopens a finished encounter. */
export const ENCOUNTER_EVENTS = new Map<string, Partial<EncounterFacts>>([
  ['A01', { status: 'active', opens: true, end: null, leaveUntil: false, implied: { class: 'inpatient' } }],
  ['A02', {}],
  ['A03', { status: 'finished' }],
  ['A04', { status: 'active', opens: true, implied: { class: 'outpatient' } }],
  ['A05', { status: 'booked', opens: true, isPlan: true }],
  ['A06', { status: 'active', end: null, class: 'inpatient' }],
  ['A07', { status: 'active', end: null, class: 'outpatient' }],
  ['A08', {}],
  ['A11', { status: 'cancelled' }],
  ['A12', {}],
  ['A13', { status: 'active', end: null }],
  ['A14', { status: 'booked', opens: true, isPlan: true, implied: { class: 'inpatient' } }],
  ['A17', {}],
  ['A21', { leaveUntil: true, implied: { class: 'inpatient' } }],
  ['A22', { leaveUntil: false, implied: { class: 'inpatient' } }],
  ['A23', { status: 'deleted' }],
  ['A27', { status: 'cancelled', isPlan: true }],
  ['A38', { status: 'cancelled', isPlan: true }],
  ['A42', { absorbs: true }],
  ['A45', {}],
  ['A50', {}],
  ['A52', { leaveUntil: false }],
  ['A53', { leaveUntil: true }],
]);

/** Returns an empty list if the message describes only the patient. */
export function readEncounter(reading: MessageContext, patient: PatientFacts): EncounterChange[] {
  const { message, event, times } = reading;
  const pv1 = message.findSegment('PV1');
  const eventFacts = ENCOUNTER_EVENTS.get(event) ?? {};
  const { visitClass, excluded } = readEncounterClass(reading, pv1);
  if ((visitClass === 'ignore' && !excluded) || (!pv1 && event === 'A08')) return [];
  if (!pv1 && !message.findSegment('MRG')) message.warn('There is no PV1 segment');

  const { start, expectedStart } = readStarts(reading, eventFacts, visitClass === 'emergency');
  const implied: EncounterFacts['implied'] = { class: eventFacts.implied?.class };
  if (start == null && eventFacts.opens && !eventFacts.isPlan) implied.start = times.getEventTime();
  if (event === 'A04' && pv1?.getText(4) === 'E') implied.class = 'emergency';

  const end = readEnd(reading, pv1, eventFacts);
  const isExpected = pv1?.getText(2) === 'P' || expectedStart !== undefined;
  if (!eventFacts.status) implied.status = typeof end === 'number' ? 'finished' : isExpected ? 'booked' : 'active';
  const { status, opens, isPlan, absorbs } = eventFacts;
  const facts = {
    status,
    opens,
    isPlan,
    absorbs,
    renumbers: !!message.findSegment('MRG') || undefined,
    class: visitClass === 'ignore' ? undefined : (visitClass ?? eventFacts.class),
    excluded,
    start,
    expectedStart,
    end,
    registeredAt: event === 'A04' && visitClass !== 'inpatient' ? times.getEventTime() : undefined,
    leaveUntil: eventFacts.leaveUntil && (times.readInstant(message.findSegment('PV2'), 47) ?? true),
    implied,
  };
  const encounter = Object.assign(facts, readLocationAndDetails(reading), readEncounterIdentity(reading, patient));
  return [{ kind: 'visit', patient, encounter }];
}

/** `excluded` says whether the feed's own table ignores the class. It is undefined when no class is stated. */
export function readEncounterClass(
  { message, settings }: MessageContext,
  pv1: Hl7Segment | undefined,
): { visitClass?: EncounterClass | 'ignore'; excluded?: boolean } {
  const labels = [1, 2].map((component) => pv1?.getText(2, component).toUpperCase() ?? '').filter(Boolean);
  if (labels.length === 0) return {};
  const local = lookUpEncounterClass(labels, settings);
  const found = local ?? labels.map((label) => CLASSES.find(([pattern]) => pattern.test(label))?.[1]).find(Boolean);
  if (!found) message.warn(`The patient class${quoteShortCode(labels[0])} in PV1-2 is not known; add it to classCodes`);
  if (found === 'ignore') return { visitClass: found, excluded: local ? true : undefined };
  return found && found !== 'unstated' ? { visitClass: found, excluded: false } : {};
}

/** Before arrival, PV1-44 may hold either the expected time or the registration time. */
function readStarts(reading: MessageContext, eventFacts: Partial<EncounterFacts>, isEmergency: boolean) {
  const { message, event, times } = reading;
  const pv1 = message.findSegment('PV1');
  const now = times.timestamp ?? Infinity;
  const stated = times.readInstant(pv1, 44);
  const isStale =
    RECURRING.test(pv1?.getText(2) ?? '') && (stated ?? Infinity) < (times.timestamp ?? 0) - STALE_START_MS;
  if (eventFacts.status && !eventFacts.isPlan) {
    if (eventFacts.opens && !isStale && (stated ?? Infinity) < (times.timestamp ?? 0) - IMPLAUSIBLE_START_AGE_MS) {
      message.warn('PV1-44 is about a year or more before the message, so the visit may be taken to be over');
    }
    return { start: !isStale ? times.clampFutureTime(stated) : event === 'A04' ? times.getEventTime() : undefined };
  }
  const keepIfFuture = (instant: number | null | undefined, marginMs: number) =>
    (instant ?? -Infinity) > now + marginMs ? (instant ?? undefined) : undefined;
  const expected = isEmergency && !eventFacts.isPlan ? undefined : times.readInstant(message.findSegment('PV2'), 8);
  if (eventFacts.isPlan) {
    const expectedStart =
      expected ?? keepIfFuture(stated, 0) ?? times.readInstant(message.findSegment('EVN'), 3) ?? undefined;
    return { start: expectedStart ?? stated, expectedStart };
  }
  const expectedStart = keepIfFuture(expected, 0) ?? keepIfFuture(stated, HOUR_MS);
  return { start: expectedStart !== undefined || isStale ? undefined : stated, expectedStart };
}

function readEnd({ event, times }: MessageContext, pv1: Hl7Segment | undefined, eventFacts: Partial<EncounterFacts>) {
  if (eventFacts.end === null) return null;
  if (eventFacts.isPlan) return undefined;
  const end = times.readInstant(pv1, 45);
  if (event === 'A03') return times.clampFutureTime(end) ?? times.getEventTime();
  // Some systems put the expected discharge here.
  return end != null && times.timestamp !== null && end > times.timestamp ? undefined : end;
}

export function readAccounts({ header, settings }: MessageContext, segment: Hl7Segment | undefined, field: number) {
  return readEncounterNumber(segment?.getValue(field), header.facility, settings);
}

export function buildAccountIdentity(accounts: Identifier[]): EncounterFacts {
  return {
    identifiers: accounts.map(({ system, value }) => ({ system: `account ${system}`, value })),
    looseIds: accounts.map(({ value }) => `account ${value}`),
    scheme: 'hl7-account',
    unnumbered: true,
  };
}

function readEncounterIdentity(reading: MessageContext, patient: PatientFacts): EncounterFacts {
  const { message } = reading;
  const readNumbers = (name: string, field: number) => readAccounts(reading, message.findSegment(name), field);
  // With a change of class or of number, MRG-5 gives the number that the visit had before.
  const visit = [...readNumbers('PV1', 19), ...readNumbers('MRG', 5)];
  const account = readNumbers('PID', 18).slice(0, 1);
  const accountIds = account.map(({ value }) => `account ${value}`);
  if (visit.length > 0) {
    return { identifiers: visit, looseIds: [visit[0].value, ...accountIds], scheme: `hl7-visit ${visit[0].system}` };
  }
  message.warn(`PV1-19 has no visit number; the visit is matched by its ${account.length > 0 ? 'account' : 'patient'}`);
  if (account.length > 0) return buildAccountIdentity([...account, ...readNumbers('MRG', 3)]);
  const [{ system, value }] = patient.identifiers;
  return { ...buildAccountIdentity([]), identifiers: [{ system: `patient ${system}`, value }] };
}
