import { addDays, addMinutes, toZonedDateTime } from '#time';
import {
  type SyntheticArrival,
  type SyntheticBooking,
  generateSyntheticDay,
  type SyntheticHospital,
} from './patients.js';

export interface SyntheticMessage {
  /** When the hospital would send it. */
  at: Date;
  controlId: string;
  text: string;
}

const BOOKING_STATUS = { S12: 'Booked', S13: 'Booked', S15: 'Cancelled', S26: 'Noshow' };

/** The HL7 messages about the patients of these dates, both included, in the order that they would be sent. */
export function generateSyntheticFeed(
  hospital: SyntheticHospital,
  firstDate: string,
  lastDate: string,
): SyntheticMessage[] {
  const messages: SyntheticMessage[] = [];
  for (let date = firstDate; date <= lastDate; date = addDays(date, 1)) {
    const { arrivals, bookings } = generateSyntheticDay(hospital, date);
    for (const arrival of arrivals)
      messages.push(buildEncounterMessage(hospital, arrival, 'A04'), buildEncounterMessage(hospital, arrival, 'A03'));
    for (const booking of bookings) messages.push(...buildBookingMessages(hospital, booking));
  }
  return messages.sort((left, right) => left.at.getTime() - right.at.getTime());
}

function buildEncounterMessage(
  hospital: SyntheticHospital,
  arrival: SyntheticArrival,
  event: 'A04' | 'A03',
): SyntheticMessage {
  const at = event === 'A04' ? arrival.start : arrival.end;
  const times = {
    44: formatTimestamp(arrival.start, hospital),
    45: event === 'A03' ? formatTimestamp(at, hospital) : '',
  };
  return buildMessage(hospital, `ADT^${event}`, at, arrival, [
    buildSegment('EVN', { 1: event, 2: formatTimestamp(at, hospital) }),
    buildPidSegment(hospital, arrival),
    buildSegment('PV1', { 1: '1', 2: 'E', 3: arrival.location, 19: arrival.number, ...times }),
  ]);
}

function buildBookingMessages(hospital: SyntheticHospital, booking: SyntheticBooking): SyntheticMessage[] {
  const { bookedAt, firstStart, start, fate } = booking;
  const buildSiuMessage = (event: keyof typeof BOOKING_STATUS, at: Date, bookedStart: Date) =>
    buildMessage(hospital, `SIU^${event}`, at, booking, [
      buildSegment('SCH', { 2: booking.number, 8: booking.visitType, 25: BOOKING_STATUS[event] }),
      buildSegment('TQ1', {
        1: '1',
        7: formatTimestamp(bookedStart, hospital),
        8: formatTimestamp(addMinutes(bookedStart, booking.bookedMinutes), hospital),
      }),
      buildPidSegment(hospital, booking),
      buildSegment('PV1', { 1: '1', 2: 'O', 3: booking.location }),
      buildSegment('RGS', { 1: '1' }),
    ]);
  return [
    buildSiuMessage('S12', bookedAt, firstStart),
    ...(firstStart.getTime() === start.getTime() ? [] : [buildSiuMessage('S13', addMinutes(bookedAt, 180), start)]),
    ...(fate === 'cancelled' ? [buildSiuMessage('S15', addMinutes(bookedAt, 1440), start)] : []),
    ...(fate === 'noshow' ? [buildSiuMessage('S26', addMinutes(start, 20), start)] : []),
  ];
}

function buildPidSegment(
  { facility }: SyntheticHospital,
  { number, languageInFeed }: SyntheticArrival | SyntheticBooking,
): string {
  return buildSegment('PID', {
    1: '1',
    3: `${number}^^^${facility}^MR`,
    5: `SYNTHETIC^${number}`,
    7: '19800101',
    15: languageInFeed,
  });
}

function buildMessage(
  hospital: SyntheticHospital,
  type: string,
  at: Date,
  patient: SyntheticArrival | SyntheticBooking,
  segments: string[],
): SyntheticMessage {
  // Control ids are logged, so this one does not repeat the record number.
  const controlId = patient.number.replace(/^SYN20(\d+)N/, `${type.slice(-3)}-$1-`);
  const header = `MSH|^~\\&|SYNTHETIC|${hospital.facility}|DRAGOMAN||${formatTimestamp(at, hospital)}||${type}|${controlId}|P|2.5.1`;
  return { at, controlId, text: `${[header, ...segments].join('\r')}\r` };
}

function buildSegment(name: string, fields: Record<number, string>): string {
  const last = Math.max(...Object.keys(fields).map(Number));
  return Array.from({ length: last + 1 }, (_, position) => (position === 0 ? name : (fields[position] ?? ''))).join(
    '|',
  );
}

function formatTimestamp(instant: Date, { timeZone }: SyntheticHospital): string {
  const zoned = toZonedDateTime(instant, timeZone);
  const digits = zoned.toPlainDateTime().toString({ smallestUnit: 'second' }).replace(/\D/g, '');
  return digits + zoned.offset.replace(':', '');
}
