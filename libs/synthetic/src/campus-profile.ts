import { getLanguageName } from '#languages';
import { DEFAULT_AGENCY_ID } from '#reference';
import type { Distribution } from '#statistics';
import { generateCampusRoster, SECOND_AGENCY_ID } from './campus-roster.js';
import { NO_SHOW_RATE } from './patients.js';
import type { Clinic, HospitalProfile } from './profile.types.js';

/** Each language's percentage of the patients who need an interpreter. */
const PERCENT_BY_LANGUAGE = {
  es: 48,
  cmn: 7,
  vi: 6,
  ar: 5,
  so: 4.5,
  ru: 4,
  yue: 3,
  ht: 3,
  pt: 2.5,
  ase: 2,
  ne: 2,
  ko: 1.8,
  am: 1.4,
  prs: 1.2,
  sw: 1.2,
  uk: 1,
  hmn: 1,
  km: 0.8,
  fr: 0.7,
  bn: 0.6,
  my: 0.5,
  tl: 0.5,
  pl: 0.4,
  ti: 0.4,
  om: 0.3,
  ps: 0.3,
  pa: 0.3,
  lo: 0.2,
  rw: 0.2,
  tr: 0.2,
};
/** About 200 are left after cancellations. */
const BOOKINGS_PER_DAY = 213;
/** The daytime rate, which gives 40 arrivals a day. */
const ARRIVALS_PER_HOUR = 2.45;

const OUTPATIENT_MINUTES = { distribution: 'lognormal', mean: 35, sd: 20 } satisfies Distribution;
const EMERGENCY_MINUTES = { distribution: 'lognormal', mean: 30, sd: 20 } satisfies Distribution;

const createClinics = (facility: string, ...units: string[]): Clinic[] => units.map((unit) => ({ unit, facility }));
const hourly = { minimumMinutes: 120, billingIncrementMinutes: 15 };
const cancellation = { hours: 24, feeMinutes: 120 };

/** Open all night, paid by the hour, with a clinic 20 minutes away and 240 short visits a day in 30 languages. */
export const CAMPUS_PROFILE: HospitalProfile = {
  languages: Object.entries(PERCENT_BY_LANGUAGE).map(([code, percent]) => ({
    code,
    inFeed: `${code}^${getLanguageName(code)}`,
    arrivalsPerHour: (ARRIVALS_PER_HOUR * percent) / 100,
    bookingsADay: (BOOKINGS_PER_DAY * percent) / 100,
  })),
  sampleBookingCount: (mean, random) => random.poisson(mean),
  slots: { firstHour: 8, stepMinutes: 15, count: 34 },
  bookedMinutes: 30,
  outpatientMinutes: OUTPATIENT_MINUTES,
  emergencyMinutes: EMERGENCY_MINUTES,
  clinics: [
    ...createClinics('MAIN', 'CARDIOLOGY', 'ONCOLOGY', 'PRENATAL', 'DAY SURGERY', 'PRIMARY CARE', 'PEDS', 'IMAGING'),
    ...createClinics('NORTHSIDE', 'PEDS', 'FAMILY MEDICINE'),
  ],
  visitTypes: ['CONSENT', 'NEW', 'NEW', 'FOLLOWUP', 'FOLLOWUP', 'FOLLOWUP', 'FOLLOWUP', 'FOLLOWUP', 'LAB', 'LAB'],
  settings: {
    horizon: { start: '00:00', end: '24:00', periodMinutes: 5 },
    solveSeconds: 40,
    waitCostPerHour: { outpatient: 90, emergency: 180 },
    longestWaitMinutes: { emergency: 15, outpatient: 30, inpatient: 60 },
    priors: {
      outpatientMinutes: OUTPATIENT_MINUTES,
      emergencyMinutes: EMERGENCY_MINUTES,
      noShowRate: NO_SHOW_RATE,
    },
    places: [
      { id: 'main', name: 'Main building' },
      { id: 'northside', name: 'Northside clinic' },
    ],
    travel: { withinMinutes: 5, defaultMinutes: 20 },
    units: [
      { unit: 'ED', placeId: 'main', callBack: '612-555-0110' },
      { facility: 'MAIN', placeId: 'main' },
      { facility: 'NORTHSIDE', placeId: 'northside', callBack: '612-555-0120' },
    ],
    vendors: [
      {
        id: 'phone',
        name: 'Synthetic Phone Line',
        mode: 'phone',
        dial: '800-555-0130',
        pricePerMinute: 1.1,
        qualityPenaltyPerMinute: 1.5,
      },
      {
        id: 'video',
        name: 'Synthetic Video',
        mode: 'video',
        dial: '800-555-0140',
        languages: ['ase', 'es', 'cmn', 'vi', 'ar'],
        pricePerMinute: 2,
        qualityPenaltyPerMinute: 0.5,
      },
    ],
    modeRules: [
      { visitType: 'CONSENT', mode: 'in-person' },
      { visitType: 'LAB', mode: 'remote-ok' },
    ],
    coordinator: { emails: ['coordinator@example.org'] },
    it: { emails: ['it@example.org'] },
  },
  agencies: [
    {
      id: DEFAULT_AGENCY_ID,
      name: 'Synthetic Language Agency',
      emails: ['agency@example.org'],
      cancellation,
    },
    {
      id: SECOND_AGENCY_ID,
      name: 'Synthetic World Voices',
      emails: ['voices@example.org'],
      rank: 2,
      cancellation,
      rateCard: [
        { language: null, perHour: 68, ...hourly },
        { language: 'ase', perHour: 90, leadDays: 3, ...hourly },
      ],
    },
  ],
  generateRoster: generateCampusRoster,
};
