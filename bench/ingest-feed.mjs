// The synthetic messages of the ingest benchmark.
import { CAMPUS_PROFILE, findZoneWithLocalHour, generateSyntheticFeed } from '#synthetic';
import { addDays, toLocalDate } from '#time';

export const TIME_ZONE = findZoneWithLocalHour(10);
export const ARRIVAL_UNIT = 'PROBE';
/** Each campus message is followed by nine copies for patients who speak English. */
const COPY_COUNT = 10;

const today = toLocalDate(new Date(), TIME_ZONE);
const hospital = { seed: 1, timeZone: TIME_ZONE, facility: 'BENCH', profile: CAMPUS_PROFILE };
const campusMessages = generateSyntheticFeed(hospital, addDays(today, -3), addDays(today, 7))
  .filter(({ at }) => at <= new Date())
  .map(({ text }) => text);

/**
 * Returns `count` messages whose ids contain `prefix`. With `storedPrefix`, nine in ten are about the patients of the
 * feed that has that prefix and the same `count`.
 */
export function generateMessages(prefix, count, storedPrefix = prefix) {
  const messages = [];
  for (let round = 0; messages.length < count; round++) {
    for (const text of campusMessages.slice(-Math.ceil((count - messages.length) / COPY_COUNT))) {
      for (let copy = 0; copy < COPY_COUNT; copy++) {
        const segments = text.split('\r').map((segment) => {
          const isStoredPatient = segment.startsWith('PID') && copy < COPY_COUNT - 1;
          return segment.replaceAll('SYN2', `SYN${isStoredPatient ? storedPrefix : prefix}${round}R${copy}C`);
        });
        const message = segments.join('\r');
        messages.push(copy === 0 ? message : message.replace(/(\rPID(\|[^|\r]*){14}\|)[^|\r]*/, '$1eng^English'));
      }
    }
  }
  return messages.slice(0, count);
}

/** A Spanish speaker who arrives now at the ED's `ARRIVAL_UNIT`. */
export function buildArrival() {
  const now = `${new Date().toISOString().slice(0, 19).replace(/\D/g, '')}+0000`;
  return [
    `MSH|^~\\&|SYNTHETIC|BENCH|DRAGOMAN||${now}||ADT^A04|PROBE|P|2.5.1`,
    `PID|1||SYNPROBE^^^BENCH^MR||SYNTHETIC^PROBE${'|'.repeat(10)}es^Spanish`,
    `PV1|1|E|${ARRIVAL_UNIT}${'|'.repeat(16)}SYNPROBE`,
  ].join('\r');
}
