import { Random, sample } from '#statistics';
import { addDays, toInstant, addMinutes, formatMinuteOfDay } from '#time';
import { PAPER_PROFILE } from './paper-profile.js';
import type { HospitalProfile } from './profile.types.js';

/** Patients who need no interpreter keep the feed from falling silent at night. */
const ENGLISH = { code: 'en', inFeed: 'eng^English^ISO639', arrivalsPerHour: 1.2, bookingsADay: 3 };

/** Each local hour's ED rate against the mean of 08:00 to 16:00. */
const HOURLY_SHAPE = [
  0.35, 0.3, 0.25, 0.2, 0.2, 0.25, 0.35, 0.55, 0.8, 0.95, 1.1, 1.15, 1.1, 1.0, 0.95, 0.95, 0.9, 0.9, 0.85, 0.8, 0.7,
  0.6, 0.5, 0.4,
];

const RESCHEDULE_RATE = 0.08;
const CANCELLATION_RATE = 0.06;
export const NO_SHOW_RATE = 0.05;

export interface SyntheticHospital {
  seed: number;
  timeZone: string;
  /** MSH-4, by which a feed's route finds the site. */
  facility: string;
  /** Defaults to `PAPER_PROFILE`. */
  profile?: HospitalProfile;
  /** Multiplies the number of patients. */
  scale?: number;
  /** ED patients arrive on multiples of this, as in the model's periods. */
  arrivalStepMinutes?: number;
}

interface Patient {
  /** Serves as the record, visit and appointment number. */
  number: string;
  language: string;
  languageInFeed: string;
  /** The value of PV1-3. */
  location: string;
  start: Date;
  sessionMinutes: number;
}

export type SyntheticArrival = Patient & { end: Date };
export type SyntheticBooking = Patient & {
  visitType: string;
  bookedMinutes: number;
  bookedAt: Date;
  firstStart: Date;
  fate: 'kept' | 'cancelled' | 'noshow';
};

/**
 * Generates the patients of `date`. Each date has its own random stream, so the result is independent of other dates.
 */
export function generateSyntheticDay(
  hospital: SyntheticHospital,
  date: string,
): { arrivals: SyntheticArrival[]; bookings: SyntheticBooking[] } {
  const { seed, timeZone, facility, profile = PAPER_PROFILE, scale = 1, arrivalStepMinutes = 1 } = hospital;
  const { slots, clinics, visitTypes } = profile;
  const random = new Random(seed, facility, date);
  const getInstant = (day: string, hour: number, minutes: number) =>
    addMinutes(toInstant(day, formatMinuteOfDay(60 * hour), timeZone), minutes);
  const arrivals: SyntheticArrival[] = [];
  const bookings: SyntheticBooking[] = [];
  const getNextNumber = () => `SYN${date.replaceAll('-', '')}N${arrivals.length + bookings.length + 1}`;

  for (const { code: language, inFeed: languageInFeed, arrivalsPerHour, bookingsADay } of [
    ...profile.languages,
    ENGLISH,
  ]) {
    HOURLY_SHAPE.forEach((shape, hour) => {
      for (let remaining = random.poisson(arrivalsPerHour * shape * scale); remaining > 0; remaining--) {
        const start = getInstant(date, hour, arrivalStepMinutes * random.int(60 / arrivalStepMinutes));
        const sessionMinutes = Math.max(5, Math.round(sample(profile.emergencyMinutes, random)));
        const end = addMinutes(start, sessionMinutes + 30 + random.int(90));
        arrivals.push({
          number: getNextNumber(),
          language,
          languageInFeed,
          location: `ED^${1 + random.int(20)}`,
          start,
          sessionMinutes,
          end,
        });
      }
    });
    for (let remaining = profile.sampleBookingCount(bookingsADay * scale, random); remaining > 0; remaining--) {
      const sampleSlot = () => getInstant(date, slots.firstHour, slots.stepMinutes * random.int(slots.count));
      const start = sampleSlot();
      const outcomeDraw = random.next();
      const clinic = clinics[random.int(clinics.length)];
      bookings.push({
        number: getNextNumber(),
        language,
        languageInFeed,
        location: clinic.facility ? `${clinic.unit}^^^${clinic.facility}` : clinic.unit,
        visitType: visitTypes.length > 0 ? visitTypes[random.int(visitTypes.length)] : '',
        bookedMinutes: profile.bookedMinutes,
        start,
        firstStart: random.next() < RESCHEDULE_RATE ? sampleSlot() : start,
        sessionMinutes: Math.max(10, Math.round(sample(profile.outpatientMinutes, random))),
        bookedAt: getInstant(addDays(date, -3 - random.int(5)), 8, random.int(480)),
        fate:
          outcomeDraw < CANCELLATION_RATE
            ? 'cancelled'
            : outcomeDraw < CANCELLATION_RATE + NO_SHOW_RATE
              ? 'noshow'
              : 'kept',
      });
    }
  }
  return { arrivals, bookings };
}

/** Returns the patients of `date` who need an interpreter, no-shows included, sorted by start time. */
export function generateSyntheticVisits(hospital: SyntheticHospital, date: string) {
  const { arrivals, bookings } = generateSyntheticDay(hospital, date);
  const unbooked = { class: 'emergency', visitType: '', bookedMinutes: null, fate: 'kept' } as const;
  return [
    ...arrivals.map((arrival) => ({ ...arrival, ...unbooked })),
    ...bookings.map((booking) => ({ ...booking, class: 'outpatient' as const })),
  ]
    .filter(({ language, fate }) => language !== ENGLISH.code && fate !== 'cancelled')
    .sort((left, right) => +left.start - +right.start);
}

export type SyntheticVisit = ReturnType<typeof generateSyntheticVisits>[number];
